package windflood

import (
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// capitalPeriod is the return period of the economic-value measure, in years.
const capitalPeriod = 200

// candidates fits a line's rising losses with each of some observed losses as the threshold, highest first. A tail holds
// from the square root of the number of losses to half of them (or ten), and has a finite mean.
func candidates(line Line, sorted []float64, method Method) (fits []Severity, err error) {
	const most = 40
	n := len(sorted)
	highest := n - 1 - max(minAbove, int(math.Sqrt(float64(n))))
	lowest := max(n-1-max(fewAbove, n/2), 1)
	for i := highest; i >= lowest; i -= 1 + (highest-lowest)/most {
		s, err := fitSeverity(line, sorted, sorted[i], method)
		if domain.CodeOf(err) == "windflood.equal_losses" {
			return nil, err
		}
		if err == nil && s.tailShape() < 1 {
			fits = append(fits, s)
		}
	}
	if len(fits) == 0 {
		return nil, line.refuse("windflood.no_threshold")
	}
	return fits, nil
}

// suggestSeverity returns the most typical of the candidates: the one whose 70- and 200-year losses are nearest to the
// geometric mean of all the likelihood's. One more loss moves that mean little, whereas it can hand the prize for the
// closest fit to a very different threshold. A tail that reaches the largest loss observed is preferred.
func (s sample) suggestSeverity(line int, method Method) (Severity, error) {
	sorted := s.sorted(line)
	fits, err := candidates(s.lines[line], sorted, method)
	if err != nil {
		return Severity{}, err
	}
	reference := fits
	if method != Likelihood {
		if likely, err := candidates(s.lines[line], sorted, Likelihood); err == nil {
			reference = likely
		}
	}
	endsShort := func(fit Severity) bool { return fit.Bound() <= sorted[len(sorted)-1] }
	if reaching := slices.DeleteFunc(slices.Clone(fits), endsShort); len(reaching) > 0 {
		fits = reaching
	}
	frequency := Fit{Rate: portable.Mean(s.counts())}
	distances := make([]float64, len(fits))
	for _, period := range []float64{standardPeriod, capitalPeriod} {
		survival := min(frequency.eventSurvival(period), 0.5) // events may be rarer than the period
		logLoss := func(fit Severity) float64 { return portable.Log(fit.exceeded(survival)) }
		var typical float64
		for _, fit := range reference {
			typical += logLoss(fit) / float64(len(reference))
		}
		for i, fit := range fits {
			gap := logLoss(fit) - typical
			distances[i] = portable.MulAdd(gap, gap, distances[i])
		}
	}
	return fits[slices.Index(distances, slices.Min(distances))], nil
}

// unsteady reports whether the 70-year losses of a line's candidates differ by more than a quarter, and gives their range.
// No rule can then choose among them without the risk that one more loss changes its mind.
func (m *Model) unsteady(line Line, sorted []float64) (least, most float64, is bool) {
	fits, err := candidates(line, sorted, m.Inputs.Options.Method)
	survival := m.Fit.eventSurvival(standardPeriod)
	if err != nil || survival >= 1 {
		return 0, 0, false
	}
	least = math.Inf(1)
	for _, fit := range fits {
		least, most = min(least, fit.exceeded(survival)), max(most, fit.exceeded(survival))
	}
	return least, most, most > 1.25*least
}
