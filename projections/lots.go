package projections

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections/internal/shard"
)

// rowSource is where the rows to be sorted come from: all those of a view, or a few that have been read.
type rowSource struct {
	// claims and policies each pass every key's live entries to one of several workers, as shard.Query.EachKey does.
	claims, policies func(newWorker func() func([]shard.Entry)) error
}

// allRows returns every claim and policy that the view knows.
func (v *View) allRows() rowSource {
	of := func(s *subject) func(func() func([]shard.Entry)) error {
		return func(newWorker func() func([]shard.Entry)) error {
			return shard.Query{State: v.state, Bucket: s.name, UpTo: v.KnownAt()}.EachKey(v.ctx, func() func([]shard.Entry) {
				work := newWorker()
				return func(entries []shard.Entry) {
					entries = live(entries, v.KnownAt(), v.voids)
					if len(entries) > 0 {
						work(entries)
					}
				}
			})
		}
	}
	return rowSource{of(claimRows), of(exposureRows)}
}

// sort gathers the claims into the lots that the treaties need.
//
// Whether a claim may join a pool depends on the other claims on its policy, and claims are stored by their own ids.
// So if need be a first pass finds the size of each policy's loss in each disaster, and the policies to look up.
func (rows rowSource) sort(treaties *reinsurance.Actual) (lots []reinsurance.Lot, err error) {
	var sizes map[uint64]domain.Yen
	var insured map[uint64][]cover.Row
	needsInsured := treaties.NeedsInsured()
	if treaties.NeedsSizes() || needsInsured {
		sizes, err = rows.policySizes(needsInsured)
	}
	if err == nil && needsInsured {
		insured, err = rows.exposuresOf(sizes)
	}
	if err != nil {
		return nil, err
	}
	var sorters []*reinsurance.Sorter
	err = rows.eachLoss(func() func(*claimLoss) {
		sorter := treaties.NewSorter()
		sorters = append(sorters, sorter)
		return func(l *claimLoss) {
			size := l.size
			if l.Policy != "" && l.Disaster != "" {
				size = sizes[policyKey(l.Policy, l.Disaster)]
			}
			if needsInsured {
				l.lookUp(insured[policyKey(l.Policy, "")], treaties.DayOf(&l.Claim))
			}
			sorter.Add(l.id, &l.Claim, size, l.moves)
		}
	})
	if err != nil {
		return nil, err
	}
	return reinsurance.Lots(sorters...), nil
}

func policyKey(policy, disaster string) uint64 {
	const odd = 0x9e3779b97f4a7c15
	return xxhash.Sum64String(policy) + odd*xxhash.Sum64String(disaster)
}

// policySizes returns, by policyKey, a bound on each policy's loss in each disaster.
// If asked, it also has each policy that any claim names, under no disaster.
func (rows rowSource) policySizes(listed bool) (map[uint64]domain.Yen, error) {
	type sized struct {
		key  uint64
		size domain.Yen
	}
	var found []*[]sized
	err := rows.eachLoss(func() func(*claimLoss) {
		mine := new([]sized)
		found = append(found, mine)
		return func(l *claimLoss) {
			if l.Policy != "" && l.Disaster != "" {
				*mine = append(*mine, sized{policyKey(l.Policy, l.Disaster), reinsurance.Size(l.moves)})
			}
			if l.Policy != "" && listed {
				*mine = append(*mine, sized{key: policyKey(l.Policy, "")})
			}
		}
	})
	sizes := make(map[uint64]domain.Yen, len(found)*len(*found[0]))
	for _, mine := range found {
		for _, s := range *mine {
			sizes[s.key] += s.size
		}
	}
	return sizes, err
}

// exposuresOf returns, by policyKey, the dated exposure rows of the policies that policySizes listed.
func (rows rowSource) exposuresOf(listed map[uint64]domain.Yen) (map[uint64][]cover.Row, error) {
	var found []map[uint64][]cover.Row
	err := rows.policies(func() func([]shard.Entry) {
		mine := map[uint64][]cover.Row{}
		found = append(found, mine)
		return func(entries []shard.Entry) {
			key := policyKey(entries[0].Key, "")
			if _, wanted := listed[key]; !wanted {
				return
			}
			if dated := appendCover(nil, entries); len(dated) > 0 {
				cover.SetDates(dated)
				mine[key] = dated
			}
		}
	})
	for _, more := range found[1:] {
		maps.Copy(found[0], more)
	}
	return found[0], err
}

// claimLoss is the part of one claim that is on one line and risk, while it belongs to one disaster.
type claimLoss struct {
	reinsurance.Claim
	id    string
	moves []reinsurance.Move
	// size is the sum of the sizes of all the claim's losses.
	size domain.Yen
}

// eachLoss passes each claim's losses to one of several workers that run side by side. A worker may change a loss, but not keep it.
func (rows rowSource) eachLoss(newWorker func() func(*claimLoss)) error {
	return rows.claims(func() func([]shard.Entry) {
		work, s := newWorker(), new(claimSplitter)
		take := s.take
		return func(entries []shard.Entry) {
			id := entries[0].Key
			s.rows = appendClaims(s.rows[:0], entries)
			s.begin()
			s.follower.Follow(s.rows, take)
			var size domain.Yen
			for i := range s.losses {
				size += reinsurance.Size(s.losses[i].moves)
			}
			for i := range s.losses {
				s.losses[i].id, s.losses[i].size = id, size
				work(&s.losses[i])
			}
		}
	})
}

// claimSplitter divides one claim after another into its losses, and reuses its memory.
//
// A claim is on the policy and location that its rows last named. But if they name several, each payment and
// recovery is on its own row's. It occurred on its date of loss, or else on the date of its first movement.
type claimSplitter struct {
	rows     []claims.Row
	follower claims.Follower
	losses   []claimLoss
	whole    reinsurance.Claim
	// own has the policy and location of each row that names others than the claim's.
	own map[domain.Seq][2]string
}

func (s *claimSplitter) begin() {
	s.losses, s.own = s.losses[:0], nil
	s.whole = reinsurance.Claim{}
	var first, lossDate domain.Date
	for i := range s.rows {
		row := &s.rows[i]
		first, lossDate = min(cmp.Or(first, row.Effective), row.Effective), cmp.Or(row.LossDate, lossDate)
		if row.Policy != "" && row.Policy != s.whole.Policy {
			s.whole.Policy, s.whole.Location = row.Policy, ""
		}
		s.whole.Location = cmp.Or(row.Location, s.whole.Location)
	}
	s.whole.Occurred = cmp.Or(lossDate, first)
	for i := range s.rows {
		row := &s.rows[i]
		if row.Policy != "" && row.Policy != s.whole.Policy || row.Location != "" && row.Location != s.whole.Location {
			if s.own == nil {
				s.own = map[domain.Seq][2]string{}
			}
			s.own[row.Seq] = [2]string{cmp.Or(row.Policy, s.whole.Policy), row.Location}
		}
	}
}

func (s *claimSplitter) take(c claims.Change) {
	claim := s.whole
	claim.Disaster, claim.Line = c.Disaster, c.Line
	amounts := reinsurance.Amounts{Paid: c.Paid, Recovered: c.Recovered, Outstanding: c.Outstanding}
	if risk, other := s.own[c.Seq]; other {
		s.add(&claim, c.Date, reinsurance.Amounts{Outstanding: c.Outstanding})
		claim.Policy, claim.Location = risk[0], risk[1]
		amounts.Outstanding = 0
	}
	s.add(&claim, c.Date, amounts)
}

func (s *claimSplitter) add(claim *reinsurance.Claim, date domain.Date, amounts reinsurance.Amounts) {
	if amounts == (reinsurance.Amounts{}) {
		return
	}
	i := len(s.losses) - 1
	for i >= 0 && s.losses[i].Claim != *claim {
		i--
	}
	if i < 0 {
		i = len(s.losses)
		s.losses = slices.Grow(s.losses, 1)[:i+1]
		s.losses[i].Claim, s.losses[i].moves = *claim, s.losses[i].moves[:0]
	}
	s.losses[i].moves = append(s.losses[i].moves, reinsurance.Move{Date: date, Amounts: amounts})
}

// lookUp fills in what a policy's exposure rows say of the loss's risk on the day that it occurred. If
// the claim names no location, that is what all the policy's locations on the line have in common.
func (l *claimLoss) lookUp(rows []cover.Row, day domain.Date) {
	locations := 0
	for history := range cover.Histories(rows) {
		row := rowOn(history, day)
		if row == nil || row.Line != l.Line {
			continue
		}
		l.PolicySumInsured += row.SumInsured
		if l.Location != "" && row.Location != "" && l.Location != row.Location {
			continue
		}
		locations++
		if locations == 1 {
			l.Prefecture, l.Inception = row.Prefecture, row.Inception
			l.SumInsured, l.Tags = row.SumInsured, event.Tags(row.Tags)
			continue
		}
		l.Prefecture, l.Inception = ifSame(l.Prefecture, row.Prefecture), ifSame(l.Inception, row.Inception)
		l.SumInsured, l.Tags = 0, l.Tags.Joined(event.Tags(row.Tags))
	}
}

// rowOn returns the row that gave cover on a day, or else the last to give any before it, or else the first after it.
func rowOn(history []cover.Row, day domain.Date) (found *cover.Row) {
	for i := range history {
		if row := &history[i]; row.SumInsured != 0 && row.Start < row.End && (found == nil || row.Start <= day) {
			found = row
		}
	}
	return found
}

func ifSame[T comparable](a, b T) (same T) {
	if a == b {
		return a
	}
	return same
}
