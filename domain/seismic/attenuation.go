package seismic

import (
	"math"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/domain/portable"
)

// Relation names an attenuation relation: the median acceleration A at distance R
// from an earthquake of magnitude M and depth H. Each has a twin for velocity.
type Relation string

// The attenuation relations.
const (
	// Annaka is log10 A = Cm M + Ch H − Cd log10(R + 0.35 exp(0.65 M)) + Cc.
	Annaka Relation = "annaka"
	// SiMidorikawa (1999) is log10 A = 0.50 M + 0.0043 H + d + 0.61
	// − log10(R + 0.0055 × 10^(0.5 M)) − 0.003 R, with M at most 8.3.
	SiMidorikawa Relation = "si-midorikawa"
)

// Coefficients are those of Annaka's relation for one spectral period, in
// seconds. Period 0 is peak acceleration.
type Coefficients struct {
	Period float64 `json:"period"`
	Cm     float64 `json:"cm"`
	Ch     float64 `json:"ch"`
	Cd     float64 `json:"cd"`
	Cc     float64 `json:"cc"`
}

// peakAcceleration holds Annaka's coefficients, known to us at second hand.
var peakAcceleration = Coefficients{Cm: 0.627, Ch: 0.00671, Cd: 2.212, Cc: 1.711}

// Check returns what is wrong with the coefficients.
func (c Coefficients) Check() (problems Problems) {
	problems.Within("period", c.Period, 0, 20)
	problems.Within("cm", c.Cm, 0, 3)
	problems.Within("ch", c.Ch, -0.1, 0.1)
	problems.Within("cd", c.Cd, 0.1, 10)
	problems.Within("cc", c.Cc, -20, 20)
	return problems
}

// Band is the range of natural periods to which a category responds. The zero
// Band is peak acceleration.
type Band struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
}

// coefficients returns the mean of the model's coefficients over the band.
func (m *Model) coefficients(band Band, category Category) (Coefficients, error) {
	var sum Coefficients
	n := 0.0
	for _, c := range m.Spectrum {
		if band.From <= c.Period && c.Period <= band.To {
			sum.Cm += c.Cm
			sum.Ch += c.Ch
			sum.Cd += c.Cd
			sum.Cc += c.Cc
			n++
		}
	}
	switch {
	case n > 0:
		return Coefficients{Cm: sum.Cm / n, Ch: sum.Ch / n, Cd: sum.Cd / n, Cc: sum.Cc / n}, nil
	case band == Band{}:
		return peakAcceleration, nil
	default:
		return sum, domain.Refuse("seismic.no_coefficients", domain.Value("category", category),
			decimal("from", band.From), decimal("to", band.To))
	}
}

// decay is the form that both relations take for one scenario:
// ln A = level − spread × ln(R + near) − absorb × R.
type decay struct{ level, spread, near, absorb float64 }

// saturation is the magnitude beyond which motion stops growing.
const saturation = 8.3

// groundToRock divides Si and Midorikawa's acceleration, which is that of ordinary ground, to give that of rock. It is recalled.
const groundToRock = 1.4

// decay returns the motion that the model's categories respond to. An event tree amplifies acceleration
// for its own soil, so it must be given that of rock.
func (m *Model) decay(c Coefficients) func(*Scenario) decay {
	if m.Measure() == Velocity {
		return m.Relation.velocity
	}
	toRock := 0.0
	if m.Relation == SiMidorikawa && len(m.Trees) > 0 && m.Method.Has(method.SeismicHazard) {
		toRock = portable.Log(groundToRock)
	}
	return func(s *Scenario) decay {
		d := m.Relation.decay(c, s)
		d.level -= toRock
		return d
	}
}

func (r Relation) decay(c Coefficients, s *Scenario) decay {
	m, h := s.Magnitude, min(s.Depth, DepthCap)
	if r == SiMidorikawa {
		m = min(m, saturation)
		d := [...]float64{Crustal: 0, Interface: 0.01, Intraslab: 0.22}[s.Setting]
		return decay{
			level:  float64(math.Ln10 * (float64(0.50*m) + float64(0.0043*h) + d + 0.61)),
			spread: 1,
			near:   float64(0.0055 * portable.Exp(float64(0.5*math.Ln10*m))),
			absorb: 0.003 * math.Ln10,
		}
	}
	return decay{
		level:  float64(math.Ln10 * (float64(c.Cm*m) + float64(c.Ch*h) + c.Cc)),
		spread: c.Cd,
		near:   float64(0.35 * portable.Exp(float64(0.65*m))),
	}
}

// logMotion returns ln A at a distance.
func (d *decay) logMotion(distance float64) float64 {
	return d.level - float64(d.spread*quickLog(distance+d.near)) - float64(d.absorb*distance)
}

// reach returns a distance beyond which ln A is surely below floor.
func (d *decay) reach(floor float64) float64 {
	floor -= 1e-4 // far more than the error of quickLog
	far := portable.Exp(min((d.level-floor)/d.spread, 20)) - d.near
	if d.absorb == 0 || far <= 0 {
		return max(far, 0)
	}
	// ln A is concave in x = ln(R + near), so Newton's steps in x from beyond
	// the answer stay beyond it.
	far = max(0, min(far, (d.logMotion(0)-floor)/d.absorb))
	for range 4 {
		step := (floor - d.logMotion(far)) / (d.spread + float64(d.absorb*(far+d.near)))
		far = float64((far+d.near)/(1+step)) - d.near // 1/(1 + step) is above exp(−step)
	}
	return max(far, 0)
}

// logSteps holds ln m and 2^−52/m at 16 points of 1 ≤ m < 2.
var logSteps = func() (steps struct{ log, inverse [16]float64 }) {
	for i := range steps.log {
		m := float64(16+i) / 16
		steps.log[i], steps.inverse[i] = portable.Log(m), 1/m/(1<<52)
	}
	return steps
}()

// quickLog is ln x for positive x, within 2e-8.
func quickLog(x float64) float64 {
	bits := math.Float64bits(x)
	t := float64(float64(int64(bits&(1<<48-1))) * logSteps.inverse[bits>>48&15])
	series := 1 - float64(t*(1.0/2-float64(t*(1.0/3-float64(t*(1.0/4-float64(t*(1.0/5))))))))
	return float64(float64(int64(bits>>52)-1023)*math.Ln2) + logSteps.log[bits>>48&15] + float64(t*series)
}
