// Package intake turns the rows of users' files into events. Each kind of file has
// one file here, which gives its columns, reads a row, and says what makes the rows
// sound, alone and beside what the books hold. market.go is the shortest to copy.
package intake

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/wording"
)

// Options settle what a file leaves open.
type Options struct {
	table.Options
	// Effective and Line stand in for those columns, which OED files lack.
	Effective domain.Date `json:"effective,omitzero"`
	Line      domain.Line `json:"line,omitzero"`
	// FX gives the yen to one unit of each other currency.
	FX map[string]domain.Ratio `json:"fx,omitempty"`
	// Recoveries is the sign with which a file of claims writes money received.
	Recoveries Sign `json:"recoveries,omitempty"`

	// joint is set while a Joint reads a file.
	joint *Joint
}

// Summary says what was understood.
type Summary struct {
	table.Summary
	// Subtotals are of sums insured by line, or of claims by kind of movement.
	Subtotals []Subtotal `json:"subtotals,omitempty"`
	// NewestFirst says that a file of claims runs from its newest row to its oldest.
	NewestFirst bool `json:"newest_first,omitempty"`
	// Blank lists the columns that a file of exposures has, and that some row leaves empty.
	Blank event.Columns `json:"-"`
}

// Subtotal is a control total for some of a file's rows.
type Subtotal struct {
	Label domain.Code `json:"label"`
	Rows  int64       `json:"rows"`
	Sum   domain.Yen  `json:"sum"`
}

var required, optional = table.Required, table.Optional

// kind is how one kind of file is taken in. Only its formats are needed.
type kind struct {
	// formats has the kind's own first, and then any outside ones.
	formats []format
	// needsRows refuses a file that has only its header.
	needsRows bool
	// check sets the rows that an import would add against the books.
	check func(*Addition) error
	// example gives a template's rows, if the wording does not. appendix is a further sheet for it.
	example  func(wording.Words) [][]string
	appendix func(wording.Words) table.Sheet
}

// format is one layout of a kind of file, and the way to read it.
type format struct {
	layout table.Layout
	read   func(*reading)
}

// kinds is filled by each kind's own file.
var kinds = map[event.Kind]kind{}

func kindNamed(name event.Kind) (kind, error) {
	k, ok := kinds[name]
	if !ok {
		return k, cmp.Or(name.Check(), fmt.Errorf("intake has no file for the kind %s", name))
	}
	return k, nil
}

// Read passes emit the event for each row of file, in order. An *Exposure or
// *Claim is reused, and its strings pin the text around them: copy what is kept.
//
// At a fault Read stops emitting, goes on to find the rest, and returns one
// *domain.Fault whose Details list them. The caller must then discard what was
// emitted. An error from emit ends the reading and is returned as it is.
func Read(ctx context.Context, name event.Kind, file table.File, options Options, emit func(event.Row) error) (Summary, error) {
	k, err := kindNamed(name)
	if err != nil {
		return Summary{}, err
	}
	var layouts []table.Layout
	readers := map[string]func(*reading){}
	for _, f := range k.formats {
		f.layout.MayBeEmpty = !k.needsRows
		layouts = append(layouts, shaped(options.relax(f.layout)))
		readers[f.layout.Name] = f.read
	}
	in := &reading{options: options, file: file.Name, send: emit, slots: map[string]event.Setting{}}
	summary, err := table.Read(ctx, file, options.Options, layouts, func(r *table.Reader) error {
		in.Reader = r
		if name == event.Claims {
			warnOfRunningTotals(r)
		}
		readers[r.Layout()](in)
		in.checkDates(name)
		return in.err
	})
	if err != nil {
		return Summary{}, err
	}
	subtotals := slices.DeleteFunc(in.subtotals, func(s Subtotal) bool { return s.Rows == 0 })
	return Summary{summary, subtotals, in.direction.newestFirst(), in.blank}, nil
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
