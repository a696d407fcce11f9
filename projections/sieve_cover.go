package projections

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/ident"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/shard"
)

// comparePolicy decides the exposure rows of one policy.
func (c *comparison) comparePolicy(entries []shard.Entry) {
	c.policy = appendCover(c.policy[:0], entries)
	var given event.Columns
	for i := range c.policy {
		row := &c.policy[i]
		given |= row.Given
		if c.inFiles(row.Seq) {
			row.Blank |= c.describedAt(row.Seq).Blank &^ row.Given
		}
	}
	c.compared = c.compared[:0]
	for i := range c.policy {
		row, content := &c.policy[i], codec.ExposureContent(entries[i].Body)
		// A blank cell differs from a missing column only where there is a value to keep.
		if clears := row.Blank & given; clears != 0 {
			content += string([]byte{byte(clears >> 8), byte(clears)})
		}
		at := slot{row.Location, row.Line, row.Effective, max(row.Effective, row.Inception)}
		c.compared = append(c.compared, comparedRow{row.Seq, at, content})
	}
	c.compareRows(c.compared)
	doubtful := c.mayLoseTerms()

	several := slices.ContainsFunc(c.policy, func(row cover.Row) bool {
		return row.Line != c.policy[0].Line || row.Location != c.policy[0].Location
	})
	if !several && !doubtful && c.Snapshot == 0 {
		return
	}
	cover.SetDates(c.policy)
	if doubtful {
		c.noteSuccessions()
	}
	if several {
		c.noteNewHistories(entries[0].Key)
		c.noteItemised()
	}
	if c.Snapshot != 0 {
		c.takeSnapshot(entries[0].Key)
	}
}

// noteNewHistories finds the rows that begin a history beside an older one that they may have been meant to continue.
func (c *comparison) noteNewHistories(policy string) {
	var firsts []*cover.Row
	for history := range cover.Histories(c.policy) {
		first := &history[0]
		for i := range history {
			if history[i].Seq < first.Seq {
				first = &history[i]
			}
		}
		firsts = append(firsts, first)
	}
	slices.SortFunc(firsts, func(a, b *cover.Row) int { return cmp.Compare(a.Seq, b.Seq) })
	atLocation, onLine := map[string]*cover.Row{}, map[domain.Line]*cover.Row{}
	for _, first := range firsts {
		location := ident.Plain(first.Location)
		if c.inFiles(first.Seq) {
			c.noteNewHistory(policy, first, atLocation[location], onLine[first.Line])
		}
		atLocation[location] = cmp.Or(atLocation[location], first)
		onLine[first.Line] = cmp.Or(onLine[first.Line], first)
	}
}

// noteNewHistory takes a history's first row, and the oldest at a location like its own and on its line. Those are nil if there are none.
func (c *comparison) noteNewHistory(policy string, row, atLocation, onLine *cover.Row) {
	note := func(rows *Noted) { c.verdict.count(rows, c.row(row.Seq)) }
	// A policy may well gain a second location, but hardly one with the date and the sum of the first.
	unplaced := onLine != nil && c.fileOf(onLine.Seq) != c.fileOf(row.Seq) &&
		(row.Location == "" || onLine.Location == "" && onLine.Effective == row.Effective && onLine.SumInsured == row.SumInsured)
	switch {
	case unplaced:
		note(&c.verdict.Unplaced)
	case atLocation == nil:
	case atLocation.Location != row.Location:
		c.noteAlike(row.Seq, policy+"/"+row.Location, policy+"/"+atLocation.Location)
	case row.SumInsured == 0:
		if !c.inFiles(atLocation.Seq) {
			note(&c.verdict.NothingToCancel)
		}
	case isHome(row.Line) && isHome(atLocation.Line):
		note(&c.verdict.Riders)
	default:
		note(&c.verdict.OtherLine)
	}
}

// isHome holds for fire cover and for the household earthquake cover that is attached to it.
func isHome(line domain.Line) bool { return line == domain.Fire || line == domain.HouseholdQuake }

// takeSnapshot ends the histories of a policy that the snapshot lacks, on the lines that it speaks for.
func (c *comparison) takeSnapshot(policy string) {
	for history := range cover.Histories(c.policy) {
		line := history[0].Line
		if slices.ContainsFunc(history, func(row cover.Row) bool { return c.inFiles(row.Seq) }) {
			c.noteOutdated(history)
		} else if c.speaksFor(line) {
			c.endAbsent(policy, history)
		}
		if c.next != 0 {
			c.noteUnended(history)
		}
	}
}

func (c *comparison) speaksFor(line domain.Line) bool {
	return line == c.Line || c.Line == 0 && c.lines[line]
}

// endAbsent ends a history if it has cover on the snapshot's date, begun or still to begin.
func (c *comparison) endAbsent(policy string, history []cover.Row) {
	i := slices.IndexFunc(history, func(row cover.Row) bool {
		return row.Effective <= c.Snapshot && row.InForce(max(row.Start, c.Snapshot))
	})
	if i < 0 {
		return
	}
	row := &history[i]
	ending := cover.Row{Effective: c.Snapshot, Location: row.Location, Line: row.Line, Perils: row.Perils, Prefecture: row.Prefecture}
	c.verdict.mu.Lock()
	defer c.verdict.mu.Unlock()
	c.verdict.Endings = append(c.verdict.Endings, exposureOf(policy, ending))
	if row.InForce(c.Snapshot) {
		c.verdict.Ended += row.SumInsured
	}
}

// noteOutdated counts a history whose row in the snapshot does not hold on the
// snapshot's date, because the books have one dated later.
func (c *comparison) noteOutdated(history []cover.Row) {
	var listed, current *cover.Row
	for i := range history {
		row := &history[i]
		if row.Start > c.Snapshot {
			break
		}
		current = row
		if c.inFiles(row.Seq) {
			listed = row
		}
	}
	if listed == nil || listed == current {
		return
	}
	c.verdict.count(&c.verdict.Outdated, c.row(listed.Seq))
	if current.Unlisted && listed.SumInsured != 0 && (listed.Expiry == 0 || listed.Expiry > c.Snapshot) {
		c.suspect(&c.verdict.Returned, listed.Seq, listed.SumInsured)
	}
}

// insured returns the sum insured that the books hold on the snapshot's date and lines.
func (c *comparison) insured() (sum domain.Yen, err error) {
	classes, err := c.view.Exposure(c.Snapshot)
	for _, class := range classes {
		if c.speaksFor(class.Line) {
			sum += class.SumInsured
		}
	}
	return sum, err
}
