package ledger

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store/kv"
)

// A feed makes a commit every few seconds, for years, and reading an account for
// each would be slow. So sequence numbers are divided into aligned windows, each
// eight times as wide as the last. Once a window is past, the commits that end in it
// are summed into one account, if there are enough of them. As in a segment tree, any
// range of commits is then covered by a few windows of each width and a few single commits.
var windowWidths = []domain.Seq{1 << 6, 1 << 9, 1 << 12, 1 << 15, 1 << 18, 1 << 21, 1 << 24}

const (
	worthRollingUp = 4
	// latestKey holds the last commit in the ledger. Unlike all else it changes, and only Post reads it.
	latestKey = "latest"
)

func (l Ledger) windowAccount(start, width domain.Seq) account {
	return account{l.State, l.Subject + state.RollUpsSuffix, kv.Number(start) + kv.Number(width)}
}

// accounts returns few accounts that together hold the commits ending from first to last.
// For each commit not yet covered, it takes the widest roll-up that lies within the range.
func (l Ledger) accounts(first, last domain.Seq) (accounts []account, err error) {
	for {
		marker, err := l.State.Next(l.Subject+state.CommitsSuffix, "", kv.Number(first))
		commit := domain.Seq(kv.NumberIn(marker.Key))
		if marker.Key == "" || commit > last {
			return accounts, err
		}
		found, next := l.commitAccount(commit), commit+1
		for _, width := range slices.Backward(windowWidths) {
			start := commit / width * width
			if start < first || start+width-1 > last {
				continue
			}
			window := l.windowAccount(start, width)
			rolled, err := l.State.Next(window.bucket, window.prefix, "")
			if err != nil {
				return nil, err
			}
			if rolled.Key != "" {
				found, next = window, start+width
				break
			}
		}
		accounts = append(accounts, found)
		first = next
	}
}

// rollUp sums the windows that a new commit leaves behind. It takes the narrowest
// first, so that a wide one is made from the narrower ones.
func (l Ledger) rollUp(commit domain.Seq) error {
	bucket := l.Subject + state.RollUpsSuffix
	latest, err := kv.Get(l.State, bucket, latestKey)
	if err != nil {
		return err
	}
	previous := domain.Seq(kv.NumberIn(latest))
	for _, width := range windowWidths {
		if start := previous / width * width; commit >= start+width {
			if err := l.rollUpWindow(start, width); err != nil {
				return err
			}
		}
	}
	return l.State.Put(kv.Pair{Bucket: bucket, Key: latestKey, Value: kv.Number(commit)})
}

func (l Ledger) rollUpWindow(start, width domain.Seq) error {
	accounts, err := l.accounts(start, start+width-1)
	if len(accounts) < worthRollingUp {
		return err
	}
	sum := NewTally()
	for _, a := range accounts {
		for m, err := range a.moves {
			if err != nil {
				return err
			}
			sum.Add(m)
		}
	}
	return l.State.Put(l.windowAccount(start, width).segments([]*Tally{sum})...)
}
