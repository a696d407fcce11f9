package cli

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
	projected "github.com/isewan/isewan/projections/filings"
)

// methodFlag adds --method.
func methodFlag(command *cobra.Command, into *int) {
	parse := func(text string) (int, error) {
		number, err := strconv.Atoi(text)
		if err != nil || number < 1 {
			return 0, domain.Fail(domain.Usage, "method.bad_number", domain.Text("value", text), domain.Number("latest", method.Latest))
		}
		return number, nil
	}
	command.Flags().Var(flagOf(into, "N", parse), "method", "method.flag")
}

// noteOlderMethod keeps figures that were asked for by an older method from passing for today's.
func (a *app) noteOlderMethod(asked int) {
	if asked != 0 && asked < method.Latest {
		a.note("method.older", domain.Number("method", asked), domain.Number("latest", method.Latest))
	}
}

// headOlderMethod says the same within a printed result, which may be saved by itself.
func (a *app) headOlderMethod(used int) {
	if used < method.Latest {
		a.print("method.heading", domain.Number("method", used))
	}
}

// printCorrections says what the newest method makes of a filing. keep picks the figures to show.
func (a *app) printCorrections(f filings.ListedFiling, keep func([]projected.Change) []projected.Change) {
	if len(f.Corrected) == 0 {
		return
	}
	id := domain.Text("filing", f.Filing)
	a.printLine("")
	a.print("method.differs", id, domain.Number("method", f.Method), domain.Count("count", len(f.Corrected)))
	for _, c := range f.Corrections {
		a.print("method.corrects", domain.Number("method", c.Method), domain.Text("summary", c.Summary))
		for _, text := range c.Raised {
			a.print("cli.warning", domain.Text("text", text))
		}
		if changes := keep(c.Figures); len(changes) > 0 {
			a.printChanges("method.before", "method.after", changes)
			a.printLine("")
		}
	}
	if f.Status == projected.Published && !f.Overtaken {
		a.print("method.remedy", id, domain.Value("date", f.AsOf))
	}
}
