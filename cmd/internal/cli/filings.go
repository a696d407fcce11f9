package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/layout"
)

func init() { register(filingGroup, filingsCommand) }

func filingsCommand(a *app) *cobra.Command {
	var knownAt books.KnownAt
	command := &cobra.Command{
		Use: "filings [FILING]", Short: "filings.filings", Long: "filings.filings_long", Args: cobra.MaximumNArgs(1),
		Example: "  isewan filings\n  isewan filings 2026-09-30-1",
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return run(a, filings.List, filings.ListRequest{KnownAt: knownAt}, func(result filings.ListResult) {
					a.printFilings(result.Filings)
				})
			}
			return run(a, filings.ShowFiling, filings.ShowFilingRequest{Filing: event.FilingID(args[0]), KnownAt: knownAt}, a.printFiling)
		},
	}
	knownAtFlag(command, &knownAt)
	return command
}

func (a *app) printFilings(all []filings.ListedFiling) {
	if len(all) == 0 {
		a.print("filings.none")
		return
	}
	act := func(act filings.FilingAct) string {
		if act.Seq == 0 {
			return ""
		}
		return domain.DateOf(act.Time).String() + " " + act.User
	}
	table := a.newTable("filings.filing", "filings.status", "filings.prepared", "filings.approved",
		"filings.ratio", "filings.remark").AlignRight(4)
	for _, f := range all {
		remark := ""
		if f.ReplacedBy != "" {
			remark = a.Say("filings.replaced_by", domain.Text("filing", f.ReplacedBy))
		} else if f.Amends != "" {
			remark = a.Say("filings.amends", domain.Text("filing", f.Amends))
		}
		if f.Lodged.On != 0 {
			remark = strings.TrimSpace(remark + " " + a.Say("control.lodged_on", domain.Value("date", f.Lodged.On)))
		}
		table.Add(string(f.Filing), a.statusText(f), act(f.Prepared), act(f.Approved), a.ratios(f.Figures), remark)
	}
	a.printTables(table)
	for _, f := range all {
		if f.Standing() {
			a.printCorrections(f, headlineChanges)
		}
		if f.Overtaken || f.Stale {
			a.printLine("")
			a.printRemedy(f)
		}
	}
}

// ratios returns the solvency ratio, on economic value if the filing has it.
func (a *app) ratios(values figure.Values) string {
	if ratio, ok := values["esr.ratio"]; ok {
		return "ESR " + a.exact(ratio, figure.InPercent)
	}
	return a.exact(values["solvency.ratio"], figure.InPercent)
}

func (a *app) statusText(f filings.ListedFiling) string {
	status := f.Status.Label()
	switch {
	case f.Overtaken:
		status = "filings.status.overtaken"
	case f.Stale:
		status = "filings.status.stale"
	}
	if f.Standing() && len(f.Corrected) > 0 {
		return a.Say("method.status_corrected", domain.Word("status", status))
	}
	return a.Say(status)
}

func (a *app) printRemedy(f filings.ListedFiling) {
	if id, date := domain.Text("filing", f.Filing), domain.Value("date", f.AsOf); f.Stale {
		a.print("filings.remedy_stale", id, date)
	} else {
		a.print("filings.remedy_overtaken", id, date)
	}
}

func (a *app) actText(act filings.FilingAct) string {
	return a.Say("filings.act", domain.Text("user", act.User), domain.Text("time", a.Time(act.Time)), domain.Number("seq", act.Seq))
}

func (a *app) printFiling(f filings.ShowFilingResult) {
	facts := new(layout.Table)
	add := func(label domain.Code, value string) {
		if value != "" {
			facts.Add(a.Say(label), value)
		}
	}
	act := func(label domain.Code, act filings.FilingAct) {
		if act.Seq != 0 {
			add(label, a.actText(act))
			add("filings.reason", act.Reason)
		}
	}
	add("filings.filing", string(f.Filing))
	add("filings.status", a.statusText(f.ListedFiling))
	add("filings.amends_label", string(f.Amends))
	add("filings.replaced_label", string(f.ReplacedBy))
	act("filings.prepared", f.Prepared)
	act("control.submitted", f.Submitted)
	for _, s := range f.Signed {
		facts.Add(a.Say("control.text", s.Step.Arg("text")), a.actText(s.FilingAct))
		add("control.opinion", s.Opinion)
	}
	for _, step := range f.Pending {
		facts.Add(a.Say("control.text", step.Arg("text")), a.Say("control.not_signed"))
	}
	act("filings.approved", f.Approved)
	act("filings.rejected", f.Rejected)
	if f.Lodged.On != 0 {
		add("control.lodged", f.Lodged.On.String())
		add("control.reference", f.Lodged.Reference)
		act("pages.recorded", f.Lodged.FilingAct)
	}
	for paragraph := range strings.Lines(f.Commentary) {
		add("control.commentary", strings.TrimSpace(paragraph))
	}
	add("filings.source", a.Say("filings.log", domain.Number("size", f.KnownAt), domain.Number("method", f.Method)))
	add("filings.root", f.Root)
	for _, file := range f.Kept {
		facts.Add(file.Name, "SHA-256 "+file.SHA256)
	}
	a.printTables(facts)
	a.printControls(f.Controls)
	a.printFiledHeadline(f.Figures)
	if len(f.Warnings) > 0 {
		a.printLine("")
	}
	a.writeFindings(a.print, f.Findings, f.Since != nil)
	if len(f.Changes) > 0 {
		a.printChanges("filings.before", "filings.after", f.Changes)
	}
	if len(f.Moved) > 0 {
		a.printChanges("filings.as_filed", "filings.now", f.Moved)
	}
	a.printCorrections(f.ListedFiling, slices.Clone)
	if f.Overtaken || f.Stale {
		a.printLine("")
		for _, text := range f.Arisen {
			a.print("filings.since", domain.Text("text", text))
		}
		a.printRemedy(f.ListedFiling)
	}
}
