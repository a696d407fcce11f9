package curve

import (
	"bytes"
	"cmp"
	"math/big"
	"slices"
	"sort"
	"strconv"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// The limits of a table of event rates.
const (
	maxRatedEvents = 10_000_000
	MaxRate        = 1000.0 // occurrences a year, of one event or of all together
)

// RatedEvent is an event that occurs as a Poisson process.
type RatedEvent struct {
	Rate float64 // occurrences a year
	Loss domain.Yen
	// With a Deviation, the loss follows the beta law from 0 to Exposed that has
	// Loss as its mean. A deviation too large for any such law is capped: the loss
	// is then either 0 or Exposed.
	Deviation, Exposed domain.Yen
}

// FromRates reports whether the occurrence curve comes exactly from event rates,
// and not from simulated years. It does if no rated event has a deviation.
func (t *Table) FromRates() bool {
	return len(t.rated) > 0 && !slices.ContainsFunc(t.rated, func(e RatedEvent) bool { return e.Deviation > 0 })
}

// RatedEvents returns the number of events with rates, which is 0 for a plain year loss table.
func (t *Table) RatedEvents() int { return len(t.rated) }

func checkRated(events []RatedEvent) error {
	if len(events) > maxRatedEvents {
		return domain.Refuse("curve.too_many_events", domain.Count("max", maxRatedEvents))
	}
	total := 0.0
	for i, e := range events {
		if !(e.Rate >= 0) || min(e.Loss, e.Deviation, e.Exposed) < 0 || e.Deviation > 0 && e.Exposed < e.Loss {
			return domain.Refuse("curve.bad_rated_event", domain.Number("event", i+1))
		}
		if max(e.Loss, e.Deviation, e.Exposed) > domain.MaxAmount {
			return lossTooLarge()
		}
		total += e.Rate
	}
	if total > MaxRate {
		return domain.Refuse("curve.rate_too_high", domain.Count("max", int(MaxRate)))
	}
	return nil
}

func (e RatedEvent) draw(random *portable.Stream) domain.Yen {
	if e.Deviation == 0 {
		return e.Loss
	}
	mean := float64(e.Loss) / float64(e.Exposed)
	concentration := e.concentration()
	if concentration < 1e-6 {
		if random.Uniform() < mean {
			return e.Exposed
		}
		return 0
	}
	ratio := random.Beta(float64(mean*concentration), float64(float64(e.Exposed-e.Loss)/float64(e.Exposed)*concentration))
	return min(domain.Yen(ratio*float64(e.Exposed)), e.Exposed)
}

// concentration is the sum of the beta law's two shapes.
func (e RatedEvent) concentration() float64 {
	return float64(e.Loss)*float64(e.Exposed-e.Loss)/(float64(e.Deviation)*float64(e.Deviation)) - 1
}

// Capped reports whether the deviation is more than a loss between 0 and Exposed can have.
func (e RatedEvent) Capped() bool { return e.Deviation > 0 && e.concentration() < 0 }

// meanSquare returns the expected square of the loss.
func (e RatedEvent) meanSquare() *big.Int {
	loss, deviation := big.NewInt(int64(e.Loss)), big.NewInt(int64(e.Deviation))
	if e.Capped() {
		return loss.Mul(loss, big.NewInt(int64(e.Exposed)))
	}
	return loss.Add(loss.Mul(loss, loss), deviation.Mul(deviation, deviation))
}

// sumByRate returns Σ rate × value exactly. A rate counts as the shortest decimal
// that identifies it, so that 0.01 × 100 is 1.
func sumByRate(events []RatedEvent, value func(i int) *big.Int) *big.Rat {
	byExponent := map[int]*big.Int{}
	var text []byte
	var digits, alike big.Int
	for i, e := range events {
		alike.Add(&alike, value(i))
		if i+1 < len(events) && events[i+1].Rate == e.Rate { // as the draws of one scenario are
			continue
		}
		text = strconv.AppendFloat(text[:0], e.Rate, 'e', -1, 64)
		mantissa, power, _ := bytes.Cut(text, []byte("e"))
		exponent, _ := strconv.Atoi(string(power))
		whole := int64(mantissa[0] - '0')
		for _, digit := range mantissa[min(2, len(mantissa)):] {
			whole, exponent = 10*whole+int64(digit-'0'), exponent-1
		}
		if byExponent[exponent] == nil {
			byExponent[exponent] = new(big.Int)
		}
		byExponent[exponent].Add(byExponent[exponent], alike.Mul(&alike, digits.SetInt64(whole)))
		alike.SetInt64(0)
	}
	total := new(big.Rat)
	for exponent, sum := range byExponent {
		term, _ := new(big.Rat).SetString(sum.String() + "e" + strconv.Itoa(exponent))
		total.Add(total, term)
	}
	return total
}

// ratedPoints reads the occurrence curve from rates. A loss of x or more occurs in
// a year with probability 1 − exp(−Σ rate of such events), and the T-year loss is
// the largest for which that reaches 1/T.
func ratedPoints(events []RatedEvent, periods []int64) (points []Point) {
	byLoss := func(a, b RatedEvent) int { return cmp.Compare(b.Loss, a.Loss) }
	if !slices.IsSortedFunc(events, byLoss) {
		events = slices.Clone(events)
		slices.SortStableFunc(events, byLoss)
	}
	exceedance, rate := make([]float64, len(events)), 0.0
	for i, e := range events {
		rate += e.Rate
		exceedance[i] = -portable.Expm1(-rate)
	}
	for _, period := range periods {
		if period < 1 {
			continue
		}
		p := Point{Period: period}
		i := sort.SearchFloat64s(exceedance, 1/float64(period))
		if i < len(events) {
			p.Loss = events[i].Loss
		}
		excess, before := 0.0, 0.0
		for j, e := range events[:i] {
			excess, before = portable.MulAdd(float64(e.Loss-p.Loss), exceedance[j]-before, excess), exceedance[j]
		}
		p.TVaR = p.Loss + domain.Yen(excess*float64(period))
		points = append(points, p)
	}
	return points
}
