package table

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
)

// faultKey is a kind of fault or warning in one column.
type faultKey struct {
	code   domain.Code
	column string
}

// listedPerKey faults of each key are listed even beyond maxFaults, so that
// one bad column cannot hide another.
const listedPerKey = 10

type warning struct {
	message domain.Message
	rows    int64
}

// Refuse records a fault in the current row.
func (r *Reader) Refuse(code domain.Code, args ...domain.Arg) { r.RefuseRow(r.Row(), code, args...) }

// RefuseRow records a fault in any row, or with row 0 in the file as a whole.
func (r *Reader) RefuseRow(row int, code domain.Code, args ...domain.Arg) {
	r.refuseAt(domain.Place{Row: row}, code, args...)
}

// RefuseCell records a fault in one column of any row, for checks made across rows.
func (r *Reader) RefuseCell(row int, f *Field, fault domain.Message) {
	r.refuseAt(domain.Place{Row: row, Column: f.place().Column}, fault.Code, fault.Args...)
}

func (r *Reader) refuseAt(place domain.Place, code domain.Code, args ...domain.Arg) {
	r.faulted = r.faulted || place.Row == r.Row()
	r.faultCount++
	about := faultKey{code, place.Column}
	if r.isListed(about) {
		r.listed[about]++
		r.faults = append(r.faults, r.message(place, code, args))
	}
}

// isListed reports whether one more fault would be listed, not just counted.
func (r *Reader) isListed(about faultKey) bool {
	return len(r.faults) < maxFaults || r.listed[about] < listedPerKey && len(r.faults) < 2*maxFaults
}

// Warn records a warning about the current row, or about the file when there is
// none. Only the first with each code is kept; the others are counted.
func (r *Reader) Warn(code domain.Code, args ...domain.Arg) {
	var place domain.Place
	if !r.ended && r.Row() != r.summary.HeaderRow {
		place.Row = r.Row()
	}
	r.warnAt(place, code, args...)
}

func (r *Reader) warnAt(place domain.Place, code domain.Code, args ...domain.Arg) {
	about := faultKey{code, place.Column}
	if r.warned[about] == nil {
		r.warned[about] = &warning{message: r.message(place, code, args)}
		r.warnings = append(r.warnings, r.warned[about])
	}
	r.warned[about].rows++
}

// message copies its arguments, which would otherwise pin the text they were cut from.
func (r *Reader) message(place domain.Place, code domain.Code, args []domain.Arg) domain.Message {
	place.File = r.summary.Source.Name
	m := domain.Message{Code: code, Place: place}
	for _, arg := range args {
		arg.Value = strings.Clone(arg.Value)
		m.Args = append(m.Args, arg)
	}
	return m
}

// fault gathers all that was found wrong.
func (r *Reader) fault() error {
	slices.SortStableFunc(r.faults, func(a, b domain.Message) int { return cmp.Compare(a.Place.Row, b.Place.Row) })
	omitted := r.faultCount - len(r.faults)
	fault, known := errors.AsType[*domain.Fault](r.err)
	switch {
	case known && fault.Kind != domain.Refused:
		return fault
	case known:
		r.faults = append(r.faults, r.message(fault.Message.Place, fault.Message.Code, fault.Message.Args))
	case errors.Is(r.err, errLongRow):
		r.faults = append(r.faults, r.message(domain.Place{Row: r.lastRead + 1}, "table.row_too_long",
			[]domain.Arg{domain.Count("bytes", maxRowBytes), domain.Count("columns", maxColumns)}))
	case r.err != nil:
		r.faults = append(r.faults, r.message(domain.Place{}, "table.unreadable",
			[]domain.Arg{domain.Text("reason", clip(r.err.Error(), 200))}))
	}
	refusal := domain.Refuse("table.refused", domain.Text("file", r.summary.Source.Name), domain.Count("count", len(r.faults)+omitted))
	refusal.Details, refusal.Omitted = append(r.faults, r.unknownCodes()...), omitted
	return refusal
}

// clip shortens text for a message.
func clip(text string, characters int) string {
	for i := range text {
		characters--
		if characters < 0 {
			return text[:i] + "…"
		}
	}
	return text
}

// valueArg is a user's text as the {value} of a message.
func valueArg(text string) domain.Arg { return domain.Text("value", clip(text, 60)) }
