package cli

import "github.com/spf13/cobra"

// group is a heading of the help.
type group string

const (
	startGroup   group = "cli.group_start"
	inputGroup   group = "cli.group_input"
	filingGroup  group = "cli.group_filing"
	auditGroup   group = "cli.group_audit"
	pricingGroup group = "cli.group_pricing"
	operateGroup group = "cli.group_operate"
	// underModel is for the subcommands of model.
	underModel group = "model"
)

type registration struct {
	group group
	build func(*app) *cobra.Command
}

var registered []registration

// register adds a command. Each command's file calls it from init. The Short,
// Long and flag usages of the command are codes of wording, put into words
// only if help is asked for.
func register(g group, build func(*app) *cobra.Command) {
	registered = append(registered, registration{g, build})
}

func (a *app) addCommands(root *cobra.Command) {
	for _, g := range []group{startGroup, inputGroup, filingGroup, auditGroup, pricingGroup, operateGroup} {
		root.AddGroup(&cobra.Group{ID: string(g), Title: string(g)})
	}
	root.SetHelpCommandGroupID(string(startGroup))
	root.SetCompletionCommandGroupID(string(operateGroup))
	var ofModel []*cobra.Command
	for _, r := range registered {
		if command := r.build(a); r.group == underModel {
			ofModel = append(ofModel, command)
		} else {
			command.GroupID = string(r.group)
			root.AddCommand(command)
		}
	}
	model := &cobra.Command{Use: "model", Short: "cli.model", GroupID: string(inputGroup)}
	model.AddCommand(ofModel...)
	root.AddCommand(model)
}
