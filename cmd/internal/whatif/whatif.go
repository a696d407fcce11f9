// Package whatif lays out supposed figures beside today's, for the terminal and the pages.
package whatif

import (
	"strconv"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// Tables are the parts of the comparison. Treaties and Others are nil if they would be empty.
type Tables struct{ Files, Main, Treaties, Others *layout.Table }

// Lay words a result. Only today's cells name their figures, since the books hold nothing by which to explain the others.
func Lay(r imports.WhatIfResult, lang domain.Lang, inYen bool) Tables {
	w := layout.In(lang)
	if !inYen {
		w.Unit = domain.Million
	}
	t := Tables{
		Files: w.NewTable("whatif.files", 2, "whatif.kind", "reading.file", "whatif.added", "whatif.skipped"),
		Main:  beside(w, "whatif.main", r.Moves),
	}
	for _, file := range r.Files {
		t.Files.Add(w.Say(file.Kind.Wording("name")), wording.Printable(file.Name), count(file.Added), count(file.Skipped))
	}
	t.Main.Notes = []string{w.Say("whatif.entered_stand")}
	if len(r.OtherMoves) > 0 {
		t.Others = beside(w, "whatif.others", r.OtherMoves)
	}
	programme := &results.Results{Method: results.Method, AsOf: r.AsOf, Treaties: r.Treaties}
	t.Treaties = layout.Compose(programme, layout.Options{Lang: lang, InYen: inYen}).Part("treaties").Table
	if t.Treaties != nil {
		t.Treaties.Title, t.Treaties.Notes = w.Say("whatif.treaties"), nil
	}
	return t
}

func count(rows int64) string { return domain.Grouped(strconv.FormatInt(rows, 10)) }

func beside(w layout.Writer, title domain.Code, moves []imports.Move) *layout.Table {
	t := w.MoneyTable(title, 1, "", "whatif.today", "whatif.supposed", "filing.change")
	for _, m := range moves {
		cells := w.Beside(figure.Figure{Name: m.Name, Unit: m.Unit, Value: m.After}, m.Before)
		if m.Before != "" {
			cells[0].Figure = m.Name
		}
		t.Rows = append(t.Rows, layout.Row{Cells: append([]layout.Cell{{Text: wording.Printable(w.Label(m.Name))}}, cells...)})
	}
	return t
}
