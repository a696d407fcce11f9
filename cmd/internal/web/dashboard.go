package web

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	projected "github.com/isewan/isewan/projections/filings"
	"github.com/isewan/isewan/reports/layout"
)

const dashboardChartHeight = 135

type dashboard struct {
	Report *report
	// Tasks are what waits for this user, and Open is what the checklist of the base date's quarter lacks.
	Tasks []filings.Task
	Open  filings.Checklist
	// Steps guide a newcomer, until a first filing is published.
	Steps []step
	// Empty marks books with no inputs, which have no results to show.
	Empty    bool
	Pictures []*layout.Picture
	Missing  []missingInput
	Due      filings.DueResult
	// Filings are those, besides the ones due, that are the base date's or need someone's attention.
	Filings []filings.ListedFiling
	// Fileable marks a base date that lacks nothing, and has no filing that holds.
	Fileable bool
}

// Address returns the page on which a task is done.
func (*dashboard) Address(task filings.Task) string {
	switch task.Kind {
	case filings.TaskInputs:
		return closeAddress(task.AsOf)
	case filings.TaskPrepare:
		return link("/filings", "as_of", task.AsOf) + "#prepare"
	}
	return filingAddress(task.Filing)
}

type step struct {
	Title, Text domain.Code
	// Link is blank if the user's roles do not allow the step.
	Link string
	Done bool
}

// missingInput is a missing input, and the page on which to supply it.
type missingInput struct {
	domain.Message
	Link  string
	Label domain.Code
}

func missingInputs(missing []domain.Message, asOf domain.Date) (all []missingInput) {
	for _, m := range missing {
		switch m.Code {
		case "calc.no_wind_run", "calc.no_earthquake_risk", "calc.no_esr_run":
			all = append(all, missingInput{m, "/models", "pages.models"})
		case "calc.rule_missing", "calc.no_scheme":
			all = append(all, missingInput{m, link("/rules", "as_of", asOf), "pages.rules"})
		case "calc.item_missing", "calc.line_item_missing", "calc.setting_missing", "calc.opening_not_brought":
			all = append(all, missingInput{m, link("/financials", "as_of", asOf), "pages.financials"})
		default:
			all = append(all, missingInput{m, "/imports", "pages.imports"})
		}
	}
	return all
}

func dashboardPage(r *request) error {
	at, err := r.at(r.baseDate())
	if err != nil {
		return err
	}
	figures, err := run(r, filings.Figures, filings.FiguresRequest{AsOf: at.AsOf, KnownAt: at.KnownAt, Detail: true})
	if err != nil {
		return err
	}
	pinned := books.AtSeq(figures.KnownAt)
	filed, err := run(r, filings.Tasks, filings.TasksRequest{KnownAt: pinned})
	if err != nil {
		return err
	}
	checklist, err := run(r, filings.ShowChecklist, filings.ChecklistRequest{AsOf: at.AsOf, KnownAt: pinned})
	if err != nil {
		return err
	}
	derived := figures.Document
	d := &dashboard{Missing: missingInputs(derived.Missing, at.AsOf), Fileable: len(derived.Missing) == 0 && at.AsOf <= r.today()}
	d.Report = r.report(*derived, origin{AsOf: at.AsOf, KnownAt: figures.KnownAt}, layout.Options{Last: figures.Since})
	for _, id := range []string{"ratio_chart", "reserve_chart"} {
		if picture := d.Report.Part(id).Picture; picture != nil {
			picture.Height = dashboardChartHeight
			d.Pictures = append(d.Pictures, picture)
		}
	}
	d.Tasks, d.Due = filed.Tasks, filed.Due
	d.Open = checklist.Items.Open()
	for _, f := range slices.Backward(filed.Filings) {
		due := slices.ContainsFunc(d.Due.Quarters, func(q filings.DueQuarter) bool { return q.Filing == f.Filing })
		standing := f.AsOf == at.AsOf && f.Standing()
		if !due && (standing || f.Status == projected.Draft) || f.Status == projected.Published && f.NeedsAnother() {
			d.Filings = append(d.Filings, f)
		}
		d.Fileable = d.Fileable && (!standing || f.NeedsAnother())
	}
	published := slices.ContainsFunc(filed.Filings, isPublished)
	if !published && !r.Historic() {
		if err := d.guide(r, len(filed.Filings) > 0); err != nil {
			return err
		}
	}
	return r.show("dashboard", d)
}

// guide lists the steps to a first filing.
func (d *dashboard) guide(r *request, prepared bool) error {
	recorded, err := run(r, imports.List, imports.ListRequest{})
	if err != nil {
		return err
	}
	runs, err := run(r, models.Runs, models.RunsRequest{})
	if err != nil {
		return err
	}
	has := map[event.Kind]bool{}
	for _, listed := range recorded.Imports {
		if listed.VoidedBy == 0 && !listed.BuiltIn {
			has[listed.Kind] = true
		}
	}
	d.Empty = len(has) == 0 && len(runs.Runs) == 0
	if r.User.Has(access.Admin) {
		users, err := run(r, access.Use(access.Gate.Users), access.UsersRequest{})
		if err != nil {
			return err
		}
		approves := func(u access.User) bool { return u.Has(access.Approver) && !u.Disabled }
		paired := len(users.Users) > 1 && slices.ContainsFunc(users.Users, approves)
		d.Steps = append(d.Steps, step{"pages.step_users", "pages.step_users_text", "/users", paired})
	}
	entered := !slices.ContainsFunc(d.Missing, func(m missingInput) bool { return m.Label == "pages.financials" })
	for _, s := range []step{
		{"pages.step_exposures", "pages.step_exposures_text", "/imports/exposures", has[event.Exposures]},
		{"pages.step_claims", "pages.step_claims_text", "/imports/claims", has[event.Claims]},
		{"pages.step_model", "pages.step_model_text", "/models", len(runs.Runs) > 0},
		{"pages.step_financials", "pages.step_financials_text", r.At("/financials"), has[event.Financials] && entered},
		{"pages.step_file", "pages.step_file_text", r.At("/filings"), prepared},
	} {
		if !r.User.Has(access.Preparer) {
			s.Link = ""
		}
		d.Steps = append(d.Steps, s)
	}
	return nil
}
