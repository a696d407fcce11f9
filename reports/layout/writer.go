package layout

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/display"
	"github.com/isewan/isewan/reports/wording"
)

// Writer words and formats the parts of a report in one language, with amounts in one unit.
type Writer struct {
	wording.Words
	display.Format
	// Unit is one yen or a million.
	Unit domain.Yen
}

// In returns the writer of a language. It shows amounts in yen, and every date in full.
func In(lang domain.Lang) Writer {
	return Writer{wording.In(lang).WithFullDates(), display.In(lang), 1}
}

// ForTerminal returns a writer whose English messages give dates as a command takes them.
func ForTerminal(lang domain.Lang) Writer { return Writer{wording.In(lang), display.In(lang), 1} }

// Fitting returns a writer whose unit suits amounts up to the largest.
func (w Writer) Fitting(largest domain.Yen) Writer {
	w.Unit = domain.Million
	if largest < 1000*domain.Million {
		w.Unit = 1
	}
	return w
}

// Label returns the name of a figure in words.
func (w Writer) Label(name figure.Name) string { return w.Message(results.Label(name)) }

// Money shows an amount in the writer's unit.
func (w Writer) Money(y domain.Yen) string { return w.Amount(y, w.Unit) }

// Scaled returns an amount in the writer's unit, for a chart.
func (w Writer) Scaled(y domain.Yen) float64 { return float64(y) / float64(w.Unit) }

// UnitName is the unit as it follows a number: "million yen".
func (w Writer) UnitName() string {
	if w.Unit == 1 {
		return w.Say("display.yen")
	}
	return w.Say("display.million_yen")
}

// UnitCaption is the unit as it stands above a table: "単位：百万円".
func (w Writer) UnitCaption() string {
	if w.Unit == 1 {
		return w.Say("display.unit_yen")
	}
	return w.Say("display.unit_million_yen")
}

// Columns returns a column for each title. The first few hold text, and the rest numbers.
func (w Writer) Columns(ofText int, titles ...domain.Code) []Column {
	columns := make([]Column, len(titles))
	for i, title := range titles {
		columns[i] = Column{w.Say(title), i >= ofText}
	}
	return columns
}

// NewTable starts a table with such Columns. Its title, like theirs, may be blank.
func (w Writer) NewTable(title domain.Code, ofText int, titles ...domain.Code) *Table {
	return &Table{Title: w.Say(title), Columns: w.Columns(ofText, titles...)}
}

// MoneyTable starts a table of amounts in the writer's unit.
func (w Writer) MoneyTable(title domain.Code, ofText int, titles ...domain.Code) *Table {
	t := w.NewTable(title, ofText, titles...)
	t.Unit = w.UnitCaption()
	return t
}

// MixedTable starts a table that has counts or rates beside its amounts, and so says that the unit is only theirs.
func (w Writer) MixedTable(title domain.Code, ofText int, titles ...domain.Code) *Table {
	t := w.NewTable(title, ofText, titles...)
	t.Unit = w.amountsCaption()
	return t
}

func (w Writer) amountsCaption() string {
	return w.Say("display.amounts_in", domain.Text("unit", w.UnitName()))
}

// Warn returns a callout of the messages as statements, or nil if there are none.
func (w Writer) Warn(messages []domain.Message) *Callout {
	if len(messages) == 0 {
		return nil
	}
	return &Callout{Items: w.Statements(messages), Warning: true}
}
