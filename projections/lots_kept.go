package projections

import (
	"crypto/sha256"
	"hash"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/internal/kept"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store/kv"
)

// Sorting claims into lots reads every claim, and so takes a second for each million. The latest lots are therefore
// kept in the state, after the point of the log at which they were made and a stamp of the treaties, disasters and
// voids. A later view with the same stamp revises them for the rows that have come since. Any other makes its own.
const (
	lotsKey    = "latest"
	stampBytes = sha256.Size
)

// Reinsured is a view's treaties, and its claims ready to go through them.
type Reinsured struct {
	Treaties []Recorded[*event.Treaty]
	*reinsurance.Claims
}

// Reinsured returns nil if the view has no treaties.
func (v *View) Reinsured() (*Reinsured, error) {
	terms, err := v.outward()
	if terms == nil || err != nil {
		return nil, err
	}
	lots, err := v.lotsWithin(terms)
	return &Reinsured{terms.treaties, terms.Claims(lots)}, err
}

// outward is the treaties, laid over the disasters.
type outward struct {
	*reinsurance.Actual
	treaties []Recorded[*event.Treaty]
	// stamp differs if they do, or the voids.
	stamp string
}

// outward returns nil if there are no treaties.
func (v *View) outward() (*outward, error) {
	treaties, err := All[event.Treaty](v)
	if len(treaties) == 0 || err != nil {
		return nil, err
	}
	disasters, err := All[event.Disaster](v)
	if err != nil {
		return nil, err
	}
	treaties = Current(treaties)
	var made strings.Builder
	terms := eventsOf(treaties, &made)
	for _, t := range terms {
		made.WriteString(kv.Number(t.Expiry)) // a Blender may have taken it off
	}
	eventsOf(v.voids, &made)
	actual, err := reinsurance.NewActual(terms, eventsOf(Current(disasters), &made))
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256([]byte(made.String()))
	return &outward{actual, treaties, string(sum[:])}, nil
}

// eventsOf also writes their sequence numbers.
func eventsOf[E any](recorded []Recorded[E], seqs *strings.Builder) []E {
	events := make([]E, len(recorded))
	for i, r := range recorded {
		events[i] = r.Event
		seqs.WriteString(kv.Number(r.Seq))
	}
	return events
}

// lots returns none if the treaties need no single claims. They are shared: do not change them.
func (v *View) lots(terms *outward) ([]reinsurance.Lot, error) {
	if !terms.NeedsClaims() {
		return nil, nil
	}
	return once(v.read.lots, terms.stamp, func() (lots []reinsurance.Lot, _ error) {
		held, err := v.keptLots()
		if err != nil {
			return nil, err
		}
		current := false
		if held.stamp == terms.stamp && held.madeAt <= v.KnownAt() {
			lots, current, err = v.revise(terms, codec.Lots(held.lots), held.madeAt)
		} else {
			lots, err = v.allRows().sort(terms.Actual)
		}
		if err == nil && !current && v.sums == nil && held.madeAt <= v.KnownAt() {
			value := codec.AppendLots([]byte(kv.Number(v.KnownAt())+terms.stamp), lots)
			_ = v.state.Put(kv.Pair{Bucket: state.LotsBucket, Key: lotsKey, Value: string(value)}) // at worst they are made again
		}
		return lots, err
	})
}

type keptLots struct {
	madeAt      domain.Seq
	stamp, lots string
}

func (v *View) keptLots() (keptLots, error) {
	value, err := kv.Get(v.state, state.LotsBucket, lotsKey)
	start := len(kv.Number(0))
	if len(value) < start+stampBytes {
		return keptLots{}, err
	}
	return keptLots{domain.Seq(kv.NumberIn(value)), value[start : start+stampBytes], value[start+stampBytes:]}, err
}

// compareLots checks that the kept lots are those that the claims gave when they were made.
func (v *View) compareLots() error {
	held, err := v.keptLots()
	if held.stamp == "" || err != nil || held.madeAt > v.KnownAt() {
		return err
	}
	then, err := v.Earlier(held.madeAt)
	if err != nil {
		return err
	}
	terms, err := then.outward()
	if err != nil {
		return err
	}
	if terms != nil && terms.stamp == held.stamp {
		lots, err := then.allRows().sort(terms.Actual)
		if err != nil || string(codec.AppendLots(nil, lots)) == held.lots {
			return err
		}
	}
	return domain.Fail(domain.Difference, "projections.disagree", domain.Text("projection", state.LotsBucket))
}

// A row of any date can change what treaties bear of an earlier claim, by giving its date of loss or its policy. So
// what an answer rests on is told by the lots themselves: lotDigests has a hash of their moves in each quarter, by its end.
type lotDigests map[domain.Date][]byte

func (digests lotDigests) through(on domain.Date) string {
	var all []byte
	for _, end := range slices.Sorted(maps.Keys(digests)) {
		if end <= on.QuarterEnd() {
			all = append(all, digests[end]...)
		}
	}
	return string(all)
}

// digestsOfLots asks for the lotDigests of a view.
type digestsOfLots struct{}

func init() { kept.Declare(digestsOfLots{}) }

func (digestsOfLots) Through() domain.Date { return never }

func (digestsOfLots) Derive(v *View) (lotDigests, error) {
	terms, err := v.outward()
	if terms == nil {
		if domain.KindOf(err) == domain.Refused { // no claim is then ceded
			return nil, nil
		}
		return nil, err
	}
	lots, err := v.lots(terms)
	hashes, digests := map[domain.Date]hash.Hash{}, lotDigests{}
	var data []byte
	for i := range lots {
		for moves := lots[i].Moves; len(moves) > 0; {
			end := moves[0].Date.QuarterEnd()
			for data = codec.AppendLotKey(data[:0], &lots[i]); len(moves) > 0 && moves[0].Date <= end; moves = moves[1:] {
				data = codec.AppendLotMove(data, moves[0])
			}
			if hashes[end] == nil {
				hashes[end] = sha256.New()
			}
			hashes[end].Write(data)
		}
	}
	for end, hash := range hashes {
		digests[end] = hash.Sum(nil)
	}
	return digests, err
}
