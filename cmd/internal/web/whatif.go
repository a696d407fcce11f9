package web

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/whatif"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/layout"
)

// supposition is what the page shows above its form.
type supposition struct {
	origin
	Result imports.WhatIfResult
	whatif.Tables
}

// Shown returns a table whose cells of today's figures lead to their derivations.
func (s supposition) Shown(t *layout.Table) linkedPart { return s.Linked(layout.Part{Table: t}) }

func whatIfPage(r *request) error { return r.showWhatIf(nil) }

// showWhatIf shows the form, which has a field of files for each kind. That of treaties comes first.
func (r *request) showWhatIf(s *supposition) error {
	page := struct {
		Outcome *supposition
		AsOf    domain.Date
		Fields  []field
		// Open is set if any of the later fields is in use.
		Open bool
	}{Outcome: s, AsOf: r.baseDate()}
	others := slices.DeleteFunc(event.Kinds(), func(kind event.Kind) bool { return kind == event.Treaties })
	for _, kind := range append([]event.Kind{event.Treaties}, others...) {
		f := r.Field("file", string(kind)).Several()
		f.ID = "files-" + string(kind)
		f.Label, f.Hint = r.Say(kind.Wording("name")), ""
		page.Fields = append(page.Fields, f)
		page.Open = page.Open || kind != event.Treaties && len(f.Pending) > 0
	}
	return r.show("whatif", page)
}

func supposeFiles(r *request) error {
	if err := r.keepFiles("whatif"); err != nil {
		return err
	}
	r.need("as_of")
	req := imports.WhatIfRequest{
		AsOf: r.date("as_of"), Stress: true, Options: intake.Options{Options: r.reading(), FX: r.exchangeRates()},
	}
	for _, kind := range event.Kinds() {
		for _, file := range r.files[string(kind)] {
			req.Kinds, req.Files = append(req.Kinds, kind), append(req.Files, file)
		}
	}
	if len(req.Files) == 0 {
		r.need(string(event.Treaties))
	}
	result, err := submit(r, imports.WhatIf, req)
	if err != nil {
		return err
	}
	return r.showWhatIf(&supposition{origin{AsOf: result.AsOf, KnownAt: result.KnownAt}, result, whatif.Lay(result, r.Lang, r.flag("yen"))})
}
