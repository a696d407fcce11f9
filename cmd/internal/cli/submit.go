package cli

import (
	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	projected "github.com/isewan/isewan/projections/filings"
)

func init() {
	register(filingGroup, submitCommand)
	register(filingGroup, signCommand)
	register(filingGroup, stepsCommand)
}

func submitCommand(a *app) *cobra.Command {
	var req filings.SubmitRequest
	command := &cobra.Command{
		Use: "submit FILING", Short: "control.submit", Long: "control.submit_long", Args: cobra.ExactArgs(1),
		Example: "  isewan submit 2026-09-30-1 --to approver\n  isewan submit 2026-09-30-1 --on 2026-11-20 --reference 2026-1234",
		RunE: func(_ *cobra.Command, args []string) error {
			req.Filing = event.FilingID(args[0])
			return run(a, filings.Submit, req, func(result filings.SubmitResult) {
				id := domain.Text("filing", result.Filing)
				if result.To == filings.ToAuthority {
					a.print("control.lodge_done", id, domain.Value("date", result.Lodged.On))
					return
				}
				a.print("control.submit_done", id)
				a.printNextStep(result.FilingSummary)
			})
		},
	}
	flags := command.Flags()
	flags.Var(choice(&req.To, filings.ToApprover, filings.ToAuthority), "to", "control.flag_to")
	flags.Var(dateFlag(&req.On), "on", "control.flag_on")
	flags.StringVar(&req.Reference, "reference", "", "control.flag_reference")
	flags.StringVar(&req.Reason, "reason", "", "control.flag_lodge_reason")
	return command
}

func signCommand(a *app) *cobra.Command {
	var req filings.SignRequest
	command := &cobra.Command{
		Use: "sign FILING [--opinion TEXT]", Short: "control.sign", Long: "control.sign_long", Args: cobra.ExactArgs(1),
		Example: `  isewan sign 2026-09-30-1 --opinion "The reserve follows the statement of method"`,
		RunE: func(_ *cobra.Command, args []string) error {
			req.Filing = event.FilingID(args[0])
			return run(a, filings.Sign, req, func(result filings.StepResult) {
				a.print("control.sign_done", domain.Text("filing", result.Filing), result.Signed[len(result.Signed)-1].Step.Arg("step"))
				a.printNextStep(result.FilingSummary)
			})
		},
	}
	command.Flags().StringVar(&req.Opinion, "opinion", "", "control.flag_opinion")
	command.Flags().StringVar((*string)(&req.Step), "step", "", "control.flag_step")
	return command
}

// printNextStep says what a draft waits for.
func (a *app) printNextStep(f filings.FilingSummary) {
	switch id := domain.Text("filing", f.Filing); {
	case f.Status != projected.Draft:
	case len(f.Pending) > 0:
		a.print("control.next_sign", id, f.Pending[0].Arg("step"))
	default:
		a.print("filings.next_approve", id)
	}
}

func stepsCommand(a *app) *cobra.Command {
	command := &cobra.Command{
		Use: "steps", Short: "control.steps", Long: "control.steps_long", Args: cobra.NoArgs,
		Example: "  isewan steps\n  isewan steps set \"Risk management\" actuary --reason \"Resolved by the board\"",
		RunE: func(*cobra.Command, []string) error {
			return run(a, filings.Steps, filings.StepsRequest{}, a.printSteps)
		},
	}
	change := func(use string, short domain.Code, args cobra.PositionalArgs) {
		var req filings.SetStepsRequest
		sub := &cobra.Command{Use: use, Short: string(short), Args: args, RunE: func(_ *cobra.Command, titles []string) error {
			for _, title := range titles {
				req.Steps = append(req.Steps, event.Step(title))
			}
			return run(a, filings.SetSteps, req, a.printSteps)
		}}
		reasonFlag(sub, &req.Reason)
		command.AddCommand(sub)
	}
	change("set STEP... --reason TEXT", "control.steps_set", cobra.MinimumNArgs(1))
	change("clear --reason TEXT", "control.steps_clear", cobra.NoArgs)
	return command
}

func (a *app) printSteps(result filings.StepsResult) {
	if len(result.Steps) == 0 {
		a.print("control.steps_none")
		return
	}
	a.print("control.steps_are")
	for i, step := range result.Steps {
		a.printLine("  " + a.Say("control.step_line", domain.Number("number", i+1), step.Arg("step")))
	}
}

// printControls prints who entered a filing's inputs, and what else a reader should know of how it was made.
func (a *app) printControls(c filings.FilingControls) {
	list := func(title domain.Code, acts []filings.ControlAct) {
		if len(acts) == 0 {
			return
		}
		a.printLine("")
		table := a.newTable(title, "control.who", "control.when", "filings.remark")
		for _, act := range acts {
			table.Add(act.What, act.User, a.Time(act.Time), act.Detail)
		}
		a.printTables(table)
	}
	list("control.reason", c.Reasons)
	list("control.entered_by", c.Inputs)
	list("control.access", c.Access)
}
