package items

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// Entry is one entered value, and the event that holds it.
type Entry struct {
	Seq       domain.Seq
	Effective domain.Date
	Item      domain.Item
	Line      domain.Line
	Value     domain.Ratio
}

type slot struct {
	item domain.Item
	line domain.Line
}

// Each entry that is read becomes a figure.
var (
	inputFigures     = figure.Declare("input.{part}", "item").CaptionedBy(labelOf)
	lineInputFigures = figure.Declare("input.{part}.{line}", "item").CaptionedBy(labelOf)
)

func labelOf(item string) (domain.Code, bool) {
	spec, found := Find(domain.Item(item))
	return spec.Label(), found
}

// Entries is what a company has entered, as it stands on one base date.
type Entries struct {
	sheet *figure.Sheet
	asOf  domain.Date
	// latest holds the last entry on or before the base date, even if it has lapsed.
	latest map[slot]Entry
	// ever marks what has been other than nil on or before the base date.
	ever map[slot]bool
	all  []Entry
}

// On returns the entries as they stand on a base date. Of two entries with one
// date, the later in all holds.
func On(sheet *figure.Sheet, asOf domain.Date, all []Entry) *Entries {
	e := &Entries{sheet: sheet, asOf: asOf, latest: map[slot]Entry{}, ever: map[slot]bool{}, all: all}
	for _, entry := range all {
		spec, _ := Find(entry.Item)
		at := slot{entry.Item, spec.orUsual(entry.Line)}
		if entry.Effective > asOf {
			continue
		}
		if entry.Effective >= e.latest[at].Effective {
			e.latest[at] = entry
		}
		e.ever[at] = e.ever[at] || !entry.Value.IsZero()
	}
	return e
}

// Entry returns the entry that holds on the base date, if there is one.
func (e *Entries) Entry(item domain.Item, line domain.Line) (Entry, bool) {
	spec, _ := Find(item)
	entry, ok := e.latest[slot{item, spec.orUsual(line)}]
	switch {
	case ok && spec.Life == BaseDate:
		ok = entry.Effective == e.asOf
	case ok && spec.Life == FiscalYear:
		ok = entry.Effective.FiscalYear() == e.asOf.FiscalYear()
	}
	return entry, ok
}

// History returns an item's entries on or before the base date, earliest first, with one for each date.
func (e *Entries) History(item domain.Item, line domain.Line) (history []Entry) {
	spec, _ := Find(item)
	for _, entry := range slices.Backward(e.all) {
		if entry.Item == item && spec.orUsual(entry.Line) == spec.orUsual(line) && entry.Effective <= e.asOf {
			history = append(history, entry)
		}
	}
	slices.SortStableFunc(history, func(a, b Entry) int { return cmp.Compare(a.Effective, b.Effective) })
	return slices.CompactFunc(history, func(a, b Entry) bool { return a.Effective == b.Effective })
}

// Ever reports whether an item has been other than nil for any of the lines, on
// or before the base date.
func (e *Entries) Ever(item domain.Item, lines ...domain.Line) bool {
	return slices.ContainsFunc(lines, func(line domain.Line) bool { return e.ever[slot{item, line}] })
}

// Has reports whether an entry holds for any of the lines, or with no lines, for the company.
func (e *Entries) Has(item domain.Item, lines ...domain.Line) bool {
	if len(lines) == 0 {
		lines = []domain.Line{0}
	}
	return slices.ContainsFunc(lines, func(line domain.Line) bool {
		_, ok := e.Entry(item, line)
		return ok
	})
}

// Get returns an item that is not entered by line. If it has not been entered,
// the term is missing and says what to import.
func (e *Entries) Get(item domain.Item) figure.Term { return e.OfLine(item, 0) }

// OfLine is Get for one line.
func (e *Entries) OfLine(item domain.Item, line domain.Line) figure.Term {
	spec, _ := Find(item)
	entry, ok := e.Entry(item, line)
	if !ok {
		return figure.Missing(e.lack(spec, line))
	}
	name := inputFigures.Name(string(item))
	if spec.Lines == ByLine || spec.Lines == FireIfBlank {
		name = lineInputFigures.Name(string(item), spec.orUsual(line).String())
	}
	value := figure.Entered(entry.Value, entry.Seq)
	switch spec.Kind {
	case Amount:
		return e.sheet.Yen(name, value)
	case Rate, Multiple:
		return e.sheet.Factor(name, value)
	default:
		return e.sheet.Count(name, value)
	}
}

// OrNil returns an item that may be nil. If the last entry of it has lapsed and
// was not nil, it has probably been forgotten, so that warns.
func (e *Entries) OrNil(item domain.Item) figure.Term {
	spec, _ := Find(item)
	if last := e.latest[slot{item, spec.orUsual(0)}]; !e.Has(item) && !last.Value.IsZero() {
		e.sheet.Warn(domain.Say("calc.item_lapsed", domain.Word("label", spec.Label()), domain.Text("item", item),
			domain.Value("last", last.Effective), domain.Value("date", e.asOf)))
	}
	return e.Get(item).Or(figure.Int(0))
}

// Assume returns an item that could change a result. If it has not been entered
// it is taken as nil, with a warning.
func (e *Entries) Assume(item domain.Item) figure.Term {
	if spec, _ := Find(item); !e.Has(item) {
		e.sheet.Warn(domain.Say("calc.item_taken_as_nil", domain.Word("label", spec.Label()), domain.Text("item", item),
			domain.Value("date", e.asOf)))
	}
	return e.Get(item).Or(figure.Int(0))
}

// Setting returns the value of a setting, or its default.
func (e *Entries) Setting(item domain.Item) figure.Term {
	spec, _ := Find(item)
	return e.Get(item).Or(figure.Exact(spec.fallback))
}

// Is reports whether a flag is set.
func (e *Entries) Is(flag domain.Item) bool { return e.Setting(flag).Rat().Sign() != 0 }

// Choose returns then if a flag is set, or else otherwise, citing the flag.
func (e *Entries) Choose(flag domain.Item, then, otherwise figure.Term) figure.Term {
	if e.Is(flag) {
		return e.Citing(flag, then)
	}
	return e.Citing(flag, otherwise)
}

// Citing returns an amount that was worked out as a flag says. If the flag was
// entered, the formula shows it.
func (e *Entries) Citing(flag domain.Item, amount figure.Term) figure.Term {
	if !e.Has(flag) {
		return amount
	}
	return amount.Because(e.Get(flag).Above(figure.Int(0)))
}

func (e *Entries) lack(spec Spec, line domain.Line) domain.Message {
	date := e.asOf
	if spec.Life == FiscalYear {
		date = date.FiscalYear().Start()
	}
	args := []domain.Arg{domain.Word("label", spec.Label()), domain.Text("item", spec.Name), domain.Value("date", date)}
	switch {
	case line != 0:
		return domain.Say("calc.line_item_missing", append(args, domain.Value("line", line), domain.Word("line_label", line.Label()))...)
	case spec.Life == Carried:
		return domain.Say("calc.setting_missing", args...)
	}
	return domain.Say("calc.item_missing", args...)
}
