package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/released"
)

func TestReleasedCommands(t *testing.T) {
	released.List("../released/testdata/commands.txt").Check(t, commandFacts(wholeTree()))
}

// wholeTree returns the commands, with those that cobra adds only when it runs.
func wholeTree() *cobra.Command {
	a := &app{Process: Process{Stdout: io.Discard, Stderr: io.Discard}}
	root := a.root()
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()
	return root
}

// mostArguments is how many arguments each command is offered, to learn how many it takes.
const mostArguments = 4

// commandFacts describes a command and those below it. Inherited flags count as its own, so that a flag may move to a parent.
func commandFacts(command *cobra.Command) []string {
	path := command.CommandPath()
	facts := []string{path}
	for count := range mostArguments + 1 {
		if command.ValidateArgs(slices.Repeat([]string{"1"}, count)) == nil {
			facts = append(facts, fmt.Sprintf("%s takes arguments: %d", path, count))
		}
	}
	command.InitDefaultHelpFlag()
	for _, flags := range []*pflag.FlagSet{command.LocalFlags(), command.InheritedFlags()} {
		flags.VisitAll(func(flag *pflag.Flag) {
			facts = slices.Concat(facts, flagFacts(path, flag), flagDemands(path, flag))
		})
	}
	for _, child := range command.Commands() {
		facts = append(facts, commandFacts(child)...)
	}
	return facts
}

func flagFacts(path string, flag *pflag.Flag) []string {
	subject := path + " --" + flag.Name
	form := " takes a value"
	if flag.NoOptDefVal != "" {
		form = " stands alone"
	}
	facts := []string{subject + form}
	if !isRequired(flag) {
		facts = append(facts, subject+" is optional")
	}
	if flag.Shorthand != "" {
		facts = append(facts, subject+" is also -"+flag.Shorthand)
	}
	// The help shows choices in lower case, as csv|xlsx, and kinds of value in upper case, as SEQ|TIME.
	kind := flag.Value.Type()
	if strings.Contains(kind, "|") && kind == strings.ToLower(kind) {
		for word := range strings.SplitSeq(kind, "|") {
			facts = append(facts, subject+" accepts "+word)
		}
	}
	return facts
}

func isRequired(flag *pflag.Flag) bool {
	return slices.Contains(flag.Annotations[cobra.BashCompOneRequiredFlag], "true")
}

// flagDemands returns each way in which cobra would insist on the flag.
func flagDemands(path string, flag *pflag.Flag) (demands []string) {
	if isRequired(flag) {
		demands = append(demands, released.Demand(path, "--"+flag.Name))
	}
	for _, group := range flag.Annotations["cobra_annotation_one_required"] {
		demands = append(demands, released.Demand(path, "one of: "+group))
	}
	for _, group := range flag.Annotations["cobra_annotation_required_if_others_set"] {
		demands = append(demands, released.Demand(path, "all or none of: "+group))
	}
	return demands
}

func TestAChangedCommandIsNamed(t *testing.T) {
	sample := func() (root, file *cobra.Command) {
		root = &cobra.Command{Use: "isewan"}
		root.PersistentFlags().Bool("json", false, "")
		file = &cobra.Command{Use: "file", Args: cobra.MaximumNArgs(1)}
		file.Flags().StringP("out", "o", "", "")
		file.Flags().Var(choice(new(string), "pdf", "xlsx"), "format", "")
		file.Flags().String("as-of", "", "")
		require(file, "as-of")
		root.AddCommand(file)
		return root, file
	}
	root, _ := sample()
	kept := commandFacts(root)
	for _, c := range []struct {
		change func(file *cobra.Command)
		want   string
	}{
		{func(c *cobra.Command) { c.Flags().Bool("new", false, "") }, ""},
		{func(c *cobra.Command) { c.Flag("as-of").Annotations = nil }, ""},
		{func(c *cobra.Command) { c.Parent().RemoveCommand(c) }, ": isewan file"},
		{func(c *cobra.Command) { c.Args = cobra.NoArgs }, "isewan file takes arguments: 1"},
		{func(c *cobra.Command) { c.Parent().ResetFlags() }, "isewan file --json stands alone"},
		{func(c *cobra.Command) { c.Flag("out").Shorthand = "" }, "isewan file --out is also -o"},
		{func(c *cobra.Command) { c.Flag("out").NoOptDefVal = "." }, "isewan file --out takes a value"},
		{func(c *cobra.Command) { c.Flag("format").Value = choice(new(string), "pdf", "csv") }, "isewan file --format accepts xlsx"},
		{func(c *cobra.Command) { require(c, "out") }, "isewan file --out is optional"},
		{func(c *cobra.Command) { c.Flags().Bool("new", false, ""); require(c, "new") }, "isewan file requires --new"},
		{func(c *cobra.Command) { c.MarkFlagsOneRequired("out", "format") }, "isewan file requires one of: out format"},
		{func(c *cobra.Command) { c.MarkFlagsRequiredTogether("out", "format") }, "isewan file requires all or none of: out format"},
	} {
		root, file := sample()
		c.change(file)
		released.Expect(t, released.Breaks(kept, commandFacts(root)), c.want)
	}
}
