package projections

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/ident"
)

// reexport gathers the signs that a file lists a period's payments and recoveries again, with some of them corrected.
type reexport struct {
	// repeated counts the held movements that the file lists, by their import, and latest is the last of their dates.
	repeated map[domain.Seq]int
	latest   domain.Date
	swaps    []swap

	held, listed []claims.Row
}

// swap is a held movement that the file lacks, and a new one of the same claim and kind.
type swap struct {
	claim        string
	row, heldIn  domain.Seq
	was, is      domain.Date
	amount       domain.Yen
	sameAmount   bool
	claimRepeats bool
}

func isCash(kind event.ClaimKind) bool { return kind == event.Payment || kind == event.Recovery }

func byMovement(a, b claims.Row) int {
	return cmp.Or(cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.Amount, b.Amount), cmp.Compare(a.Kind, b.Kind))
}

func idsDiffer(a, b string) bool { return a != "" && b != "" && !ident.Alike(a, b) }

// noteSwaps takes a claim that has been sifted, and has rows in the books.
func (c *comparison) noteSwaps() {
	r := &c.reexport
	r.held, r.listed = r.held[:0], r.listed[:0]
	repeats := false
	for i := range c.claim {
		row := &c.claim[i]
		repeats = repeats || c.inFiles(row.Seq) && !c.isNewMovement(row)
		switch {
		case !isCash(row.Kind) || row.ByGrade:
		case !c.inFiles(row.Seq):
			r.held = append(r.held, *row)
		case !row.File.Fed:
			r.listed = append(r.listed, *row)
		}
	}
	if len(r.listed) == 0 {
		return
	}
	lacking, brought := c.unpaired(claims.Merge(r.held), r.listed)
	brought = slices.DeleteFunc(brought, func(row claims.Row) bool { return !c.isNewMovement(&row) })
	// Only the latest few are tried, so that a bulk claim of many movements stays quick.
	const mostTried = 50
	lacking = lacking[max(0, len(lacking)-mostTried):]
	for i := 0; i < len(lacking) && len(brought) > 0; i++ {
		held := &lacking[i]
		if row := c.correctionOf(held, brought); row != nil {
			r.swaps = append(r.swaps, swap{strings.Clone(c.key), row.Seq, held.File.Seq, held.Effective, row.Effective,
				held.Amount.Abs(), held.Amount == row.Amount && held.Kind == row.Kind, repeats && !idsDiffer(row.Ref, held.Ref)})
		}
	}
}

func (c *comparison) isNewMovement(row *claims.Row) bool {
	return !c.verdict.Held(c.row(row.Seq)) && !c.verdict.Repeats(c.row(row.Seq))
}

// unpaired returns the movements that only one side has, in place, and counts those that both have.
func (c *comparison) unpaired(held, listed []claims.Row) (lacking, brought []claims.Row) {
	r := &c.reexport
	slices.SortFunc(held, byMovement)
	slices.SortFunc(listed, byMovement)
	lacking, brought = held[:0], listed[:0]
	for len(held) > 0 && len(listed) > 0 {
		switch order := byMovement(held[0], listed[0]); {
		case order < 0:
			lacking, held = append(lacking, held[0]), held[1:]
		case order > 0:
			brought, listed = append(brought, listed[0]), listed[1:]
		case idsDiffer(held[0].Ref, listed[0].Ref) && c.isNewMovement(&listed[0]):
			if len(listed) > 1 && byMovement(listed[0], listed[1]) == 0 { // its twin may be the held one
				brought, listed = append(brought, listed[0]), listed[1:]
			} else {
				lacking, held = append(lacking, held[0]), held[1:]
			}
		default:
			r.repeated[held[0].File.Seq]++
			r.latest = max(r.latest, held[0].Effective)
			held, listed = held[1:], listed[1:]
		}
	}
	return append(lacking, held...), append(brought, listed...)
}

// correctionOf returns the new row that is most like a held movement, unless the movement is reversed.
// Refs tell the two apart only if the held one lies outside the file's period.
func (c *comparison) correctionOf(held *claims.Row, brought []claims.Row) (found *claims.Row) {
	for i := range brought {
		row := &brought[i]
		sameButKind := row.Effective == held.Effective && row.Amount == held.Amount
		if row.Kind != held.Kind && !sameButKind || idsDiffer(row.Ref, held.Ref) && !c.spans(held.Effective) {
			continue
		}
		if sameButKind {
			found = row
			break
		}
		alike := row.Effective == held.Effective || row.Amount == held.Amount
		if alike || found == nil && c.spans(held.Effective) {
			found = row
		}
	}
	reverses := func(row claims.Row) bool { return row.Kind == held.Kind && row.Amount == -held.Amount }
	if found == nil || slices.ContainsFunc(c.claim, reverses) {
		return nil
	}
	return found
}

// gatherSwaps keeps the swaps that lie in a period which the file lists again. The file must repeat at least as much of the held
// movement's import as it swaps, or else repeat a row of the claim and keep the movement's date or amount.
// A file that repeats nothing gives itself away if several movements return with their amounts: on their dates, or as most of the file.
func (s *Sieve) gatherSwaps(workers []*comparison, into *Suspects) {
	all, swapped := reexport{repeated: map[domain.Seq]int{}}, map[domain.Seq]int{}
	for _, w := range workers {
		for file, count := range w.reexport.repeated {
			all.repeated[file] += count
		}
		all.latest = max(all.latest, w.reexport.latest)
		all.swaps = append(all.swaps, w.reexport.swaps...)
	}
	all.swaps = slices.DeleteFunc(all.swaps, func(w swap) bool { return w.was < s.firstCash && w.is > all.latest })
	returns := func(w swap) bool { return w.sameAmount && s.spans(w.was) }
	returned, onTheDay := 0, 0
	for _, w := range all.swaps {
		swapped[w.heldIn]++
		if returns(w) {
			returned++
		}
		if returns(w) && w.was == w.is {
			onTheDay++
		}
	}
	const several = 3
	relisted := onTheDay >= several || returned >= several && 2*returned > s.cashRows
	for _, w := range all.swaps {
		ofClaim := w.claimRepeats && w.was >= s.firstCash && (w.sameAmount || w.was == w.is)
		if ofClaim || relisted && returns(w) || all.repeated[w.heldIn] >= swapped[w.heldIn] {
			into.Add(s.row(w.row), w.claim, w.amount)
		}
	}
}
