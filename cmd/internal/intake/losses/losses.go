// Package losses reads the loss tables that catastrophe models write: years of
// events, or events with rates. The format is recognised from the headers.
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
)

// Options say what a loss table leaves out.
type Options struct {
	table.Options
	Peril domain.Peril `json:"peril"`
	Basis event.Basis  `json:"basis,omitempty"`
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
}

// Format returns the code of the format's name in each language.
func (s Summary) Format() domain.Code { return domain.Code("losses." + s.Layout) }

// Caveats returns the warnings that a filing should repeat, since they may make its figures too low.
func (s Summary) Caveats() []domain.Message {
	return slices.DeleteFunc(slices.Clone(s.Warnings), func(m domain.Message) bool {
		return m.Code != "losses.looks_net" && m.Code != "losses.deviation_unused"
	})
}

// Read returns the table in a file.
func Read(ctx context.Context, file table.File, options Options) (*curve.Table, Summary, error) {
	if err := options.check(); err != nil {
		return nil, Summary{}, err
	}
	var losses *curve.Table
	var rows rows
	summary, err := table.Read(ctx, file, options.Options, layouts(options.Basis), func(r *table.Reader) (err error) {
		rows = newRows(r, options)
		if r.Field("rate").Present() {
			losses, err = rows.readRates(ctx)
		} else {
			losses, err = rows.readYears()
		}
		return err
	})
	if err != nil {
		return nil, Summary{}, err
	}
	return losses, Summary{summary, rows.leftOut, max(int64(losses.RatedEvents()), rows.events)}, nil
}

func (o Options) check() error {
	switch {
	case o.SampleType < 0 || o.SampleType > 2:
		return domain.Fail(domain.Usage, "losses.bad_sample_type", domain.Number("value", o.SampleType))
	case o.Years < 0 || o.Samples < 0 || o.Years > curve.MaxYears/max(o.Samples, 1):
		return domain.Refuse("losses.bad_count", domain.Count("max", curve.MaxYears))
	}
	return nil
}

// maxRows bounds the rows of losses, which are held in memory.
const maxRows = 50_000_000

// rows goes through the rows that hold this table's losses, in either kind of table.
type rows struct {
	*table.Reader
	options                            Options
	loss, sampleType, catalogue, peril *table.Field
	uniform                            []uniform
	kept, leftOut, events              int64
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
	loss := r.Field("loss")
	header := strings.ToLower(loss.Header())
	if options.Basis != event.Net && (strings.HasPrefix(header, "net") || strings.HasPrefix(header, "正味")) {
		r.Warn("losses.looks_net", domain.Text("column", loss.Header()))
	}
	columns := slices.DeleteFunc([]uniform{
		{Field: r.Field("perspective"), exclusive: true}, {Field: r.Field("analysis"), exclusive: true},
		{Field: r.Field("model")}, {Field: r.Field("peril")},
	}, func(column uniform) bool { return !column.Present() })
	return rows{Reader: r, options: options, loss: loss, uniform: columns,
		sampleType: r.Field("sample_type"), catalogue: r.Field("catalogue"), peril: r.Field("peril")}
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
		if sampleType != 1 && sampleType != 2 {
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
	if r.peril.Present() {
		if peril, known := table.Perils.Find(r.peril.Text()); known && peril != r.options.Peril {
			r.peril.Refuse("losses.other_peril", domain.Word("peril", r.options.Peril.Label()))
		}
	}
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
	return !r.Failed()
}

// amount reads a modelled amount, which cannot be negative.
func amount(f *table.Field) float64 {
	value := f.Loss()
	if value < 0 {
		f.Refuse("losses.negative")
	}
	return value
}

// yen cuts a modelled amount. One past the limit stays past it, for curve to refuse.
func yen(amount float64) domain.Yen { return domain.Yen(min(amount, 2*float64(domain.MaxAmount))) }
