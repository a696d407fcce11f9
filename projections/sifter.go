package projections

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// candidate is a row, stored or new, as the sieve compares it.
type candidate struct {
	seq domain.Seq
	// Rows can be the same, or replace one another, only within one date and slot.
	date    domain.Date
	slot    string
	content string
	// replaces marks a row of which it is worth a warning if its own file replaces it.
	replaces bool
	// once marks a row with a ref, which counts once however often it comes.
	once bool
}

// sifter does one goroutine's share of a Sieve's work.
type sifter struct {
	*Sieve
	SiftOptions
	verdict *Verdict

	candidates      []candidate
	policy          policy
	inBooks, inFile map[string]int
}

// key sifts the entries of one policy, claim or ref.
func (s *sifter) key(entries []entry) {
	if len(entries) == 1 && s.Snapshot == 0 {
		return
	}
	if entries = live(entries, s.seq(s.rows), s.view.voids); len(entries) == 0 {
		return
	}
	s.candidates = s.candidates[:0]
	switch {
	case s.subject == &exposures:
		s.exposures(entries)
	case isRef(entries[0]):
		s.ref(entries)
	default:
		s.claim(entries)
	}
	s.sift(s.candidates)
}

func (s *sifter) exposures(entries []entry) {
	var v version
	for _, e := range entries {
		if v.read(e); v.cell != mentionCell {
			s.candidates = append(s.candidates, candidate{seq: e.seq, date: v.effective, slot: v.location, content: e.body, replaces: true})
		}
	}
	if s.Snapshot != 0 {
		s.endAbsent(entries)
	}
}

// endAbsent ends each location that has cover on the snapshot's date, begun or
// still to begin, and no row in the files.
func (s *sifter) endAbsent(entries []entry) {
	s.policy.read(entries)
	for rest := s.policy.versions; len(rest) > 0; {
		n := leading(rest, func(a, b version) bool { return a.location == b.location })
		versions := rest[:n]
		if rest = rest[n:]; slices.ContainsFunc(versions, func(v version) bool { return v.seq >= s.seq(0) }) {
			s.noteOutdated(versions)
			continue
		}
		for _, v := range versions {
			if v.sumInsured != 0 && v.effective <= s.Snapshot && s.Snapshot < v.end {
				ending := v.exposure(entries[0].key)
				ending.Effective, ending.Inception, ending.SumInsured = s.Snapshot, 0, 0
				s.verdict.mu.Lock()
				s.verdict.Endings = append(s.verdict.Endings, ending)
				s.verdict.mu.Unlock()
			}
		}
	}
}

// noteOutdated counts a location whose row in the snapshot does not hold on the
// snapshot's date, because the books have one dated later.
func (s *sifter) noteOutdated(versions []version) {
	var listed, current domain.Seq
	for _, v := range versions {
		if v.effective > s.Snapshot {
			break
		}
		if current = v.seq; v.seq >= s.seq(0) {
			listed = v.seq
		}
	}
	if listed != 0 && listed != current {
		s.verdict.count(&s.verdict.Outdated, s.row(listed))
	}
}

func (s *sifter) claim(entries []entry) {
	for _, e := range entries {
		m := readMovement(e)
		c := candidate{seq: m.seq, date: m.effective, slot: m.fingerprint, content: m.fingerprint, once: m.hasRef}
		if m.kind == event.Reserve || m.kind == event.Close {
			c.slot = m.cell[:min(1, len(m.cell))] // the estimate of its line
		}
		s.candidates = append(s.candidates, c)
	}
}

func (s *sifter) ref(entries []entry) {
	first := entries[0]
	for _, e := range entries[1:] {
		if e.seq < s.seq(0) || e.body == first.body {
			continue
		}
		clash := Clash{Row: s.row(e.seq), Seq: first.seq}
		if first.seq >= s.seq(0) {
			clash.Seq, clash.EarlierRow = 0, s.row(first.seq)
		}
		s.verdict.mu.Lock()
		s.verdict.Clashes = append(s.verdict.Clashes, clash)
		s.verdict.mu.Unlock()
	}
}

func (s *sifter) sift(candidates []candidate) {
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.date, b.date), strings.Compare(a.slot, b.slot), cmp.Compare(a.seq, b.seq))
	})
	for len(candidates) > 0 {
		n := leading(candidates, func(a, b candidate) bool { return a.date == b.date && a.slot == b.slot })
		if n > 1 && candidates[n-1].seq >= s.seq(0) {
			s.slot(candidates[:n])
		}
		candidates = candidates[n:]
	}
}

// slot decides the rows of one date and slot: first those in the books, then each file's.
func (s *sifter) slot(rows []candidate) {
	clear(s.inBooks)
	current := ""
	for len(rows) > 0 {
		n := leading(rows, func(a, b candidate) bool { return s.fileOf(a.seq) == s.fileOf(b.seq) })
		clear(s.inFile)
		for i, c := range rows[:n] {
			s.inFile[c.content]++
			lastWord := i == n-1 && c.content != current
			held := !s.Force && !lastWord && s.inFile[c.content] <= s.inBooks[c.content]
			if c.once {
				held = s.inBooks[c.content] > 0
			}
			if row := s.row(c.seq); held && row >= 0 {
				s.verdict.held[row/64].Or(1 << (row % 64))
				continue
			} else if row >= 0 && c.replaces && i < n-1 {
				s.verdict.count(&s.verdict.Replaced, row)
			}
			s.inBooks[c.content]++
			current = c.content
		}
		rows = rows[n:]
	}
}

// fileOf returns the number of a row's file, counted from 1, or 0 for the books.
func (s *sifter) fileOf(seq domain.Seq) int {
	n, _ := slices.BinarySearch(s.files, seq+1)
	return n
}

func (v *Verdict) count(rows *Noted, row int64) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if rows.Count++; rows.Count == 1 || row < rows.First {
		rows.First = row
	}
}

// leading counts the items at the front that go together with the first.
func leading[T any](items []T, together func(a, b T) bool) int {
	n := 1
	for n < len(items) && together(items[0], items[n]) {
		n++
	}
	return n
}
