package curve

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// Figures and recorded blends depend on these two.
const (
	pairingSeed = 1
	// roomyOccurrences is how many events a combined table may always have, so as to hold each year equally often.
	roomyOccurrences = 1_000_000
)

// Join returns the table whose every year has the events of one year of each of two tables. If they share
// their years, year n goes with year n, and they must have as many. Otherwise they are independent: a seeded
// shuffle pairs their years, and the years of the shorter table are used more than once.
func Join(first, second *Table, sameYears bool) (*Table, error) {
	if sameYears && first.years != second.years {
		return nil, domain.Refuse("curve.other_years", domain.Count("years", first.years), domain.Count("other", second.years))
	}
	one := big.NewRat(1, 1)
	total, err := commonYears([]*Table{first, second}, []*big.Rat{one, one})
	if err != nil {
		return nil, err
	}
	var c combination
	years, paired := c.spread(first, total, 0), c.spread(second, total, 0)
	if !sameYears {
		paired = shuffled(paired, total)
	}
	joined, err := c.table(total, merged(years, paired))
	if err != nil {
		return nil, err
	}
	joined.reach = reachOfAll(first, second)
	if !sameYears && len(first.rated) > 0 && len(second.rated) > 0 {
		// Two independent Poisson processes are one, so the exact curve is kept.
		for _, t := range []*Table{first, second} {
			joined.rated = append(joined.rated, t.rated...)
			places := c.placesOf(t)
			for i := 0; i < len(t.rated) && joined.divided(); i++ {
				joined.ratedPieces = append(joined.ratedPieces, renumbered(t.ratedPiecesOf(i), places))
			}
		}
	}
	return joined, checkRated(joined.rated)
}

// Mix returns the table in which a share of the years comes from each table. The weights are positive, and add up to 1.
// So the chance of any loss is the weighted mean of the tables' chances.
func Mix(tables []*Table, weights []*big.Rat) (*Table, error) {
	total, err := commonYears(tables, weights)
	if err != nil {
		return nil, err
	}
	var c combination
	var years []heldYear
	var before int64
	share := new(big.Rat)
	for i, t := range tables {
		share.Add(share, weights[i])
		upTo := int64(cut(new(big.Rat).Mul(share, big.NewRat(total, 1))))
		years = append(years, c.spread(t, upTo-before, before)...)
		before = upTo
	}
	mixed, err := c.table(total, years)
	if err != nil {
		return nil, err
	}
	mixed.reach = reachOfAll(tables...)
	return mixed, nil
}

// commonYears returns the length of a table of which each of the tables fills a share. It is the least that holds each
// table's years equally often. If that would have too many events, it is the most that fits, and at least the longest table.
func commonYears(tables []*Table, shares []*big.Rat) (int64, error) {
	exact, perYear := big.NewInt(1), new(big.Rat)
	var longest, occurrences int64
	for i, t := range tables {
		weight := new(big.Rat).Quo(shares[i], big.NewRat(t.years, 1)) // of one of its years
		exact.Mul(exact, new(big.Int).Quo(weight.Denom(), new(big.Int).GCD(nil, nil, exact, weight.Denom())))
		perYear.Add(perYear, weight.Mul(weight, big.NewRat(max(t.Occurrences(), 1), 1)))
		longest = max(longest, t.years)
		occurrences += t.Occurrences()
	}
	fits := new(big.Rat).Quo(big.NewRat(max(occurrences, roomyOccurrences), 1), perYear)
	years := slices.MinFunc([]*big.Rat{new(big.Rat).SetInt(exact), fits, big.NewRat(MaxYears, 1)}, (*big.Rat).Cmp)
	total := max(int64(cut(years)), longest)
	if perYear.Mul(perYear, big.NewRat(total, 1)).Cmp(big.NewRat(MaxOccurrences, 1)) > 0 {
		return 0, domain.Refuse("curve.too_many_events", domain.Count("max", MaxOccurrences))
	}
	return total, nil
}

// combination gathers years from several tables, under one list of segments.
type combination struct {
	segments []Segment
	sources  []source
}

// heldYear is a year of a combination, and the year of one of its sources from which it has events.
type heldYear struct {
	year          int64
	source, place int32
}

// placesOf returns where each of a table's segments stands in the combination.
func (c *combination) placesOf(t *Table) (places []int) {
	for _, segment := range t.Segments() {
		if !slices.Contains(c.segments, segment) {
			c.segments = append(c.segments, segment)
		}
		places = append(places, slices.Index(c.segments, segment))
	}
	return places
}

func renumbered(pieces []Piece, places []int) []Piece {
	for i, p := range pieces {
		pieces[i].Segment = places[p.Segment]
	}
	return pieces
}

// spread returns t's years, repeated so as to fill count years that follow the year before, in order. If they cannot all be
// repeated equally often, they are ranked by their largest event, and the worst k together fill k × count ÷ t.years
// years, rounded up. So no loss becomes rarer than it was.
func (c *combination) spread(t *Table, count, before int64) (spread []heldYear) {
	first := len(c.sources)
	c.sources = append(c.sources, sourcesOf(t, c.placesOf(t))...)
	years := 0
	for _, source := range c.sources[first:] {
		years += len(source.Numbers)
	}
	held := make([]heldYear, 0, years)
	for i := first; i < len(c.sources); i++ {
		for place, year := range c.sources[i].Numbers {
			held = append(held, heldYear{year, int32(i), int32(place)})
		}
	}
	if count == t.years && before == 0 {
		return held
	}
	if count%t.years != 0 {
		annuals := make([][]annual, t.blockCount())
		eachBlock(t, func(_ *struct{}, s *scratch, i int) { annuals[i] = slices.Clone(t.annuals(i, s)) })
		largest := func(y heldYear) domain.Yen { return annuals[int(y.source)-first][y.place][OEP] }
		slices.SortStableFunc(held, func(a, b heldYear) int { return cmp.Compare(largest(b), largest(a)) })
		for i := range held {
			held[i].year = int64(i + 1)
		}
	}
	filled := func(years int64) int64 {
		high, low := bits.Mul64(uint64(years), uint64(count))
		whole, rest := bits.Div64(high, low, uint64(t.years))
		return before + int64(whole+min(rest, 1))
	}
	for _, y := range held {
		for year, last := filled(y.year-1)+1, filled(y.year); year <= last; year++ {
			spread = append(spread, heldYear{year, y.source, y.place})
		}
	}
	return spread
}

// merged returns two rising lists of years as one. Where both have a year, the first list's comes first.
func merged(first, second []heldYear) []heldYear {
	all := make([]heldYear, 0, len(first)+len(second))
	for len(first) > 0 && len(second) > 0 {
		if first[0].year <= second[0].year {
			all, first = append(all, first[0]), first[1:]
		} else {
			all, second = append(all, second[0]), second[1:]
		}
	}
	return append(append(all, first...), second...)
}

// shuffled gives some of a total of years their numbers after the shuffle, and returns them in order.
func shuffled(years []heldYear, total int64) []heldYear {
	shuffle, parts := newShuffle(total), slices.Collect(slices.Chunk(years, 4096))
	_, _ = inParallel(len(parts), func(_ *struct{}, part int) error {
		for i, y := range parts[part] {
			parts[part][i].year = shuffle.of(y.year-1) + 1
		}
		return nil
	})
	// The numbers are now spread evenly. So count them into about as many buckets as there are years, and only neighbours are left to sort.
	shift := bits.Len64(uint64(total) / uint64(len(years)+1))
	starts := make([]int32, total>>shift+2)
	for _, y := range years {
		starts[y.year>>shift+1]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	sorted := make([]heldYear, len(years))
	for _, y := range years {
		sorted[starts[y.year>>shift]] = y
		starts[y.year>>shift]++
	}
	for i := range sorted {
		for j := i; j > 0 && sorted[j].year < sorted[j-1].year; j-- {
			sorted[j], sorted[j-1] = sorted[j-1], sorted[j]
		}
	}
	return sorted
}

// shuffle is a seeded permutation of 0 to n−1 that takes no room, since a table may have a trillion years. It is a
// Feistel network on the fewest even number of bits that hold n, applied again until the result is below n.
type shuffle struct {
	n        uint64
	halfBits int
	keys     [8]uint64
}

func newShuffle(n int64) *shuffle {
	s := &shuffle{n: uint64(n), halfBits: (bits.Len64(uint64(n)) + 1) / 2}
	portable.NewStream(pairingSeed, 0).Fill(s.keys[:])
	return s
}

func (s *shuffle) of(i int64) int64 {
	for at := uint64(i); ; {
		left, right := at>>s.halfBits, at&(1<<s.halfBits-1)
		for _, key := range s.keys {
			mixed := (right + key) * evenSteps[0]
			mixed = (mixed ^ mixed>>32) * evenSteps[1]
			left, right = right, left^mixed>>(64-s.halfBits)
		}
		at = left<<s.halfBits | right
		if at < s.n {
			return int64(at)
		}
	}
}
