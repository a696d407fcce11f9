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
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/shard"
	"github.com/isewan/isewan/store/kv"
)

// Sieve finds which rows of an import the books already hold, so that importing
// again is safe. Rows are numbered from 0 in the order added, over all files.
//
// The new rows are entered into a scratch copy of the shards, numbered as if they
// followed the log. Each policy's or claim's rows, old and new, then come back
// together. A claim's are left to claims.Sifter. The rest are compared by date and by
// slot: a slot is what a row replaces, such as a location's cover on one line. A row is
// held if the books have at least as many like it as its file has had so far. But the last
// row of a file in a slot must stand, so it is recorded unless it already does: importing
// A, then B, then A again gives A.
type Sieve struct {
	view    *View
	scratch *kv.Scratch
	subject *subject // nil for settings
	writer  *shard.Writer
	body    []byte

	// later holds the imports that are snapshots of later dates, and next the first of those dates.
	later map[domain.Seq]bool
	next  domain.Date

	settings []comparedRow
	ofType   event.Type
	rows     int64
	files    []domain.Seq // where each begins
	// described holds what is known of each file once it has been read.
	described []describedFile
	// lines marks those that the exposures added are on.
	lines [256]bool
	claimDates
}

type describedFile struct {
	codec.File
	hasUnread bool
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
func (s *Sieve) NextFile() {
	s.files = append(s.files, s.seq(s.rows))
	s.described = append(s.described, describedFile{File: codec.File{Seq: s.seq(s.rows)}})
}

// DescribeFile gives the header of the file last started, and says whether the file had columns that were not read.
func (s *Sieve) DescribeFile(header *event.Import, hasUnread bool) {
	last := &s.described[len(s.described)-1]
	*last = describedFile{codec.FileOf(last.Seq, header), hasUnread}
}

// describedAt returns the file of a row that was added.
func (s *Sieve) describedAt(seq domain.Seq) *describedFile { return &s.described[s.fileOf(seq)-1] }

func (s *Sieve) hasUnread(f claims.File) bool { return s.describedAt(f.Seq).hasUnread }

// Add takes the next row, which the caller may then reuse.
func (s *Sieve) Add(row event.Row) error {
	if len(s.files) == 0 {
		s.NextFile()
	}
	seq := s.seq(s.rows)
	s.rows++
	if e, ok := row.(*event.Exposure); ok {
		s.lines[e.Line] = true
	}
	if c, ok := row.(*event.Claim); ok {
		s.note(c)
	}
	if s.subject != nil {
		return s.subject.enter(s.writer, seq, codec.File{Seq: s.files[len(s.files)-1]}, row, s.body)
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
	s.settings = append(s.settings, comparedRow{seq: seq, slot: slot{name: setting.Slot()}, content: string(text)})
	return err
}

// SiftOptions varies what Sift does.
type SiftOptions struct {
	// Force takes every row as new, except that a ref counts only once.
	Force bool
	// Snapshot is a date on which the rows are all the exposures there are, on Line or else on the lines that they hold.
	Snapshot domain.Date
	Line     domain.Line
}

// Verdict is what a Sieve found.
type Verdict struct {
	held, repeats []atomic.Uint64

	mu sync.Mutex
	// Clashes are claims whose ref was used before, on that claim and in that fiscal year, for something else, by row.
	Clashes []Clash
	// Replaced are the rows that a later row of the same file replaces on the same date.
	Replaced Noted
	// Outdated are the rows of a snapshot that the books replace before its date.
	Outdated Noted
	// Endings end the cover that a snapshot lacks, in order of policy, location and line.
	Endings []event.Exposure
	// Ended is the sum insured that they end, out of Insured on the snapshot's lines and date.
	Ended, Insured domain.Yen
	// Riders are the exposures that give a location both fire and household earthquake cover. OtherLine
	// are those that give it any other second line, and NothingToCancel those that cancel a line that it never had.
	Riders, OtherLine, NothingToCancel Noted
	// Unplaced are the exposures that name no location where the books do, or the other way round.
	Unplaced Noted
	// Restated are the exposures that give a held row's date another sum insured, with the sum of the differences.
	// Those of a snapshot count only if they are dated before it.
	Restated Suspects
	// Itemised are the first locations of cover that is held without one, and Returned the rows of a snapshot that an earlier one ended.
	Itemised, Returned Suspects
	// Early are the renewals that cut a term short for want of an inception. Late are those booked after a quarter-end, by that date.
	Early Suspects
	Late  map[domain.Date]*Suspects
	// Reexported are the new payments and recoveries that seem to correct held ones.
	Reexported Suspects
	// Displaced are the reserves that replace one for another coverage, property or accident, with the amount replaced.
	Displaced Suspects
	// OtherPerils are the exposures that replace running cover with cover of none of its perils. OpenEnded are those
	// that have no expiry, and follow a row that had one.
	OtherPerils, OpenEnded Noted
	// Unended are the new policies of a snapshot that a later one, imported first, would have ended.
	Unended Noted
	// unended counts the candidates by line, and listedLater marks the lines that a later snapshot spoke for.
	unended     [256]Noted
	listedLater [256]atomic.Bool
	// Claims counts the claim rows of each outcome that is worth telling.
	Claims map[claims.Outcome]*Noted
	// Alike are the rows that bring a new id which is like another but for zeros or width. AlikeIDs has both, for the first such row.
	Alike    Noted
	AlikeIDs [2]string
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

// Repeats reports whether a claim's row is to be recorded as repeating a movement that the books hold.
func (v *Verdict) Repeats(row int64) bool { return v.repeats[row/64].Load()&(1<<(row%64)) != 0 }

func (v *Verdict) markRepeats(row int64) { v.repeats[row/64].Or(1 << (row % 64)) }

func (v *Verdict) count(rows *Noted, row int64) {
	v.mu.Lock()
	defer v.mu.Unlock()
	rows.add(row)
}

func (rows *Noted) add(row int64) {
	if rows.Count == 0 || row < rows.First {
		rows.First = row
	}
	rows.Count++
}

// Sift compares the rows added with the books.
func (s *Sieve) Sift(options SiftOptions) (*Verdict, error) {
	words := s.rows/64 + 1
	verdict := &Verdict{held: make([]atomic.Uint64, words), repeats: make([]atomic.Uint64, words), Claims: map[claims.Outcome]*Noted{}}
	if err := s.findLater(options.Snapshot); err != nil {
		return nil, err
	}
	verdict.Late = map[domain.Date]*Suspects{}
	var workers []*comparison
	newComparison := func() *comparison {
		c := &comparison{Sieve: s, SiftOptions: options, verdict: verdict, inBooks: map[string]int{}, inFile: map[string]int{}}
		c.sifter = claims.Sifter{Force: options.Force, Say: c.noteClaim, HasUnread: s.hasUnread}
		c.reexport.repeated = map[domain.Seq]int{}
		workers = append(workers, c)
		return c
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
	query := shard.Query{State: s.scratch, Bucket: s.subject.name, UpTo: s.seq(s.rows), Alike: true}
	if options.Snapshot == 0 { // a snapshot also speaks of the policies that it lacks
		query.Shards, query.Since = &s.writer.Touched, s.seq(0)
	}
	err := query.EachKey(s.view.ctx, func() func([]shard.Entry) { return newComparison().compareAlike })
	if err == nil && options.Snapshot != 0 {
		verdict.Insured, err = newComparison().insured()
		verdict.gatherUnended()
	}
	s.gatherSwaps(workers, &verdict.Reexported)
	slices.SortFunc(verdict.Clashes, func(a, b Clash) int { return cmp.Compare(a.Row, b.Row) })
	slices.SortFunc(verdict.Endings, func(a, b event.Exposure) int {
		return cmp.Or(strings.Compare(a.Policy, b.Policy), strings.Compare(a.Location, b.Location), cmp.Compare(a.Line, b.Line))
	})
	return verdict, err
}
