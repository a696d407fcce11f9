package windflood

import (
	"math"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Estimate is a parameter with its standard errors, each of which is nil where it cannot be had.
type Estimate struct {
	Line      Line    `json:"line,omitempty"`
	Parameter string  `json:"parameter"` // as in the names of the fit.* figures
	Value     float64 `json:"value"`
	// Asymptotic is what theory gives for a large sample, at a fixed threshold. A regression has none.
	Asymptotic *float64 `json:"asymptotic_error"`
	// Resampled is the deviation among the bootstrap's fits.
	Resampled *float64 `json:"bootstrap_error"`
}

// estimates lists the parameters that are estimated. The bootstrap may be empty.
func (m *Model) estimates(b bootstrap) (estimates []Estimate) {
	for _, p := range m.parametersOf(&m.Fit) {
		if p.name == "threshold" || p.name == "size" { // one is chosen, and the other is infinite in many resamples
			continue
		}
		e := Estimate{Parameter: p.name, Value: *p.value, Asymptotic: finite(m.asymptoticError(p))}
		if p.line >= 0 {
			e.Line = m.Fit.Lines[p.line].Line
		}
		var resampled []float64
		for _, r := range b {
			for _, same := range m.parametersOf(&r.fit) {
				if same.line == p.line && same.name == p.name {
					resampled = append(resampled, *same.value)
				}
			}
		}
		if len(resampled) > 1 {
			e.Resampled = finite(stat.StdDev(resampled, nil))
		}
		estimates = append(estimates, e)
	}
	return estimates
}

func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

// asymptoticError returns NaN where theory gives none. β is the least loss, and so is not normal in any sample.
func (m *Model) asymptoticError(p parameter) float64 {
	if p.name == "rate" {
		variance := m.Fit.Rate
		if m.Fit.Size > 0 {
			variance = m.Fit.Variance
		}
		return math.Sqrt(variance / float64(len(m.sample.years)))
	}
	if p.line < 0 || m.Inputs.Options.Method != Likelihood {
		return math.NaN()
	}
	s, sorted := m.Fit.Lines[p.line], m.sample.sorted(p.line)
	body := len(sorted)
	if s.HasTail() {
		body = atOrBelow(sorted, s.Threshold)
	}
	switch p.name {
	case "alpha":
		return s.Alpha / math.Sqrt(float64(body))
	case "xi":
		xi, _ := s.tailErrors(sorted[body:])
		return xi
	case "sigma":
		_, sigma := s.tailErrors(sorted[body:])
		return sigma
	}
	return math.NaN()
}

// tailErrors inverts the observed information of ξ and σ. It returns NaN unless the likelihood has a true peak there.
func (s Severity) tailErrors(tail []float64) (xi, sigma float64) {
	// σ is taken as a multiple of its estimate, so that one step suits both.
	minusLogLikelihood := func(at []float64) (sum float64) {
		shape, scale := at[0], at[1]*s.Sigma
		for _, loss := range tail {
			sum += math.Log(scale) + (1+1/shape)*math.Log1p(shape*(loss-s.Threshold)/scale)
		}
		return sum
	}
	var information, covariance mat.SymDense
	fd.Hessian(&information, minusLogLikelihood, []float64{s.Xi, 1}, &fd.Settings{Formula: fd.Central, Step: 1e-4})
	var factored mat.Cholesky
	if s.Xi <= minXi || !factored.Factorize(&information) || factored.InverseTo(&covariance) != nil {
		return math.NaN(), math.NaN()
	}
	return math.Sqrt(covariance.At(0, 0)), s.Sigma * math.Sqrt(covariance.At(1, 1))
}
