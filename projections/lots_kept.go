package projections

import (
	"crypto/sha256"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store/kv"
)

// Sorting claims into lots reads every claim, and so takes a second for each million. The lots of large books are
// therefore kept in the state. Unlike the rest of it they are replaced, so they begin with a stamp of all that they
// were made from, after the point of the log at which they were made. A view with another stamp makes its own.
const (
	lotsBucket = "lots"
	lotsKey    = "latest"
	stampBytes = sha256.Size
)

// keepLotsFrom is the number of claims from which their lots are worth keeping.
const keepLotsFrom = 10_000

// Reinsured is a view's treaties, and its claims ready to go through them.
type Reinsured struct {
	Treaties []Recorded[*event.Treaty]
	*reinsurance.Claims
}

// Reinsured returns nil if the view has no treaties.
func (v *View) Reinsured() (*Reinsured, error) {
	treaties, actual, stamp, err := v.outward()
	if actual == nil || err != nil {
		return nil, err
	}
	var lots []reinsurance.Lot
	if actual.NeedsClaims() {
		lots, err = v.lots(actual, stamp)
	}
	return &Reinsured{treaties, actual.Claims(lots)}, err
}

// outward returns the treaties, laid over the disasters, with a stamp that differs if these or any exposure or claim do.
func (v *View) outward() (treaties []Recorded[*event.Treaty], actual *reinsurance.Actual, stamp string, err error) {
	treaties, err = All[event.Treaty](v)
	if len(treaties) == 0 || err != nil {
		return nil, nil, "", err
	}
	disasters, err := All[event.Disaster](v)
	if err != nil {
		return nil, nil, "", err
	}
	treaties = Current(treaties)
	var made strings.Builder
	terms := eventsOf(treaties, &made)
	actual, err = reinsurance.NewActual(terms, eventsOf(Current(disasters), &made))
	if err != nil {
		return nil, nil, "", err
	}
	for _, s := range [...]*subject{claimRows, exposureRows} {
		if s == exposureRows && !actual.NeedsInsured() {
			continue
		}
		last, err := v.lastCommit(s)
		if err != nil {
			return nil, nil, "", err
		}
		made.WriteString(kv.Number(last))
	}
	sum := sha256.Sum256([]byte(made.String()))
	return treaties, actual, string(sum[:]), nil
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

// lastCommit returns the last commit that the view knows to have changed a subject, or 0.
func (v *View) lastCommit(s *subject) (last domain.Seq, err error) {
	for pair, err := range kv.Scan(v.state, s.name+state.CommitsSuffix, "") {
		if err != nil || domain.Seq(kv.NumberIn(pair.Key)) > v.KnownAt() {
			return last, err
		}
		last = domain.Seq(kv.NumberIn(pair.Key))
	}
	return last, nil
}

func (v *View) lots(actual *reinsurance.Actual, stamp string) ([]reinsurance.Lot, error) {
	blended := v.sums != nil // its treaties may differ from those with their numbers
	kept, err := v.keptLots()
	if err != nil {
		return nil, err
	}
	if kept.stamp == stamp && !blended {
		return codec.Lots(kept.lots), nil
	}
	lots, read, err := v.sortClaims(actual)
	if err != nil || blended || read < keepLotsFrom || kept.madeAt > v.KnownAt() {
		return lots, err
	}
	value := codec.AppendLots([]byte(kv.Number(v.KnownAt())+stamp), lots)
	return lots, v.state.Put(kv.Pair{Bucket: lotsBucket, Key: lotsKey, Value: string(value)})
}

type keptLots struct {
	madeAt      domain.Seq
	stamp, lots string
}

func (v *View) keptLots() (keptLots, error) {
	value, err := kv.Get(v.state, lotsBucket, lotsKey)
	start := len(kv.Number(0))
	if len(value) < start+stampBytes {
		return keptLots{}, err
	}
	return keptLots{domain.Seq(kv.NumberIn(value)), value[start : start+stampBytes], value[start+stampBytes:]}, err
}

// compareLots checks that the kept lots are those that the claims gave when they were made.
func (v *View) compareLots() error {
	kept, err := v.keptLots()
	if kept.stamp == "" || err != nil {
		return err
	}
	then, err := v.Earlier(kept.madeAt)
	if err != nil {
		return err
	}
	_, actual, stamp, err := then.outward()
	if err != nil {
		return err
	}
	if stamp == kept.stamp {
		lots, _, err := then.sortClaims(actual)
		if err != nil || string(codec.AppendLots(nil, lots)) == kept.lots {
			return err
		}
	}
	return domain.Fail(domain.Difference, "projections.disagree", domain.Text("projection", lotsBucket))
}
