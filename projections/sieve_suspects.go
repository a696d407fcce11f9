package projections

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
)

// Suspects are rows that may give a wrong figure, with the amount in doubt and the first of their policies or claims.
type Suspects struct {
	Noted
	Amount domain.Yen
	IDs    []string
}

// Add counts a row. It keeps the same few ids in whatever order the rows come.
func (s *Suspects) Add(row int64, id string, amount domain.Yen) {
	const mostNamed = 10
	s.add(row)
	s.Amount += amount
	at, found := slices.BinarySearch(s.IDs, id)
	if !found && at < mostNamed {
		s.IDs = slices.Insert(s.IDs, at, strings.Clone(id))
		s.IDs = s.IDs[:min(len(s.IDs), mostNamed)]
	}
}

func (c *comparison) suspect(rows *Suspects, seq domain.Seq, amount domain.Yen) {
	c.verdict.mu.Lock()
	defer c.verdict.mu.Unlock()
	rows.Add(c.row(seq), c.key, amount)
}

// noteRenewal finds a renewal that takes over too soon for want of an inception, or too late for a quarter-end.
func (c *comparison) noteRenewal(before, row *cover.Row, newer domain.Seq) {
	const nearlyAYear = 300
	if before.Expiry == 0 {
		return
	}
	if row.Given&event.InceptionColumn == 0 {
		cutsShort := before.End == row.Start && row.Start < before.Expiry && row.Start.QuarterEnd() <= before.Expiry
		if cutsShort && row.Expiry >= before.Expiry+nearlyAYear && row.SumInsured != before.SumInsured {
			c.suspect(&c.verdict.Early, newer, (row.SumInsured - before.SumInsured).Abs())
		}
		return
	}
	if row.Inception < before.Expiry || before.End >= row.Start {
		return
	}
	for end := max(row.Inception, before.End).QuarterEnd(); end < row.Start; end = (end + 1).QuarterEnd() {
		if row.Expiry == 0 || end <= row.Expiry {
			c.suspect(c.verdict.lateFor(end), newer, row.SumInsured)
		}
	}
}

func (v *Verdict) lateFor(end domain.Date) *Suspects {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.Late[end] == nil {
		v.Late[end] = new(Suspects)
	}
	return v.Late[end]
}

// noteItemised finds cover with no location that the import seems to list again, location by location.
// Rows without a location sort first.
func (c *comparison) noteItemised() {
	for history := range cover.Histories(c.policy) {
		if history[0].Location != "" {
			return
		}
		c.compareWithLocations(history)
	}
}

// compareWithLocations doubts a line's first locations if they come to half of its running cover. Less is taken for an addition.
// Where one import lists both as running together, they must come to all of it exactly.
func (c *comparison) compareWithLocations(whole []cover.Row) {
	var first *cover.Row
	var located domain.Yen
	for history := range cover.Histories(c.policy) {
		row := &history[0]
		if row.Location == "" || row.Line != whole[0].Line {
			continue
		}
		if !c.inFiles(row.Seq) {
			return
		}
		located += row.SumInsured
		if first == nil || row.Seq < first.Seq {
			first = row
		}
	}
	if first == nil {
		return
	}
	listed := slices.ContainsFunc(whole, func(row cover.Row) bool { return c.inFiles(row.Seq) })
	if !listed && c.Snapshot != 0 && first.Start >= c.Snapshot {
		return
	}
	for i := range whole {
		row := &whole[i]
		twin := first.Effective == row.Effective && first.SumInsured == row.SumInsured // from two files, noteNewHistory tells of it
		doubles := 2*located >= row.SumInsured
		if listed && (c.Snapshot != 0 || row.Start >= first.Start) {
			doubles = located == row.SumInsured
		}
		if row.InForce(max(first.Start+1, row.Start)) && row.Start < first.End && doubles && !twin {
			c.suspect(&c.verdict.Itemised, first.Seq, row.SumInsured)
			return
		}
	}
}
