// Package ledger stores running totals, so that they can be read for any date as
// known after any commit. It knows nothing of what they count.
//
// Totals are kept by cell, which is a class of cover or of claims. Each commit has
// an account that says how it moved each cell on each date, back-dated moves
// included. The totals on a date are the sum of the accounts of the commits known,
// each up to that date. An account is cut by date into segments, which open with
// its totals so far. So reading one costs a single short segment, however many rows
// the commit had. Runs of small commits are also rolled up, and read as one account.
//
// An account is keyed by sequence number and never changed, so readers need no lock.
package ledger

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store/kv"
)

// Amounts are the columns of a cell, to which package codec gives their meanings. They
// may wrap in passing: imports are limited so that every true total fits. A struct
// travels in registers, as an array would not.
type Amounts struct{ A, B, C int64 }

func (a *Amounts) add(other Amounts) {
	a.A += other.A
	a.B += other.B
	a.C += other.C
}

// Move is a change in the amounts of one cell from a date, owed to one event.
type Move struct {
	Seq    domain.Seq
	Date   domain.Date
	Cell   string
	Change Amounts
}

// Totals holds the amounts of each cell in which any is not nil.
type Totals map[string]Amounts

// Add adds to a cell.
func (t Totals) Add(cell string, change Amounts) {
	change.add(t[cell])
	t[cell] = change
	if change == (Amounts{}) {
		delete(t, cell)
	}
}

// Cells returns the cells in order.
func (t Totals) Cells() []string { return slices.Sorted(maps.Keys(t)) }

// Ledger is the accounts of one subject. A commit is known by its last event.
type Ledger struct {
	State   kv.Store
	Subject string
}

func (l Ledger) commitAccount(commit domain.Seq) account {
	return account{l.State, l.Subject + state.LedgerSuffix, kv.Number(commit)}
}

// Post stores what the commit of the events from first to last moved.
func (l Ledger) Post(first, last domain.Seq, tallies ...*Tally) error {
	if err := l.rollUp(last); err != nil {
		return err
	}
	marker := kv.Pair{Bucket: l.Subject + state.CommitsSuffix, Key: kv.Number(last), Value: kv.Number(first)}
	return l.State.Put(append(l.commitAccount(last).segments(tallies), marker)...)
}

// Posted reports whether an event is in a commit that was posted.
func (l Ledger) Posted(seq domain.Seq) (bool, error) {
	marker, err := l.State.Next(l.Subject+state.CommitsSuffix, "", kv.Number(seq))
	return marker.Key != "" && domain.Seq(kv.NumberIn(marker.Value)) <= seq, err
}

// Totals returns what the commits that end from first to last add up to on a date.
func (l Ledger) Totals(first, last domain.Seq, on domain.Date) (Totals, error) {
	accounts, err := l.accounts(first, last)
	if err != nil {
		return nil, err
	}
	totals := Totals{}
	for _, a := range accounts {
		if err := a.addTo(totals, on); err != nil {
			return nil, err
		}
	}
	return totals, nil
}

// Moves yields a commit's net move of each cell on each date.
func (l Ledger) Moves(commit domain.Seq) iter.Seq2[Move, error] { return l.commitAccount(commit).moves }

// Span returns the first and last dates on which a commit moves any cell. They are 0 if it moves none.
func (l Ledger) Span(commit domain.Seq) (first, last domain.Date, _ error) {
	for m, err := range l.Moves(commit) {
		if err != nil {
			return 0, 0, err
		}
		first, last = cmp.Or(first, m.Date), m.Date
	}
	return first, last, nil
}
