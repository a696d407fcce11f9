package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/demo"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/layout"
)

func init() { register(startGroup, demoCommand) }

// demoReport is the JSON of demo.
type demoReport struct {
	Company string           `json:"company"`
	Books   string           `json:"books"`
	Filings []event.FilingID `json:"filings"`
	// Files are the paths of the published PDFs, and Inputs those of the input files.
	Files  []string `json:"files"`
	Inputs []string `json:"inputs"`
}

func demoCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "demo [DIR]", Short: "demo.about", Long: "demo.long", Args: cobra.MaximumNArgs(1),
		Example: "  isewan demo\n  isewan demo sample-books --lang ja",
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				a.location = args[0]
			}
			if a.location == "" || (books.Config{Location: a.location}).Shared() {
				return domain.Fail(domain.Usage, "demo.needs_folder")
			}
			result, err := a.buildDemo()
			if err != nil {
				return err
			}
			report := demoReport{Company: result.Company, Books: a.location}
			var published []books.Output
			for _, f := range result.Filings {
				report.Filings = append(report.Filings, f.Filing)
				published = append(published, f.Files...)
			}
			report.Files, err = saveAll(filepath.Join(a.location, "filings"), published)
			if err != nil {
				return err
			}
			report.Inputs, err = saveAll(filepath.Join(a.location, "inputs"), result.Inputs)
			if err != nil {
				return err
			}
			return show(a, report, func() { a.printDemo(result) })
		},
	}
}

// buildDemo builds the books in a folder that is new or empty, and leaves it so if it fails.
func (a *app) buildDemo() (demo.Result, error) {
	held, err := os.ReadDir(a.location)
	existed := !os.IsNotExist(err)
	if existed && (err != nil || len(held) > 0) {
		return demo.Result{}, domain.Fail(domain.Conflict, "demo.not_empty", domain.Text("location", a.location))
	}
	result, err := demo.Build(a.ctx, books.Config{Location: a.location})
	// Without the company's name, the books were never ours: another process may have got there first.
	if err != nil && result.Company != "" {
		made, _ := os.ReadDir(a.location)
		for _, file := range made {
			_ = os.Remove(filepath.Join(a.location, file.Name())) // the first error is the one to report
		}
		if !existed {
			_ = os.Remove(a.location)
		}
	}
	return result, err
}

func (a *app) printDemo(result demo.Result) {
	last := result.Filings[len(result.Filings)-1]
	a.print("demo.done", domain.Text("company", result.Company), domain.Text("location", a.location),
		domain.Count("count", len(result.Filings)))
	a.printLine("")
	a.print("demo.open")
	latest := new(layout.Table)
	for _, file := range last.Files {
		latest.Add("", filepath.Join(a.location, "filings", file.Name))
	}
	a.printTables(latest)
	a.print("demo.inputs", domain.Text("folder", filepath.Join(a.location, "inputs")))
	a.printLine("")
	a.print("demo.next")
	flag := ""
	if filepath.Clean(a.location) != "books" || a.Getenv("ISEWAN_BOOKS") != "" {
		flag = " --books " + shellWord(a.location)
	}
	tries := new(layout.Table)
	try := func(why domain.Code, command string) { tries.Add("", "isewan "+command+flag, "# "+a.Say(why)) }
	try("demo.try_figures", "figures --as-of "+last.AsOf.String()+" --stress")
	try("demo.try_explain", "explain reserve.fire.drawdown --as-of "+last.AsOf.String())
	if i := slices.IndexFunc(result.Filings, func(f filings.FilingResult) bool { return f.Amends != "" }); i >= 0 {
		try("demo.try_diff", fmt.Sprint("diff ", result.Filings[i].Amends, " ", result.Filings[i].Filing))
	}
	try("demo.try_replay", "replay")
	try("demo.try_verify", "verify")
	try("demo.try_serve", "serve")
	a.printTables(tries)
}

// shellWord quotes a path, if need be, so that a suggested command can be pasted.
func shellWord(path string) string {
	if !strings.ContainsAny(path, " \t\"'$&;|<>()*?[]#`!{}") {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
