package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// This file helps with typing financial items: it says each value back, and copies last quarter's.

// echo is what a typed value was taken to mean, or else why it cannot be read.
type echo struct {
	Text  string `json:"text"`
	Fault bool   `json:"fault,omitempty"`
}

// typedUnit returns the unit in which the form's amounts are typed.
func (f *form) typedUnit() domain.Yen {
	return domain.Yen(max(chosen(f, "unit", 1, 1000, 1_000_000), 1))
}

// echoOf reads one field with the reader that the import will use, so that the two cannot disagree.
func (r *request) echoOf(e entryField, asOf domain.Date, unit domain.Yen) (said echo) {
	var options intake.Options
	options.Unit = unit
	options.Decimal, options.Encoding = "point", "utf-8"
	file := fileOf("form.csv", csvOf([][]string{entryHeader(), e.row(asOf)}))
	_, err := intake.Read(r.incoming.Context(), event.Financials, file, options, func(row event.Row) error {
		said.Text = r.inFull(e.Kind, row.(*event.Financial).Value)
		return nil
	})
	if fault, ok := errors.AsType[*domain.Fault](err); ok {
		return echo{r.message(append(fault.Details, fault.Message)[0].At(domain.Place{})), true}
	}
	return said
}

// inFull shows an item's value. An amount is given twice, so that a slip of a few zeros stands out.
func (w pageWriter) inFull(kind items.Kind, value domain.Ratio) string {
	switch kind {
	case items.Flag:
		return w.Say(domain.Code("field.flag_" + value.String()))
	case items.Amount:
		yen, _ := value.Terms()
		return w.yenAndSize(domain.Yen(yen))
	}
	return w.itemValue(kind, value)
}

// itemValue shows an item's value, with an amount in yen.
func (w pageWriter) itemValue(kind items.Kind, value domain.Ratio) string {
	if kind == items.Amount {
		return w.Exact(json.Number(value.String()), figure.InYen)
	}
	return kind.Show(value)
}

func (w pageWriter) yen(y domain.Yen) string {
	return w.Exact(json.Number(fmt.Sprint(int64(y))), figure.InYen)
}

// yenAndSize gives "¥150,000,000,000 (150 billion)", or "150,000,000,000円（1,500億円）".
func (w pageWriter) yenAndSize(y domain.Yen) string {
	type size struct {
		yen  domain.Yen
		name domain.Code
	}
	sizes := []size{{1e12, "entry.trillion"}, {1e9, "entry.billion"}, {1e6, "entry.million"}}
	if w.Lang == domain.Japanese {
		sizes = []size{{1e12, "entry.trillion"}, {1e8, "entry.oku"}, {1e4, "entry.man"}}
	}
	for _, s := range sizes {
		if y.Abs() < s.yen {
			continue
		}
		hundredths := y / (s.yen / 100)
		about := w.Say(s.name, domain.Text("number", w.Decimal(inUnit(hundredths, 100))))
		if hundredths*(s.yen/100) != y {
			about = w.Say("entry.about", domain.Text("amount", about))
		}
		return w.Say("filing.aside", domain.Text("text", w.yen(y)), domain.Text("aside", about))
	}
	return w.yen(y)
}

// inUnit writes an amount exactly, as a plain decimal, in a unit that is a power of ten up to a million.
func inUnit(y, unit domain.Yen) string {
	return strings.TrimSuffix(strings.TrimRight(big.NewRat(int64(y), int64(unit)).FloatString(6), "0"), ".")
}

// echoFinancials answers the form's script with what each typed value means.
func echoFinancials(r *request) error {
	r.need("as_of")
	asOf, unit := r.date("as_of"), r.typedUnit()
	if err := r.check(); err != nil {
		return err
	}
	echoes := map[string]echo{}
	for _, e := range typedEntries(r.form) {
		echoes[e.Field] = r.echoOf(e, asOf, unit)
	}
	r.response.Header().Set("Content-Type", "application/json")
	return json.NewEncoder(r.response).Encode(echoes)
}

// copyPrior fills a blank field with last quarter's value, if the base date has none. An item of the
// fiscal year is never copied: last year's opening balance is not this year's.
func (e *entryField) copyPrior(unit domain.Yen) {
	if e.Typed != "" || e.Prior == nil || e.Recorded != nil || e.Life != items.BaseDate {
		return
	}
	e.Copied, e.Typed = true, e.Kind.Show(e.Prior.Value)
	if yen, _ := e.Prior.Value.Terms(); e.Kind == items.Amount {
		e.Typed = domain.Grouped(inUnit(domain.Yen(yen), unit))
	}
}

// helpWithTyping copies last quarter's values if that was asked for, and echoes every value in the form.
func (r *request) helpWithTyping(fields []entryField, asOf domain.Date) {
	unit, copying := r.typedUnit(), r.posted() && r.flag("copy")
	copied := 0
	for i := range fields {
		e := &fields[i]
		if copying {
			e.copyPrior(unit)
		}
		if e.Copied {
			copied++
		}
		if e.Typed != "" && e.Fault == "" {
			e.Echo = r.echoOf(*e, asOf, unit)
		}
	}
	if copying && copied == 0 {
		r.Notice = &notice{Text: r.Say("entry.none_copied"), Warning: true}
	} else if copying {
		r.Notice = &notice{Text: r.Say("entry.copied", domain.Count("count", copied)), Warning: true}
	}
}
