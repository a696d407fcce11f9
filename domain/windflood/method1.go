package windflood

import (
	"math"

	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/portable"
)

// suggestSeverity1 keeps the candidate whose Q-Q plot lies closest to its diagonal, and if possible reaches the largest
// loss observed.
func (s sample) suggestSeverity1(line int, method Method) (best Severity, err error) {
	sorted := s.sorted(line)
	fits, err := candidates(s.lines[line], sorted, method)
	if err != nil {
		return Severity{}, err
	}
	bestMisfit, bestReaches := math.Inf(1), false
	for _, fit := range fits {
		misfit, reaches := fit.misfit(sorted), fit.Bound() > sorted[len(sorted)-1]
		if reaches && !bestReaches || reaches == bestReaches && misfit < bestMisfit {
			best = fit
			bestMisfit, bestReaches = misfit, reaches
		}
	}
	if !best.HasTail() {
		return Severity{}, s.lines[line].refuse("windflood.no_threshold")
	}
	return best, nil
}

// misfit sums the squared differences of logarithm between each loss and the quantile at its plotting position.
func (s Severity) misfit(sorted []float64) (sum float64) {
	above := s.above()
	for i, loss := range sorted {
		gap := portable.Log(s.quantile(plottingPosition(i, len(sorted)), above) / loss)
		sum = portable.MulAdd(gap, gap, sum)
	}
	return sum
}

// segments1 tells no line apart.
func (*Model) segments1() []curve.Segment { return nil }
