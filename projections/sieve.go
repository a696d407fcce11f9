package projections

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/shard"
	"github.com/isewan/isewan/store/kv"
)

// Sieve finds which rows of an import the books already hold, so that importing
// again is safe. Rows are numbered from 0 in the order added, over all files.
//
// The new rows are entered into a scratch copy of the shards, numbered as if they
// followed the log. Each policy's or claim's rows, old and new, then come back
// together, and are compared by date and by slot: a slot is what a row replaces, such
// as a location's cover or a line's estimate. A row is held if the books have at least
// as many like it as its file has had so far. So two identical payments in a file are
// both recorded, and neither is when the file is imported again. But the last row of a
// file in a slot must stand, so it is recorded unless it already does: importing A,
// then B, then A again gives A.
type Sieve struct {
	view    *View
	scratch *kv.Scratch
	subject *subject // nil for settings
	writer  *shard.Writer
	body    []byte

	settings []comparedRow
	ofType   event.Type
	rows     int64
	files    []domain.Seq // where each begins
}

// NewSieve returns a sieve for rows of one kind. v must be the latest view, and
// stay so until Close.
func (v *View) NewSieve(kind event.Kind) *Sieve {
	s := &Sieve{view: v, scratch: kv.NewScratch(v.state), body: make([]byte, 0, 256)}
	s.subject = map[event.Kind]*subject{event.Exposures: exposureRows, event.Claims: claimRows}[kind]
	if s.subject != nil {
		s.writer = &shard.Writer{State: s.scratch, Bucket: s.subject.name}
	}
	return s
}

// Close discards the sieve's working.
func (s *Sieve) Close() { s.scratch.Close() }

// seq is where a row would stand if all were appended to the log.
func (s *Sieve) seq(row int64) domain.Seq { return s.view.KnownAt() + 1 + domain.Seq(row) }

func (s *Sieve) row(seq domain.Seq) int64 { return int64(seq - s.seq(0)) }

// inFiles tells a row that was added from one that is in the books.
func (s *Sieve) inFiles(seq domain.Seq) bool { return s.row(seq) >= 0 }

// fileOf returns the number of a row's file, counted from 1, or 0 for the books.
func (s *Sieve) fileOf(seq domain.Seq) int {
	n, _ := slices.BinarySearch(s.files, seq+1)
	return n
}

// NextFile starts a file.
func (s *Sieve) NextFile() { s.files = append(s.files, s.seq(s.rows)) }

// Add takes the next row, which the caller may then reuse.
func (s *Sieve) Add(row event.Row) error {
	seq := s.seq(s.rows)
	s.rows++
	if s.subject != nil {
		return s.subject.enter(s.writer, seq, row, s.body)
	}
	s.ofType = row.Type()
	return s.addSetting(seq, row)
}

func (s *Sieve) addSetting(seq domain.Seq, e event.Event) error {
	setting, ok := e.(event.Setting)
	if !ok {
		return fmt.Errorf("%s is not a setting", e.Type())
	}
	// Where a row stood in its file is no part of what it says.
	text, err := json.Marshal(setting)
	text = bytes.TrimPrefix(text[min(1, len(text)):], fmt.Appendf(nil, `"row":%d,`, setting.RowNumber()))
	s.settings = append(s.settings, comparedRow{seq: seq, slot: setting.Slot(), content: string(text), warnIfReplaced: true})
	return err
}

// SiftOptions varies what Sift does.
type SiftOptions struct {
	// Force takes every row as new, except that a ref counts only once.
	Force bool
	// Snapshot is a date on which the rows are all the exposures there are.
	Snapshot domain.Date
}

// Verdict is what a Sieve found.
type Verdict struct {
	held []atomic.Uint64

	mu sync.Mutex
	// Clashes are claims whose ref was used before for something else, by row.
	Clashes []Clash
	// Replaced are the rows that a later row of the same file replaces on the same date.
	Replaced Noted
	// Outdated are the rows of a snapshot that the books replace before its date.
	Outdated Noted
	// Endings end the cover that a snapshot lacks, in order of policy and location.
	Endings []event.Exposure
}

// Noted counts some rows, and gives the first of them.
type Noted struct{ Count, First int64 }

// Clash is a row whose ref belongs to the event at Seq or, if that is 0, to EarlierRow.
type Clash struct {
	Row, EarlierRow int64
	Seq             domain.Seq
}

// Held reports whether the books already hold a row.
func (v *Verdict) Held(row int64) bool { return v.held[row/64].Load()&(1<<(row%64)) != 0 }

func (v *Verdict) markHeld(row int64) { v.held[row/64].Or(1 << (row % 64)) }

func (v *Verdict) count(rows *Noted, row int64) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if rows.Count == 0 || row < rows.First {
		rows.First = row
	}
	rows.Count++
}

// Sift compares the rows added with the books.
func (s *Sieve) Sift(options SiftOptions) (*Verdict, error) {
	verdict := &Verdict{held: make([]atomic.Uint64, s.rows/64+1)}
	newComparison := func() *comparison {
		return &comparison{Sieve: s, SiftOptions: options, verdict: verdict, inBooks: map[string]int{}, inFile: map[string]int{}}
	}
	if s.subject == nil {
		stored, err := s.view.journal(s.ofType)
		for _, r := range stored {
			if err == nil && !s.view.voids.cover(r.Seq) {
				err = s.addSetting(r.Seq, r.Event)
			}
		}
		newComparison().compareRows(s.settings)
		return verdict, err
	}
	if err := s.writer.Flush(); err != nil {
		return nil, err
	}
	query := shard.Query{State: s.scratch, Bucket: s.subject.name, UpTo: s.seq(s.rows)}
	if options.Snapshot == 0 { // a snapshot also speaks of the policies that it lacks
		query.Shards, query.Since = &s.writer.Touched, s.seq(0)
	}
	err := query.EachKey(s.view.ctx, func() func([]shard.Entry) { return newComparison().compareKey })
	slices.SortFunc(verdict.Clashes, func(a, b Clash) int { return cmp.Compare(a.Row, b.Row) })
	slices.SortFunc(verdict.Endings, func(a, b event.Exposure) int {
		return cmp.Or(strings.Compare(a.Policy, b.Policy), strings.Compare(a.Location, b.Location))
	})
	return verdict, err
}
