// Package intake turns the rows of users' files into events. It knows each
// kind's columns and what makes a row sound, but nothing of what the books hold.
package intake

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Options settle what a file leaves open.
type Options struct {
	table.Options
	// Effective and Line stand in for those columns, which OED files lack.
	Effective domain.Date `json:"effective,omitzero"`
	Line      domain.Line `json:"line,omitzero"`
	// FX gives the yen to one unit of each other currency in an OED file.
	FX map[string]domain.Ratio `json:"fx,omitempty"`
}

// Summary says what was understood.
type Summary struct {
	table.Summary
	// Subtotals are of sums insured by line, or of claims by kind of movement.
	Subtotals []Subtotal `json:"subtotals,omitempty"`
}

// Subtotal is a control total for some of a file's rows.
type Subtotal struct {
	Label domain.Code `json:"label"`
	Rows  int64       `json:"rows"`
	Sum   domain.Yen  `json:"sum"`
}

// format is one layout of a kind of file, and the way to read it.
type format struct {
	layout table.Layout
	read   func(*reading) error
}

// formats lists each kind's own format first.
var formats = map[event.Kind][]format{
	event.Exposures:       {{exposureLayout, readExposures}, {oedLocationLayout, readOEDLocations}},
	event.Claims:          {{claimLayout, readClaims}},
	event.Disasters:       {{disasterLayout, readDisasters}},
	event.MarketEstimates: {{marketLayout, readMarketClaims}},
	event.Financials:      {{financialLayout, readFinancials}},
	event.Treaties:        {{treatyLayout, readTreaties}, {oedTreatyLayout, readOEDTreaties}},
	event.Retrocessions:   {{retrocessionLayout, readRetrocession}},
	event.Rules:           {{ruleLayout, readRules}, {schemeLayout, readSchemes}},
}

// Read passes emit the event for each row of file, in order. An *Exposure or
// *Claim is reused, and its strings pin the text around them: copy what is kept.
//
// At a fault Read stops emitting, goes on to find the rest, and returns one
// *domain.Fault whose Details list them. The caller must then discard what was
// emitted. An error from emit ends the reading and is returned as it is.
func Read(ctx context.Context, kind event.Kind, file table.File, options Options, emit func(event.Row) error) (Summary, error) {
	known, ok := formats[kind]
	if !ok {
		return Summary{}, kind.Check()
	}
	layouts := make([]table.Layout, len(known))
	for i, f := range known {
		layouts[i] = options.relax(f.layout)
		layouts[i].MayBeEmpty = kind != event.Exposures // an empty snapshot would end every policy
	}
	in := &reading{options: options, file: file.Name, send: emit}
	summary, err := table.Read(ctx, file, options.Options, layouts, func(r *table.Reader) error {
		in.Reader = r
		return known[slices.IndexFunc(known, func(f format) bool { return f.layout.Name == r.Layout() })].read(in)
	})
	if err != nil {
		return Summary{}, err
	}
	return Summary{summary, slices.DeleteFunc(in.subtotals, func(s Subtotal) bool { return s.Rows == 0 })}, nil
}

// relax makes optional the columns for which the options stand in.
func (o Options) relax(layout table.Layout) table.Layout {
	layout.Columns = slices.Clone(layout.Columns)
	for i, column := range layout.Columns {
		if column.Name == "effective" && o.Effective != 0 || column.Name == "line" && o.Line != 0 {
			layout.Columns[i].Required = false
		}
	}
	return layout
}

func required(name, aliases string) table.Column {
	column := optional(name, aliases)
	column.Required = true
	return column
}

// optional declares a column. Any names after a | are its fallbacks.
func optional(name, aliases string) table.Column {
	aliases, fallbacks, _ := strings.Cut(aliases, "|")
	return table.Column{Name: name, Aliases: strings.Fields(aliases), Fallbacks: strings.Fields(fallbacks)}
}

// reading is one pass through a file.
type reading struct {
	*table.Reader
	options   Options
	file      string
	send      func(event.Row) error
	subtotals []Subtotal
	converted bool // whether any amount was in another currency
	// slots holds the settings read so far.
	slots map[string]event.Setting
}

func (in *reading) origin() event.Origin { return event.Origin{Row: in.Row()} }

func (in *reading) emit(row event.Row) error {
	if in.Failed() {
		return nil
	}
	return in.send(row)
}

// count adds an amount, read from f, to a subtotal.
func (in *reading) count(subtotal int, amount domain.Yen, f *table.Field) {
	s := &in.subtotals[subtotal]
	sum, err := s.Sum.Add(amount)
	refuse(f, err)
	s.Rows, s.Sum = s.Rows+1, sum
}

// refuse records the fault in err, if any, against a cell.
func refuse(f *table.Field, err error) {
	if err == nil {
		return
	}
	if fault, ok := errors.AsType[*domain.Fault](err); ok {
		f.Refuse(fault.Message.Code, fault.Message.Args...)
	} else {
		f.Refuse("table.unreadable", domain.Text("reason", err.Error()))
	}
}

// Dates in the books outside these years are slips of the hand.
var earliest, latest = domain.NewDate(1900, 1, 1), domain.NewDate(2199, 12, 31)

// date reads a date that takes effect, as opposed to an end that may never come.
func date(f *table.Field) domain.Date {
	d := f.Date()
	if d != 0 && (d < earliest || d > latest) {
		f.Refuse("intake.unlikely_date")
	}
	return d
}

// effective reads the effective date, for which the option stands in.
func (in *reading) effective(f *table.Field) domain.Date {
	d := date(f)
	if d == 0 {
		return in.options.Effective
	} else if in.options.Effective != 0 && d != in.options.Effective {
		f.Warn("intake.file_wins", domain.Text("option", "effective"))
	}
	return d
}

// line reads the line of business, for which the option stands in.
func (in *reading) line(f *table.Field) domain.Line {
	line := f.Line()
	if line == 0 {
		return in.options.Line
	} else if in.options.Line != 0 && line != in.options.Line {
		f.Warn("intake.file_wins", domain.Text("option", "line"))
	}
	return line
}

// size reads an amount that cannot be negative.
func size(f *table.Field) domain.Yen {
	if !f.Present() {
		return 0
	}
	amount := f.Yen()
	if amount < 0 {
		f.Refuse("intake.negative")
	}
	return amount
}

// payout reads a share for which the books' 0 means "not cut", so a written 0 cannot be kept.
func payout(f *table.Field) domain.Ratio {
	if f.Blank() {
		return domain.Ratio{}
	}
	share := f.Ratio()
	if share.IsZero() {
		f.Refuse("intake.zero_payout")
	}
	return share
}
