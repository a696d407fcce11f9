package imports

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// An import only screens its rows. Whether one that stands out is a finding depends on the
// rest of the books and on the rules, and is decided with the figures, in package plausible.
const (
	// largestKept is the number of a line's rows that are followed.
	largestKept = 4
	// fewPeers is the number of rows below which a line's are set against the books' cover instead.
	fewPeers = 10
	// A row stands out if it is at least smallestLarge, and timesTheMean of the others or timesTheNext largest.
	smallestLarge = 10 * domain.Million
	timesTheMean  = 100
	timesTheNext  = 5
)

// sizes follows the amounts and dates of an import's exposures or claims.
type sizes struct {
	// lines is indexed by domain.Line. A map is too slow to consult for every row.
	lines [math.MaxUint8 + 1]lineSizes
	// last is the latest claim movement, or the latest end of cover.
	last domain.Date
}

type lineSizes struct {
	count int64
	total domain.Yen
	// largest is in falling order, with one row for each policy or claim.
	largest []sizedRow
}

type sizedRow struct {
	event.LargeRow
	number int64
}

func (s *sizes) note(number int64, row event.Row) {
	var r event.LargeRow
	switch e := row.(type) {
	case *event.Exposure:
		r = event.LargeRow{ID: e.Policy, Policy: e.Policy, Line: e.Line, Effective: e.Effective, Amount: e.SumInsured}
		s.last = max(s.last, cmp.Or(e.Expiry, cover.Forever))
	case *event.Claim:
		r = event.LargeRow{ID: e.Claim, Policy: e.Policy, Line: e.Line, Effective: e.Effective, Amount: e.Amount.Abs()}
		s.last = max(s.last, e.Effective)
	}
	if r.Amount == 0 {
		return
	}
	line := &s.lines[r.Line]
	line.count++
	line.total = min(line.total+r.Amount, maxVolume)
	if len(line.largest) < largestKept || r.Amount > line.largest[largestKept-1].Amount {
		r.Row = row.RowNumber()
		r.ID, r.Policy = strings.Clone(r.ID), strings.Clone(r.Policy)
		line.keep(sizedRow{r, number})
	}
}

func (l *lineSizes) keep(row sizedRow) {
	same := slices.IndexFunc(l.largest, func(kept sizedRow) bool { return kept.ID == row.ID })
	if same < 0 {
		l.largest = append(l.largest, row)
	} else if row.Amount > l.largest[same].Amount {
		l.largest[same] = row
	}
	slices.SortStableFunc(l.largest, func(a, b sizedRow) int { return cmp.Compare(b.Amount, a.Amount) })
	l.largest = l.largest[:min(len(l.largest), largestKept)]
}

// until returns the last base date on which the rows bear, or 0 if there is none. Claims bear on their fiscal year.
func (s *sizes) until(kind event.Kind) domain.Date {
	switch {
	case s.last == 0 || s.last == cover.Forever:
		return 0
	case kind == event.Claims:
		return s.last.FiscalYear().End()
	}
	return s.last
}

// findLarge picks the new rows that stand out.
func (im *importer) findLarge(verdict *projections.Verdict) error {
	im.large = map[int][]event.LargeRow{}
	for i := range im.sizes.lines {
		if err := im.findLargeOf(&im.sizes.lines[i], verdict); err != nil {
			return err
		}
	}
	return nil
}

func (im *importer) findLargeOf(line *lineSizes, verdict *projections.Verdict) error {
	others := line.total
	for i, row := range line.largest {
		others -= row.Amount
		if row.Amount < smallestLarge || verdict.Held(row.number) {
			continue
		}
		if line.count < fewPeers {
			typical, err := im.typicalCover(row.LargeRow)
			if err != nil {
				return err
			}
			row.Typical = typical
		} else if i+1 < len(line.largest) {
			row.Typical, row.Next = max(others/domain.Yen(line.count-int64(i)-1), 1), line.largest[i+1].Amount
		}
		apart := line.count >= fewPeers && row.Amount/timesTheNext >= row.Next
		if row.Typical == 0 || !apart && row.Amount/timesTheMean < row.Typical {
			continue
		}
		_, file, err := im.staged.row(row.number)
		if err != nil {
			return err
		}
		im.large[file] = append(im.large[file], row.LargeRow)
	}
	return nil
}

// typicalCover returns the mean sum insured of a row's line in the books, or 0 if they hold few of its locations.
func (im *importer) typicalCover(row event.LargeRow) (domain.Yen, error) {
	classes, err := im.view.Exposure(row.Effective)
	var total domain.Yen
	var count int64
	for _, class := range classes {
		if class.Line == row.Line {
			total, count = total+class.SumInsured, count+class.Locations
		}
	}
	if count < fewPeers {
		return 0, err
	}
	return total / domain.Yen(count), err
}
