// Package losses reads the loss tables that catastrophe models write: years of
// events, events with rates, or return periods. The format is recognised from the headers.
package losses

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/finding"
)

// Options say what a loss table leaves out.
type Options struct {
	table.Options
	Peril domain.Peril `json:"peril"`
	// Part narrows wind and flood to one of the two.
	Part domain.Part `json:"part,omitzero"`
	// Basis is needed only if the table names no perspective, or has several.
	Basis event.Basis `json:"basis,omitempty"`
	// Curve declares a table of return periods, and says which curve it lists.
	Curve event.Curve `json:"curve,omitempty"`
	// FX gives the yen to one unit of each other currency. A table that names no currency is in the only one given.
	FX map[string]domain.Ratio `json:"fx,omitempty"`
	// Years is the number of years or periods that the model simulated. For events
	// with rates it is the number to simulate, and may be 0.
	Years int64 `json:"years,omitempty"`
	// Samples is the number of samples of each period.
	Samples int64 `json:"samples,omitempty"`
	// SampleType picks a moment table's rows: 1, analytical (also when 0), or 2, sampled.
	SampleType int64 `json:"sample_type,omitempty"`
	// Separate takes rows with the same year and event as separate occurrences,
	// instead of parts of one.
	Separate bool `json:"separate,omitempty"`
	// Seed starts the simulation of events with rates.
	Seed uint64 `json:"seed,omitzero,string"`
}

// Summary says what was understood. Its Layout is the format's name.
type Summary struct {
	table.Summary
	// LeftOut counts the rows that are not losses of this table: statistics, the
	// other sample type, and other catalogues.
	LeftOut int64 `json:"left_out"`
	// Events counts the events, once their parts are added up.
	Events int64 `json:"events"`
	// Basis is that of the table's perspective, or else of the options.
	Basis event.Basis `json:"basis,omitempty"`
}

// Format returns the code of the format's name in each language.
func (s Summary) Format() domain.Code { return domain.Code("losses." + s.Layout) }

// Said says what was read.
func (s Summary) Said() domain.Message {
	unit := s.Unit
	if i := slices.IndexFunc(s.Totals, func(t table.Total) bool { return t.Column == "loss" }); i >= 0 {
		unit = s.Totals[i].Unit
	}
	return domain.Say("model.import_read", domain.Text("file", s.Source.Name), domain.Word("format", s.Format()),
		domain.Count("rows", s.Rows), domain.Count("left_out", s.LeftOut), domain.Count("events", s.Events), domain.Value("unit", unit))
}

// Caveats returns the warnings that a filing should repeat, since they may move its figures.
func (s Summary) Caveats() []domain.Message {
	return slices.DeleteFunc(finding.Lasting(s.Warnings), func(m domain.Message) bool {
		// Models' tables have many columns that are no part of a loss, and those that are have been declared.
		return m.Code == "table.ignored"
	})
}

// Read returns the table in a file.
func Read(ctx context.Context, file table.File, options Options) (*curve.Table, Summary, error) {
	if err := options.check(); err != nil {
		return nil, Summary{}, err
	}
	var losses *curve.Table
	var rows rows
	summary, err := table.Read(ctx, file, options.Options, layouts(options), func(r *table.Reader) (err error) {
		rows = newRows(r, options)
		switch {
		case r.Layout() == "listed":
			losses, err = rows.readListed()
		case r.Field("year").Present() || r.Field("period").Present():
			losses, err = rows.readYears()
		default:
			losses, err = rows.readRates(ctx)
		}
		return err
	})
	if err != nil {
		return nil, Summary{}, adviseOnCurrency(err)
	}
	if losses.RatedEvents() == 0 && (summary.Layout == "elt" || summary.Layout == "melt") && rows.events > 0 {
		summary.Layout = "ylt"
	}
	return losses, Summary{summary, rows.leftOut, max(int64(losses.RatedEvents()), rows.events), rows.basis}, nil
}

func (o Options) check() error {
	switch {
	case o.SampleType < 0 || o.SampleType > 2:
		return domain.Fail(domain.Usage, "losses.bad_sample_type", domain.Number("value", o.SampleType))
	case o.Years < 0 || o.Samples < 0 || o.Years > curve.MaxYears/max(o.Samples, 1):
		return domain.Refuse("losses.bad_count", domain.Count("max", curve.MaxYears))
	}
	return checkRates(o.FX)
}

// maxRows bounds the rows of losses, which are held in memory.
const maxRows = 50_000_000

// rows goes through the rows that hold this table's losses, in either kind of table.
type rows struct {
	*table.Reader
	options                     Options
	loss, sampleType, catalogue *table.Field
	basis                       event.Basis
	exchange                    *exchange
	divider                     *divider
	// segment is the place of the current row's among the divider's.
	segment               int
	uniform               []uniform
	kept, leftOut, events int64
}

// uniform is a column that should hold one value throughout.
type uniform struct {
	*table.Field
	// exclusive is set if rows with different values are other views of the same
	// loss. Otherwise they may be further losses, and only draw a warning.
	exclusive bool
	first     string
}

func (r *rows) checkUniform() {
	for i := range r.uniform {
		switch column := &r.uniform[i]; {
		case r.kept == 0:
			column.first = strings.Clone(column.Text())
		case column.Text() == column.first:
		case column.exclusive:
			column.Refuse("losses.other_view", domain.Text("first", column.first))
		default:
			column.Warn("losses.mixed", domain.Text("first", column.first))
		}
	}
}

func newRows(r *table.Reader, options Options) rows {
	columns := slices.DeleteFunc([]uniform{
		{Field: r.Field("perspective"), exclusive: true}, {Field: r.Field("analysis"), exclusive: true}, {Field: r.Field("model")},
	}, func(column uniform) bool { return !column.Present() })
	all := rows{
		Reader: r, options: options, loss: r.Field("loss"), sampleType: r.Field("sample_type"), catalogue: r.Field("catalogue"),
		basis: cmp.Or(options.Basis, event.Gross), exchange: newExchange(r, options.FX), divider: newDivider(r, options), uniform: columns,
	}
	all.readHeader()
	return all
}

// The catalogues that models name: of simulated years, and of history or scenarios.
var (
	stochasticCatalogues = strings.Fields("stc stochastic 確率")
	otherCatalogues      = strings.Fields("his hist historical rds eds lds ws deterministic scenario")
)

// wanted reports whether the current row is of the chosen sample type and the
// stochastic catalogue, and counts it either way.
func (r *rows) wanted() bool {
	wanted := true
	if r.sampleType.Present() {
		sampleType := r.sampleType.Int()
		if sampleType != 1 && sampleType != 2 && r.Layout() != "listed" { // Oasis has two more ways to make a curve
			r.sampleType.Refuse("losses.bad_sample_type")
		}
		wanted = sampleType == cmp.Or(r.options.SampleType, 1)
	}
	if r.catalogue.Present() {
		name := strings.ToLower(r.catalogue.Text())
		stochastic := slices.Contains(stochasticCatalogues, name)
		if !stochastic && !slices.Contains(otherCatalogues, name) {
			r.catalogue.Refuse("losses.unknown_catalogue")
		}
		wanted = wanted && stochastic
	}
	if !wanted {
		r.leftOut++
		return false
	}
	if r.kept == 0 {
		r.readPerspective()
	}
	r.segment = r.divider.place()
	r.checkUniform()
	r.kept++
	return true
}

// full refuses the file once it has too many rows to hold.
func (r *rows) full() bool {
	if r.kept > maxRows {
		r.RefuseRow(0, "losses.too_many_rows", domain.Count("max", maxRows))
	}
	return r.kept > maxRows
}

// finish reports whether the rows make a table.
func (r *rows) finish() bool {
	if r.kept == 0 && r.leftOut > 0 && !r.Failed() {
		r.RefuseRow(0, "losses.all_left_out")
	}
	r.divider.report(r.Reader)
	r.exchange.report(r.Reader)
	return !r.Failed()
}

// amount reads a modelled amount in yen, which cannot be negative.
func (r *rows) amount(f *table.Field) float64 {
	value := f.Loss()
	if value < 0 {
		f.Refuse("losses.negative")
	}
	return r.exchange.inYen(value)
}

// yen cuts a modelled amount. One past the limit stays past it, for curve to refuse.
func yen(amount float64) domain.Yen { return domain.Yen(min(amount, 2*float64(domain.MaxAmount))) }
