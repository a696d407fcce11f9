package projections

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

// A feed makes a commit every few seconds, for years. So the ledger's commits
// are also summed by the window of sequence numbers in which they end, at these
// widths, once a window is past and if it holds enough to be worth it.
var windowWidths = []domain.Seq{1 << 6, 1 << 9, 1 << 12, 1 << 15, 1 << 18, 1 << 21, 1 << 24}

const (
	worthRollingUp = 4
	// latestKey holds the last commit in the ledger. Unlike all else it changes, and only the fold reads it.
	latestKey = "latest"
)

func windowAccount(subject string, start, width domain.Seq) account {
	return account{subject + rollUpSuffix, kv.Number(start) + kv.Number(width)}
}

// accountsOf returns few accounts that together hold the commits ending from first to last.
func accountsOf(state kv.Store, subject string, first, last domain.Seq) (accounts []account, err error) {
	for {
		marker, err := state.Next(subject+commitsSuffix, "", kv.Number(first))
		commit := domain.Seq(kv.NumberIn(marker.Key))
		if marker.Key == "" || commit > last {
			return accounts, err
		}
		found, next := commitAccount(subject, commit), commit+1
		for _, width := range slices.Backward(windowWidths) {
			start := commit / width * width
			if start < first || start+width-1 > last {
				continue
			}
			window := windowAccount(subject, start, width)
			rolled, err := state.Next(window.bucket, window.prefix, "")
			if err != nil {
				return nil, err
			}
			if rolled.Key != "" {
				found, next = window, start+width
				break
			}
		}
		accounts, first = append(accounts, found), next
	}
}

// rollUp sums the windows that a new commit leaves behind.
func rollUp(state kv.Store, subject string, commit domain.Seq) error {
	latest, err := kv.Get(state, subject+rollUpSuffix, latestKey)
	if err != nil {
		return err
	}
	previous := domain.Seq(kv.NumberIn(latest))
	for _, width := range windowWidths {
		if start := previous / width * width; commit >= start+width {
			if err := rollUpWindow(state, subject, start, width); err != nil {
				return err
			}
		}
	}
	return state.Put(kv.Pair{Bucket: subject + rollUpSuffix, Key: latestKey, Value: kv.Number(commit)})
}

func rollUpWindow(state kv.Store, subject string, start, width domain.Seq) error {
	accounts, err := accountsOf(state, subject, start, start+width-1)
	if len(accounts) < worthRollingUp {
		return err
	}
	sum := newTally()
	for _, a := range accounts {
		for segment, err := range kv.Scan(state, a.bucket, a.prefix) {
			if err != nil {
				return err
			}
			eachPosting(segment.Value, sum.add)
		}
	}
	return state.Put(windowAccount(subject, start, width).pairs([]*tally{sum})...)
}
