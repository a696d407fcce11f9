package web

import (
	"errors"
	"slices"

	"github.com/isewan/isewan/cmd/internal/faultlist"
	"github.com/isewan/isewan/domain"
)

// problem is a fault, laid out for a page.
type problem struct {
	Headline string
	// Particulars are about no row.
	Particulars []string
	// Groups each hold the rows with one kind of fault in one column.
	Groups  []*faultGroup
	Omitted int
	// Offered names the saved mappings that may read a refused file.
	Offered []string
}

type faultGroup struct {
	Place string
	// Count faults run down to the row Last. Only the First few are worded.
	Count, Last int
	First       []rowFault
}

type rowFault struct {
	Row  int
	Text string
}

const particularsShown, rowsShown = 50, 5

func (w pageWriter) problem(fault *domain.Fault) *problem {
	p := &problem{Headline: w.message(fault.Message), Omitted: fault.Omitted}
	details := fault.Details
	if cause, ok := errors.AsType[*domain.Fault](fault.Cause); ok {
		details = slices.Concat(details, []domain.Message{cause.Message}, cause.Details)
	}
	for _, m := range details {
		if m.Code == "mapping.offered" && !slices.Contains(p.Offered, m.Args[0].Value) {
			p.Offered = append(p.Offered, m.Args[0].Value)
		}
	}
	for _, all := range faultlist.Groups(details) {
		last := all[len(all)-1].Place
		switch {
		case last.Row == 0:
			p.Particulars = w.messages(all[:min(len(all), particularsShown)])
			p.Omitted += len(all) - len(p.Particulars)
		case len(p.Groups) == particularsShown:
			p.Omitted += len(all)
		default:
			group := &faultGroup{Place: w.Place(domain.Place{File: last.File, Column: last.Column}), Count: len(all), Last: last.Row}
			for _, m := range all[:min(len(all), rowsShown)] {
				group.First = append(group.First, rowFault{m.Place.Row, w.message(m.At(domain.Place{}))})
			}
			p.Groups = append(p.Groups, group)
		}
	}
	return p
}

// More counts the faults that are not worded.
func (g *faultGroup) More() int { return g.Count - len(g.First) }
