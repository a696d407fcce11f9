package intake

import (
	"errors"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// reading is one pass through a file.
type reading struct {
	*table.Reader
	options   Options
	file      string
	send      func(event.Row) error
	subtotals []Subtotal
	converted bool // whether any amount was in another currency
	blank     event.Columns
	direction direction
	// settings holds the first sound row of each slot, in order, and slots the same by slot.
	settings []event.Setting
	slots    map[string]event.Setting
	// awaitsScope marks OED treaties whose scope may be in another file of the import.
	awaitsScope bool
	dates       datesSeen
	// err ends the reading.
	err error
}

func (in *reading) origin() event.Origin { return event.Origin{Row: in.Row()} }

// Next moves to the next row, unless the reading has ended.
func (in *reading) Next() bool { return in.err == nil && in.Reader.Next() }

func (in *reading) emit(row event.Row) {
	if in.err == nil && !in.Failed() {
		in.err = in.send(row)
	}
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
	in.dates.note(f, d, in.Row())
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

// nonNegative reads an amount that cannot be negative.
func nonNegative(f *table.Field) domain.Yen {
	if !f.Present() {
		return 0
	}
	amount := f.Yen()
	if amount < 0 {
		f.Refuse("intake.negative")
	}
	return amount
}

// cutShare reads a share for which the books' 0 means "not cut", so a written 0 cannot be kept.
func cutShare(f *table.Field) domain.Ratio {
	if f.Blank() {
		return domain.Ratio{}
	}
	share := f.Ratio()
	if share.IsZero() {
		f.Refuse("intake.zero_payout")
	}
	return share
}
