package projections

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/shard"
)

// comparedRow is a row, in the books or in a file, as the sieve compares it.
type comparedRow struct {
	seq     domain.Seq
	slot    slot
	content string
}

// slot is what a row replaces. Rows can be the same only within one. A setting's has only a name.
type slot struct {
	name             string
	line             domain.Line
	effective, start domain.Date
}

// comparison does one goroutine's share of a Sieve's work.
type comparison struct {
	*Sieve
	SiftOptions
	verdict *Verdict
	// key is the policy or claim in hand.
	key      string
	reexport reexport

	// These are reused from one key or slot to the next.
	compared        []comparedRow
	policy          []cover.Row
	claim           []claims.Row
	estimates       []*claims.Row
	sifter          claims.Sifter
	inBooks, inFile map[string]int
}

// compareAlike decides the rows of the policies or claims whose ids are alike. There is nearly always only one.
func (c *comparison) compareAlike(entries []shard.Entry) {
	if len(entries) == 1 && c.Snapshot == 0 {
		return
	}
	entries = live(entries, c.seq(c.rows), c.view.voids)
	if c.subject == exposureRows {
		entries = slices.DeleteFunc(entries, func(e shard.Entry) bool { return codec.IsMention(e.Body) })
	}
	if len(entries) == 0 {
		return
	}
	oldest := entries[0].Key
	if slices.ContainsFunc(entries, func(e shard.Entry) bool { return e.Key != oldest }) {
		slices.SortStableFunc(entries, func(a, b shard.Entry) int { return strings.Compare(a.Key, b.Key) })
	}
	for key := range runsOf(entries, func(a, b shard.Entry) bool { return a.Key == b.Key }) {
		if key[0].Key != oldest && c.inFiles(key[0].Seq) {
			c.noteAlike(key[0].Seq, key[0].Key, oldest)
		}
		c.key = key[0].Key
		if c.subject == exposureRows {
			c.comparePolicy(key)
		} else {
			c.compareClaim(key)
		}
	}
}

func (c *comparison) noteAlike(seq domain.Seq, id, other string) {
	c.verdict.mu.Lock()
	defer c.verdict.mu.Unlock()
	c.verdict.Alike.add(c.row(seq))
	if c.verdict.Alike.First == c.row(seq) {
		c.verdict.AlikeIDs = [2]string{strings.Clone(id), strings.Clone(other)}
	}
}

func (c *comparison) compareClaim(entries []shard.Entry) {
	c.claim = appendClaimRows(c.claim[:0], entries)
	for i := range c.claim {
		if row := &c.claim[i]; c.inFiles(row.Seq) {
			file := c.describedAt(row.Seq)
			row.File.NewestFirst, row.File.Fed = file.NewestFirst, file.Fed
		}
	}
	c.sifter.Sift(c.claim, c.seq(0))
	c.noteDisplaced()
	if !c.Force && !c.inFiles(entries[0].Seq) {
		c.noteSwaps()
	}
}

func (c *comparison) noteClaim(seq domain.Seq, outcome claims.Outcome, other domain.Seq) {
	row := c.row(seq)
	switch outcome {
	case claims.Held:
		c.verdict.markHeld(row)
		return
	case claims.Repeated:
		c.verdict.markRepeats(row)
		return
	}
	c.verdict.mu.Lock()
	defer c.verdict.mu.Unlock()
	switch {
	case outcome != claims.Clashes:
		if c.verdict.Claims[outcome] == nil {
			c.verdict.Claims[outcome] = new(Noted)
		}
		c.verdict.Claims[outcome].add(row)
	case c.inFiles(other):
		c.verdict.Clashes = append(c.verdict.Clashes, Clash{Row: row, EarlierRow: c.row(other)})
	default:
		c.verdict.Clashes = append(c.verdict.Clashes, Clash{Row: row, Seq: other})
	}
}

func (c *comparison) compareRows(rows []comparedRow) {
	slices.SortFunc(rows, func(a, b comparedRow) int {
		return cmp.Or(cmp.Compare(a.slot.effective, b.slot.effective), cmp.Compare(a.slot.start, b.slot.start),
			cmp.Compare(a.slot.line, b.slot.line), strings.Compare(a.slot.name, b.slot.name), cmp.Compare(a.seq, b.seq))
	})
	for slot := range runsOf(rows, func(a, b comparedRow) bool { return a.slot == b.slot }) {
		if len(slot) > 1 && c.inFiles(slot[len(slot)-1].seq) {
			c.compareSlot(slot)
		}
	}
}

// compareSlot decides the rows of one slot: first those in the books, and
// then each file's. inBooks counts the rows of each content that the books have or
// are to gain, inFile those of the file so far, and current is the one that stands.
func (c *comparison) compareSlot(rows []comparedRow) {
	if len(rows) == 2 && !c.Force && !c.inFiles(rows[0].seq) && rows[0].content == rows[1].content { // as when a file comes again
		c.verdict.markHeld(c.row(rows[1].seq))
		return
	}
	clear(c.inBooks)
	current := ""
	for file := range runsOf(rows, func(a, b comparedRow) bool { return c.fileOf(a.seq) == c.fileOf(b.seq) }) {
		clear(c.inFile)
		for i, r := range file {
			c.inFile[r.content]++
			last := i == len(file)-1
			mustPrevail := last && r.content != current
			held := !c.Force && !mustPrevail && c.inFile[r.content] <= c.inBooks[r.content]
			switch {
			case !c.inFiles(r.seq):
			case held:
				c.verdict.markHeld(c.row(r.seq))
				continue
			case !last:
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
