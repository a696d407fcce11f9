package projections

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections/internal/codec"
	"github.com/isewan/isewan/projections/internal/shard"
	"github.com/isewan/isewan/projections/internal/state"
	"github.com/isewan/isewan/store/kv"
)

// mostRevised is the number of new rows beyond which it is quicker to sort all the claims again.
const mostRevised = 50_000

// revise brings up to the view some lots that were made at an earlier point, under the same terms. It
// sorts the claims that the new rows can affect twice, without those rows and with them. current is set if there are none.
func (v *View) revise(terms *outward, lots []reinsurance.Lot, madeAt domain.Seq) (_ []reinsurance.Lot, current bool, _ error) {
	added, err := v.rowsAfter(madeAt, terms.subjects())
	if err != nil || added == 0 {
		return lots, true, err
	}
	if added > mostRevised {
		lots, err = v.allRows().sort(terms.Actual)
		return lots, false, err
	}
	r := &revision{view: v, terms: terms, madeAt: madeAt}
	if err := r.gather(); err != nil {
		return nil, false, err
	}
	before, err := r.upTo(madeAt).sort(terms.Actual)
	if err != nil {
		return nil, false, err
	}
	after, err := r.upTo(v.KnownAt()).sort(terms.Actual)
	return reinsurance.Revised(lots, before, after), false, err
}

// subjects returns those whose rows the treaties read.
func (terms *outward) subjects() []*subject {
	if terms.NeedsInsured() {
		return []*subject{claimRows, exposureRows}
	}
	return []*subject{claimRows}
}

// rowsAfter returns the size of the commits that have changed some subjects since a point.
func (v *View) rowsAfter(point domain.Seq, subjects []*subject) (rows domain.Seq, _ error) {
	for _, s := range subjects {
		for last := point; rows <= mostRevised; {
			commit, err := v.state.Next(s.name+state.CommitsSuffix, "", kv.Number(last+1))
			last = domain.Seq(kv.NumberIn(commit.Key))
			if err != nil {
				return 0, err
			}
			if commit.Key == "" || last > v.KnownAt() {
				break
			}
			rows += last - domain.Seq(kv.NumberIn(commit.Value)) + 1
		}
	}
	return rows, nil
}

// revision holds the claims that must be sorted again, and their policies.
type revision struct {
	view             *View
	terms            *outward
	madeAt           domain.Seq
	claims, policies entriesByKey
}

type entriesByKey map[string][]shard.Entry

// gather reads the claims that have new rows, or whose policies have. Claims on one policy in a disaster
// decide each other's lots, so it goes on to the other claims on such policies, until there are no more.
func (r *revision) gather() (err error) {
	v := r.view
	r.claims, err = v.changedAfter(claimRows, r.madeAt)
	if err != nil {
		return err
	}
	r.policies = entriesByKey{}
	shared := map[string]bool{}
	if r.terms.NeedsInsured() {
		r.policies, err = v.changedAfter(exposureRows, r.madeAt)
		for policy, entries := range r.policies {
			shared[policy] = slices.ContainsFunc(entries, func(e shard.Entry) bool { return e.Seq > r.madeAt && !codec.IsMention(e.Body) })
		}
	}
	followed := map[string]bool{}
	for found := maps.Clone(r.claims); err == nil; {
		named := r.policiesOf(found, shared)
		if err := v.readKeys(exposureRows, named, r.policies); err != nil {
			return err
		}
		var mentions []domain.Seq
		for policy, isShared := range shared {
			if isShared && !followed[policy] {
				followed[policy] = true
				mentions = appendMentions(mentions, r.policies[policy])
			}
		}
		if len(mentions) == 0 {
			return nil
		}
		found, err = r.readMentioned(mentions)
	}
	return err
}

// policiesOf returns the policies of some claims that must be read, and marks as shared those whose other claims must be too.
func (r *revision) policiesOf(claims entriesByKey, shared map[string]bool) (named []string) {
	for _, entries := range claims {
		rows, inDisaster := appendClaimRows(nil, entries), false
		for i := range rows {
			inDisaster = inDisaster || rows[i].Disaster != "" && r.terms.NeedsSizes()
		}
		for i := range rows {
			if policy := rows[i].Policy; policy != "" && (inDisaster || r.terms.NeedsInsured()) {
				named = append(named, policy)
				shared[policy] = shared[policy] || inDisaster
			}
		}
	}
	return named
}

func appendMentions(seqs []domain.Seq, entries []shard.Entry) []domain.Seq {
	for _, e := range entries {
		if codec.IsMention(e.Body) {
			seqs = append(seqs, e.Seq)
		}
	}
	return seqs
}

// readMentioned adds the claims of some rows, and returns those that it did not have.
func (r *revision) readMentioned(rows []domain.Seq) (entriesByKey, error) {
	held := map[domain.Seq]bool{}
	for _, entries := range r.claims {
		for _, e := range entries {
			held[e.Seq] = true
		}
	}
	rows = slices.DeleteFunc(rows, func(row domain.Seq) bool { return held[row] })
	slices.Sort(rows)
	var ids []string
	for row, err := range r.view.Events(rows) {
		if err != nil {
			return nil, err
		}
		if c, ok := row.Event.(*event.Claim); ok {
			ids = append(ids, strings.Clone(c.Claim)) // the next row overwrites it
		}
	}
	found := entriesByKey{}
	err := r.view.readKeys(claimRows, ids, found)
	maps.Copy(r.claims, found)
	return found, err
}

// upTo returns the rows that were known at a point.
func (r *revision) upTo(point domain.Seq) rowSource {
	of := func(all entriesByKey) func(func() func([]shard.Entry)) error {
		return func(newWorker func() func([]shard.Entry)) error {
			work := newWorker()
			for _, entries := range all {
				if known := live(slices.Clone(entries), point, nil); len(known) > 0 {
					work(known)
				}
			}
			return nil
		}
	}
	return rowSource{of(r.claims), of(r.policies)}
}

// changedAfter returns the live entries of each key that has any after a commit.
func (v *View) changedAfter(s *subject, commit domain.Seq) (entriesByKey, error) {
	shards, err := shard.AddedAfter(v.state, s.name, commit)
	if err != nil {
		return nil, err
	}
	changed := entriesByKey{}
	return changed, v.collect(shard.Query{Bucket: s.name, Shards: shards, Since: commit + 1}, func(string) bool { return true }, changed)
}

// readKeys adds the live entries of those of some keys that into lacks.
func (v *View) readKeys(s *subject, keys []string, into entriesByKey) error {
	wanted, shards := map[string]bool{}, new(shard.Set)
	for _, key := range keys {
		if into[key] == nil {
			wanted[key], shards[shard.Of(key)] = true, true
		}
	}
	return v.collect(shard.Query{Bucket: s.name, Shards: shards}, func(key string) bool { return wanted[key] }, into)
}

func (v *View) collect(query shard.Query, wanted func(key string) bool, into entriesByKey) error {
	query.State, query.UpTo = v.state, v.KnownAt()
	var adding sync.Mutex
	add := func(entries []shard.Entry) {
		if !wanted(entries[0].Key) {
			return
		}
		known := live(entries, v.KnownAt(), v.voids)
		if len(known) > 0 {
			adding.Lock()
			defer adding.Unlock()
			into[known[0].Key] = slices.Clone(known)
		}
	}
	return query.EachKey(v.ctx, func() func([]shard.Entry) { return add })
}
