package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() {
	register(filingGroup, checklistCommand)
	register(filingGroup, tasksCommand)
}

func checklistCommand(a *app) *cobra.Command {
	var req filings.ChecklistRequest
	var none []string
	command := &cobra.Command{
		Use: "checklist [--as-of DATE]", Short: "checklist.checklist", Long: "checklist.checklist_long", Args: cobra.NoArgs,
		Example: "  isewan checklist\n  isewan checklist --as-of 2026-09-30 --none disasters,claims",
		RunE: func(*cobra.Command, []string) error {
			if len(none) == 0 {
				return run(a, filings.ShowChecklist, req, a.printChecklist)
			}
			if req.AsOf == 0 {
				return domain.Fail(domain.Usage, "cli.flag_needed", domain.Text("flags", "--as-of"))
			}
			declaration := filings.DeclareRequest{AsOf: req.AsOf}
			for _, kind := range none {
				declaration.Kinds = append(declaration.Kinds, event.Kind(kind))
			}
			return run(a, filings.Declare, declaration, a.printChecklist)
		},
	}
	command.Flags().Var(dateFlag(&req.AsOf), "as-of", "checklist.flag_as_of")
	command.Flags().StringSliceVar(&none, "none", nil, "checklist.flag_none")
	knownAtFlag(command, &req.KnownAt)
	command.MarkFlagsMutuallyExclusive("none", "known-at")
	return command
}

func (a *app) printChecklist(result filings.ChecklistResult) {
	a.print("checklist.heading", domain.Value("date", result.AsOf))
	a.printLine("")
	table := a.newTable("checklist.input", "filings.status", "checklist.last_date", "checklist.brought")
	var declarable []string
	for _, item := range result.Items {
		var by []string
		for _, d := range item.Brought {
			by = append(by, d.User+" "+a.Time(d.Time))
		}
		if d := item.Declared; d.Seq != 0 {
			by = append(by, a.Say("checklist.declared_by", domain.Text("user", d.User), domain.Text("time", a.Time(d.Time))))
		}
		last := ""
		if item.Through != 0 {
			last = item.Through.String()
		}
		table.Add(item.Label, a.Say(item.Status.Label()), last, strings.Join(by, a.Say("domain.separator")))
		if item.Declarable() {
			declarable = append(declarable, string(item.Kind))
		}
	}
	a.printTables(table)
	if len(result.Missing)+len(declarable)+len(result.Locks) > 0 {
		a.printLine("")
	}
	for _, text := range result.Missing {
		a.print("figures.missing", domain.Text("text", text))
	}
	if len(declarable) > 0 {
		a.print("checklist.how_to_declare", domain.Value("date", result.AsOf), domain.Text("kinds", strings.Join(declarable, ",")))
	}
	if len(result.Locks) > 0 {
		a.printLocks(filings.LocksResult{Locks: result.Locks})
	}
}

func tasksCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "tasks", Short: "checklist.tasks", Args: cobra.NoArgs, Example: "  isewan tasks",
		RunE: func(*cobra.Command, []string) error {
			return run(a, filings.Tasks, filings.TasksRequest{}, a.printTasks)
		},
	}
}

func (a *app) printTasks(result filings.TasksResult) {
	for _, task := range result.Tasks {
		a.printLine(task.Text)
		switch task.Kind {
		case filings.TaskApprove, filings.TaskSign:
			a.printLine(fmt.Sprint("  isewan review ", task.Filing))
		case filings.TaskSubmit, filings.TaskLodge:
			a.printLine(fmt.Sprint("  isewan submit ", task.Filing))
		case filings.TaskInputs:
			a.printLine(fmt.Sprint("  isewan checklist --as-of ", task.AsOf))
		case filings.TaskPrepare, filings.TaskAmend:
			a.printLine(fmt.Sprint("  isewan file --as-of ", task.AsOf))
		}
	}
	if len(result.Tasks) == 0 {
		a.print("checklist.no_tasks")
	}
}
