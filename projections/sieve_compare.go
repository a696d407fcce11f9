package projections

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/shard"
)

// comparedRow is a row, in the books or in a file, as the sieve compares it.
type comparedRow struct {
	seq domain.Seq
	// Rows can be the same, or replace one another, only within one date and slot.
	date    domain.Date
	slot    string
	content string
	// warnIfReplaced marks a row of which it is worth a warning if its own file replaces it.
	warnIfReplaced bool
	// hasRef marks a row that counts once however often it comes.
	hasRef bool
}

// comparison does one goroutine's share of a Sieve's work.
type comparison struct {
	*Sieve
	SiftOptions
	verdict *Verdict

	// These are reused from one key or slot to the next.
	compared        []comparedRow
	policy          []cover.Row
	inBooks, inFile map[string]int
}

// compareKey decides the rows of one policy, claim or ref.
func (c *comparison) compareKey(entries []shard.Entry) {
	if len(entries) == 1 && c.Snapshot == 0 {
		return
	}
	entries = live(entries, c.seq(c.rows), c.view.voids)
	c.compared = c.compared[:0]
	switch {
	case len(entries) == 0:
	case c.subject == exposureRows:
		c.addPolicy(entries)
	case codec.IsRef(entries[0].Body):
		c.findClashes(entries)
	default:
		c.addClaim(entries)
	}
	c.compareRows(c.compared)
}

func (c *comparison) addPolicy(entries []shard.Entry) {
	for _, e := range entries {
		if !codec.IsMention(e.Body) {
			row := codec.Exposure(e.Seq, e.Body)
			c.compared = append(c.compared, comparedRow{
				seq: e.Seq, date: row.Effective, slot: row.Location, content: e.Body, warnIfReplaced: true,
			})
		}
	}
	if c.Snapshot == 0 {
		return
	}
	c.policy = appendCover(c.policy[:0], entries)
	cover.SetDates(c.policy)
	for location := range runsOf(c.policy, func(a, b cover.Row) bool { return a.Location == b.Location }) {
		if slices.ContainsFunc(location, func(row cover.Row) bool { return c.inFiles(row.Seq) }) {
			c.noteOutdated(location)
		} else {
			c.endAbsent(entries[0].Key, location)
		}
	}
}

// endAbsent ends a location that the snapshot lacks, if it has cover on the
// snapshot's date, begun or still to begin.
func (c *comparison) endAbsent(policy string, location []cover.Row) {
	for _, row := range location {
		if row.SumInsured != 0 && row.Effective <= c.Snapshot && c.Snapshot < row.End {
			ending := exposureOf(policy, cover.Row{Effective: c.Snapshot, Location: row.Location, Class: row.Class})
			c.verdict.mu.Lock()
			c.verdict.Endings = append(c.verdict.Endings, ending)
			c.verdict.mu.Unlock()
		}
	}
}

// noteOutdated counts a location whose row in the snapshot does not hold on the
// snapshot's date, because the books have one dated later.
func (c *comparison) noteOutdated(location []cover.Row) {
	var listed, current domain.Seq
	for _, row := range location {
		if row.Effective > c.Snapshot {
			break
		}
		current = row.Seq
		if c.inFiles(row.Seq) {
			listed = row.Seq
		}
	}
	if listed != 0 && listed != current {
		c.verdict.count(&c.verdict.Outdated, c.row(listed))
	}
}

// addClaim gives a payment or recovery a slot of its own, since it replaces
// nothing. A reserve or a closing replaces the estimate of its line.
func (c *comparison) addClaim(entries []shard.Entry) {
	for _, e := range entries {
		row, content := codec.Claim(e.Seq, e.Body), codec.Fingerprint(e.Body)
		slot := content
		if row.Kind == event.Reserve || row.Kind == event.Close {
			slot = row.Line.String()
		}
		c.compared = append(c.compared, comparedRow{
			seq: e.Seq, date: row.Effective, slot: slot, content: content, hasRef: codec.HasRef(e.Body),
		})
	}
}

// findClashes notes the rows that use a ref for something else than its first row did.
func (c *comparison) findClashes(entries []shard.Entry) {
	first := entries[0]
	for _, e := range entries[1:] {
		if !c.inFiles(e.Seq) || e.Body == first.Body {
			continue
		}
		clash := Clash{Row: c.row(e.Seq), Seq: first.Seq}
		if c.inFiles(first.Seq) {
			clash.Seq, clash.EarlierRow = 0, c.row(first.Seq)
		}
		c.verdict.mu.Lock()
		c.verdict.Clashes = append(c.verdict.Clashes, clash)
		c.verdict.mu.Unlock()
	}
}

func (c *comparison) compareRows(rows []comparedRow) {
	slices.SortFunc(rows, func(a, b comparedRow) int {
		return cmp.Or(cmp.Compare(a.date, b.date), strings.Compare(a.slot, b.slot), cmp.Compare(a.seq, b.seq))
	})
	for slot := range runsOf(rows, func(a, b comparedRow) bool { return a.date == b.date && a.slot == b.slot }) {
		if len(slot) > 1 && c.inFiles(slot[len(slot)-1].seq) {
			c.compareSlot(slot)
		}
	}
}

// compareSlot decides the rows of one date and slot: first those in the books, and
// then each file's. inBooks counts the rows of each content that the books have or
// are to gain, inFile those of the file so far, and current is the one that stands.
func (c *comparison) compareSlot(rows []comparedRow) {
	clear(c.inBooks)
	current := ""
	for file := range runsOf(rows, func(a, b comparedRow) bool { return c.fileOf(a.seq) == c.fileOf(b.seq) }) {
		clear(c.inFile)
		for i, r := range file {
			c.inFile[r.content]++
			last := i == len(file)-1
			mustPrevail := last && r.content != current
			held := !c.Force && !mustPrevail && c.inFile[r.content] <= c.inBooks[r.content]
			if r.hasRef {
				held = c.inBooks[r.content] > 0
			}
			switch {
			case !c.inFiles(r.seq):
			case held:
				c.verdict.markHeld(c.row(r.seq))
				continue
			case r.warnIfReplaced && !last:
				c.verdict.count(&c.verdict.Replaced, c.row(r.seq))
			}
			c.inBooks[r.content]++
			current = r.content
		}
	}
}

// runsOf yields the runs of neighbouring items that go together with the first of their run.
func runsOf[T any](items []T, together func(a, b T) bool) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for rest := items; len(rest) > 0; {
			n := 1
			for n < len(rest) && together(rest[0], rest[n]) {
				n++
			}
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}
