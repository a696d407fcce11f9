package seismic

import (
	"math"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain/portable"
)

// Measure is the kind of motion on which a category's damage depends.
type Measure string

// The measures.
const (
	// Acceleration is on bedrock, in cm/s². It is the zero Measure.
	Acceleration Measure = ""
	// Velocity is the peak velocity at the surface, in cm/s.
	Velocity Measure = "pgv"
)

// Both relations for velocity are taken to rock of 600 m/s. These carry that to the surface, as the national hazard map does.
const (
	referenceAVS30  = 400
	rockToReference = 1.41
	groundExponent  = 0.852
)

// velocity returns the decay of peak velocity on ground of referenceAVS30.
//
// Si and Midorikawa (1999) is log10 V = 0.58 M + 0.0038 H + d − 1.29 − log10(R + 0.0028 × 10^(0.5 M)) − 0.002 R.
// Annaka and others (1997) is log10 V = 0.725 M + 0.00318 H − 1.918 log10(R + 0.334 exp(0.653 M)) − 0.519.
func (r Relation) velocity(s *Scenario) decay {
	m, h := min(s.Magnitude, saturation), min(s.Depth, DepthCap)
	toReference := portable.Log(rockToReference)
	if r == Annaka {
		return decay{
			level:  float64(math.Ln10*(float64(0.725*m)+float64(0.00318*h)-0.519)) + toReference,
			spread: 1.918,
			near:   float64(0.334 * portable.Exp(float64(0.653*m))),
		}
	}
	d := [...]float64{Crustal: 0, Interface: -0.02, Intraslab: 0.12}[s.Setting]
	return decay{
		level:  float64(math.Ln10*(float64(0.58*m)+float64(0.0038*h)+d-1.29)) + toReference,
		spread: 1,
		near:   float64(0.0028 * portable.Exp(float64(0.5*math.Ln10*m))),
		absorb: 0.002 * math.Ln10,
	}
}

// logGain returns the logarithm of what ground of an AVS30, in m/s, multiplies the velocity by.
func logGain(avs30 float64) float64 {
	return float64(groundExponent * portable.Log(referenceAVS30/avs30))
}

// soilAVS30 is a typical AVS30 of each soil, in the order of the vocabulary. These are assumed round figures.
var soilAVS30 = [...]int32{640, 400, 400, 440, 390, 300, 340, 260, 260, 230, 200, 170, 175, 180, 170, 180}

// typicalAVS30 returns that of a soil's name, or 0 if it is outside the vocabulary.
func typicalAVS30(soil string) int32 {
	i := slices.IndexFunc(vocabulary[Soil], func(entry string) bool { return strings.HasPrefix(entry, soil+" ") })
	if i < 0 {
		return 0
	}
	return soilAVS30[i]
}

// The Meteorological Agency's intensity is 2.68 + 1.72 log10 V, for a velocity V at the surface (Midorikawa and others, 1999).
const (
	intensityBase  = 2.68
	intensitySlope = 1.72
	// sixLower is the intensity at which the class 6-lower begins.
	sixLower = 5.5
)

func intensity(logVelocity float64) float64 {
	return intensityBase + float64(intensitySlope/math.Ln10*logVelocity)
}

// The deviations of log10 V, as recalled from the national hazard map, which cuts the scatter at three of them.
const (
	widestScatter = 0.23
	scatterCut    = 3
)

// velocityScatter returns the deviation of log10 V. That of a crustal earthquake narrows
// with distance, and that of any other with the median velocity on rock.
func velocityScatter(setting Setting, distance, onRock float64) float64 {
	between := func(from, to, part float64) float64 { return from + float64((to-from)*min(max(part, 0), 1)) }
	if setting == Crustal {
		return between(widestScatter, 0.20, portable.Log(max(distance, 20)/20)/portable.Log(30.0/20))
	}
	return between(0.20, 0.15, (onRock-25)/(50-25))
}

// MomentMagnitude converts the Meteorological Agency's magnitude of an inland earthquake.
func MomentMagnitude(inland float64) float64 { return round(float64(0.78*inland)+1.08, 1e4) }
