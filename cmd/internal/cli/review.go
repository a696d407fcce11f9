package cli

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() { register(filingGroup, reviewCommand) }

func reviewCommand(a *app) *cobra.Command {
	var req filings.ReviewRequest
	command := &cobra.Command{
		Use: "review FILING", Short: "review.review", Args: cobra.ExactArgs(1), Example: "  isewan review 2026-09-30-1",
		RunE: func(_ *cobra.Command, args []string) error {
			req.Filing = event.FilingID(args[0])
			return run(a, filings.Review, req, a.printReview)
		},
	}
	command.Flags().BoolVar(&req.Brief, "brief", false, "review.flag_brief")
	return command
}

func (a *app) printReview(r filings.ReviewResult) {
	id := domain.Text("filing", r.Filing)
	a.print("pages.filing", id)
	a.printFiledHeadline(r.Figures)
	a.printNotes(r.Notes)
	if r.Moves != nil {
		a.printLine("")
		a.printDiff(*r.Moves, true, false)
	}
	a.printControls(r.Controls)
	a.printLine("")
	for _, item := range r.Checklist.Open() {
		a.print("review.open_item", domain.Text("input", item.Label), domain.Word("status", item.Status.Label()))
	}
	var numbers []string
	for i, f := range r.Findings {
		numbers = append(numbers, strconv.Itoa(i+1))
		a.print("review.finding", domain.Number("number", i+1), domain.Word("severity", f.Severity.Label()), domain.Text("text", f.Message))
		if f.Accepted != "" {
			a.print("finding.accepted_reason", domain.Text("reason", f.Accepted))
		}
	}
	a.printLine("")
	switch {
	case len(r.Obstacle) > 0:
		for _, line := range r.Obstacle {
			a.printLine(line)
		}
	case len(r.Pending) == 0 && len(numbers) > 0:
		a.print("review.next", id, domain.Text("numbers", strings.Join(numbers, ",")))
	default:
		a.printNextStep(r.FilingSummary)
	}
}
