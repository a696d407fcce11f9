package projections

import (
	"encoding/json"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/kept"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store/kv"
)

// Kept returns the place of the answers that rest on nothing dated after a day. For 0, they rest on their question alone.
//
// Their stamp is the last commit to bear on the day in each fold, the claims' lots up to it, and the feeds' missing
// messages. Books that never were, whether blended or supposed, keep no answer that their own inputs bear on.
func (v *View) Kept(through domain.Date) (kept.Place, error) {
	place := kept.Place{Store: v.memory.answers, KnownAt: v.recorded()}
	if through == 0 {
		return place, nil
	}
	if v.sums != nil {
		return kept.Place{}, nil
	}
	commits, inLog, err := v.lastCommits(through)
	if err != nil || !inLog {
		return kept.Place{}, err
	}
	place.Inputs = commits
	if through == never { // every row is among those commits
		return place, nil
	}
	lots, err := once(&v.read.stamps, state.LotsBucket, func() (lotDigests, error) { return kept.Ask(v, digestsOfLots{}) })
	if err != nil {
		return kept.Place{}, err
	}
	missing, err := once(&v.read.stamps, refusalBucket, v.missingText)
	place.Inputs += lots.through(through) + string(missing)
	return place, err
}

// recorded returns the last event that the view knows, and that is truly in the log.
func (v *View) recorded() domain.Seq {
	if len(v.supposed) > 0 {
		return min(v.supposed[0].after, v.KnownAt())
	}
	return v.KnownAt()
}

// lastCommits returns, for each fold, the last commit that bears on a date, and whether all are truly in the log.
func (v *View) lastCommits(on domain.Date) (commits string, inLog bool, _ error) {
	inLog = true
	// An older method's reading of a row moves nothing before the row's date, so today's folds speak for it.
	for _, fold := range []string{journalBucket, exposureRows.name, claimRows.name} {
		all, err := v.bearings(fold)
		if err != nil {
			return "", false, err
		}
		commits += kv.Number(all.last(on))
		inLog = inLog && all.last(on) <= v.recorded()
	}
	return commits, inLog, nil
}

func (v *View) missingText() ([]byte, error) {
	missing, err := v.MissingMessages()
	if err != nil {
		return nil, err
	}
	return json.Marshal(missing)
}
