package imports

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/finding"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

// WhatIfRequest supposes that some files of any kinds had been imported.
type WhatIfRequest struct {
	AsOf domain.Date `json:"as_of"`
	// Kinds gives the kind of each of the Files, in their order.
	Kinds []event.Kind `json:"kinds"`
	Files []table.File `json:"files"`
	// Options apply to every file, and each of the Mappings to the files of its own kind.
	Options  intake.Options `json:"options,omitzero"`
	Mappings []string       `json:"mappings,omitempty"`
	Stress   bool           `json:"stress,omitempty"`
}

// WhatIfResult sets the supposed figures beside today's.
type WhatIfResult struct {
	AsOf    domain.Date `json:"as_of"`
	KnownAt domain.Seq  `json:"known_at"`
	// CoverFrom is set if the supposed treaties all begin later. The supposed risk figures then assume the cover of that day.
	CoverFrom domain.Date   `json:"cover_from,omitzero"`
	Today     figure.Values `json:"today"`
	Figures   figure.Values `json:"figures"`
	// Moves are the main figures, whether they move or not, and OtherMoves the rest of those that do.
	Moves      []Move `json:"moves"`
	OtherMoves []Move `json:"other_moves"`
	// Treaties are those that the supposed risk figures assume.
	Treaties []results.Treaty `json:"treaties"`
	Files    []SupposedFile   `json:"files"`
	// Findings are those that the files would bring, and Resolved those that they would end. Neither has notes, but for assumed renewals.
	Findings []books.Finding  `json:"findings"`
	Resolved []books.Finding  `json:"resolved"`
	Missing  []string         `json:"missing"`
	Warnings []domain.Message `json:"notices,omitempty"`
	Worded   []string         `json:"warnings"`
}

// SupposedFile says how many of a file's rows were new to the books.
type SupposedFile struct {
	Kind    event.Kind `json:"kind"`
	Name    string     `json:"name"`
	Added   int64      `json:"added"`
	Skipped int64      `json:"skipped"`
}

// WhatIf reads and checks the files exactly as Import would, and records nothing.
func WhatIf(ctx context.Context, b *books.Books, req WhatIfRequest) (result WhatIfResult, err error) {
	if err := books.CheckBaseDate(req.AsOf); err != nil {
		return result, err
	}
	err = b.Exclusively(ctx, func(view *projections.View) error {
		steps, err := req.imports(view)
		if err != nil {
			return err
		}
		options := results.Options{Brief: true, Stress: req.Stress}
		today, err := results.Derive(view, req.AsOf, options)
		if err != nil {
			return err
		}
		result = WhatIfResult{AsOf: req.AsOf, KnownAt: view.KnownAt()}
		return result.suppose(ctx, view, steps, func(supposed *projections.View) error {
			options.CoverFrom = result.CoverFrom
			after, err := results.Derive(supposed, req.AsOf, options)
			if err == nil {
				result.compare(ctx, today, after)
			}
			return err
		})
	})
	return result, err
}

// imports returns one import for each kind. The kinds that others refer to come first, whatever order the files were given in.
func (req WhatIfRequest) imports(view *projections.View) (steps []ImportRequest, err error) {
	if len(req.Kinds) != len(req.Files) || len(req.Files) == 0 {
		return nil, domain.Fail(domain.Usage, "whatif.kind_of_each")
	}
	for i, kind := range req.Kinds {
		at := slices.IndexFunc(steps, func(step ImportRequest) bool { return step.Kind == kind })
		if at < 0 {
			at, steps = len(steps), append(steps, ImportRequest{Kind: kind, Options: req.Options, DryRun: true})
		}
		steps[at].Files = append(steps[at].Files, req.Files[i])
		if err := steps[at].check(); err != nil {
			return nil, err
		}
	}
	referred := []event.Kind{event.Claims, event.Treaties, event.Disasters, event.Exposures, event.Rules} // the last is read first
	slices.SortStableFunc(steps, func(a, b ImportRequest) int { return slices.Index(referred, b.Kind) - slices.Index(referred, a.Kind) })
	return steps, assignMappings(view, req.Mappings, steps)
}

func assignMappings(view *projections.View, names []string, steps []ImportRequest) error {
	saved, err := savedMappings(view)
	if err != nil {
		return err
	}
	for _, name := range names {
		mapping, err := saved.need(name)
		if err != nil {
			return err
		}
		at := slices.IndexFunc(steps, func(step ImportRequest) bool { return step.Kind == mapping.Kind && step.Mapping == "" })
		if at < 0 {
			return domain.Fail(domain.Usage, "whatif.spare_mapping", domain.Text("name", name))
		}
		steps[at].Mapping = name
	}
	return nil
}

// suppose lays each import over the books and the imports before it, and passes use the outcome.
func (r *WhatIfResult) suppose(
	ctx context.Context, view *projections.View, steps []ImportRequest, use func(*projections.View) error,
) error {
	if len(steps) == 0 {
		return use(view)
	}
	return prepare(ctx, view, steps[0], func(im *importer, read ImportResult) error {
		r.note(im, read)
		rest := func(supposed *projections.View) error { return r.suppose(ctx, supposed, steps[1:], use) }
		if read.Added == 0 {
			return rest(view)
		}
		return view.Suppose(im.batch(), rest)
	})
}

// note says what became of one kind's files, and warns if they cannot bear on the base date as they stand.
func (r *WhatIfResult) note(im *importer, read ImportResult) {
	for i, file := range read.Files {
		r.Files = append(r.Files, SupposedFile{im.Kind, im.Files[i].Name, file.Added, file.Skipped})
	}
	r.Warnings = append(r.Warnings, read.Warnings...)
	kind := domain.Word("kind", im.Kind.Wording("name"))
	switch {
	case read.Added == 0:
		r.Warnings = append(r.Warnings, domain.Say("whatif.nothing_new", kind))
	case im.Kind == event.Treaties:
		r.chooseCover(im.settings)
	case im.earliest > r.AsOf && im.Kind != event.Reinsurers:
		r.Warnings = append(r.Warnings, domain.Say("whatif.too_late", kind, domain.Value("date", im.earliest)))
	}
}

// chooseCover moves the cover that is assumed to the first day of a programme that begins later.
func (r *WhatIfResult) chooseCover(rows []intake.Placed[event.Row]) {
	var first, last domain.Date
	for _, placed := range rows {
		if t, ok := placed.Row.(*event.Treaty); ok {
			first, last = min(cmp.Or(first, t.Inception), t.Inception), max(last, t.Inception)
		}
	}
	day := max(first, r.AsOf+1)
	if day > r.AsOf+1 {
		r.CoverFrom = day
		r.Warnings = append(r.Warnings, domain.Say("whatif.cover_from", domain.Value("date", day)))
	}
	if last > day {
		r.Warnings = append(r.Warnings, domain.Say("whatif.begins_later", domain.Value("date", day)))
	}
}

// mainFigures are shown whether they move or not.
func mainFigures(after *results.Results) []figure.Name {
	names := []figure.Name{
		"limit70.gross", "limit70.ceded", "limit70.net", "claims.net_paid",
		"reserve.fire.closing", "reserve.fire.shortfall", "reserve.total",
		"esr.catastrophe", "esr.required_capital", "esr.ratio", "esr.category", "solvency.r6", "solvency.margin", "solvency.ratio",
		"solvency.category", "burden.government", "burden.private",
	}
	for _, stress := range after.Stress {
		names = append(names, stress.Stem.Figure("loss"))
	}
	return names
}

func (r *WhatIfResult) compare(ctx context.Context, today, after *results.Results) {
	r.Today, r.Figures = today.Values(), after.Values()
	r.Treaties = append([]results.Treaty{}, after.Treaties...)
	r.noteDropped(today.Treaties)
	main := mainFigures(after)
	r.Moves, r.OtherMoves = moves(today, after, main), []Move{}
	listed := map[figure.Name]bool{}
	for _, f := range slices.Concat(after.Figures, today.Figures) {
		if r.Today[f.Name] != r.Figures[f.Name] && !listed[f.Name] && !slices.Contains(main, f.Name) {
			listed[f.Name] = true
			r.OtherMoves = append(r.OtherMoves, Move{f.Name, f.Unit, r.Today[f.Name], r.Figures[f.Name]})
		}
	}
	// A finding that only changes its amounts has not ended, and one that the reader has warned of is not said twice.
	ended := slices.DeleteFunc(brought(after.Warnings, today.Warnings), hasCodeAmong(after.Warnings))
	begun := slices.DeleteFunc(brought(today.Warnings, after.Warnings), hasCodeAmong(r.Warnings))
	if i := slices.IndexFunc(after.Warnings, func(m domain.Message) bool { return m.Code == "reinsurance.renewal_assumed" }); i >= 0 {
		begun = append(begun, after.Warnings[i]) // a programme that leaves a treaty out has not thereby dropped it
	}
	r.Findings = books.WordFindings(ctx, finding.List(nil, begun), nil)
	r.Resolved = books.WordFindings(ctx, finding.List(nil, ended), ended)
	r.Missing, r.Worded = books.Words(ctx).Messages(after.Missing), books.Words(ctx).Messages(r.Warnings)
}

// noteDropped names the treaties that today's risk figures assume, and the supposed ones do not.
func (r *WhatIfResult) noteDropped(today []results.Treaty) {
	var dropped []string
	for _, t := range today {
		if !slices.ContainsFunc(r.Treaties, func(kept results.Treaty) bool { return kept.Stem == t.Stem }) {
			dropped = append(dropped, t.Treaty.Treaty)
		}
	}
	if len(dropped) > 0 {
		r.Warnings = append(r.Warnings, domain.Say("whatif.dropped", domain.Text("treaty", strings.Join(dropped, ", "))))
	}
}

func hasCodeAmong(others []domain.Message) func(domain.Message) bool {
	return func(m domain.Message) bool {
		return slices.ContainsFunc(others, func(other domain.Message) bool { return other.Code == m.Code })
	}
}

// moves returns those of the named figures that either side has.
func moves(before, after *results.Results, names []figure.Name) []Move {
	all := []Move{}
	for _, name := range names {
		was, _ := before.Figure(name)
		is, _ := after.Figure(name)
		if unit := cmp.Or(is.Unit, was.Unit); unit != "" {
			all = append(all, Move{name, unit, was.Value, is.Value})
		}
	}
	return all
}
