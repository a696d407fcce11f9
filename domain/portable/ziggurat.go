package portable

import "math"

// A ziggurat covers a falling density with 256 layers of equal area (Marsaglia and Tsang, 2000). Layer i is edge[i]
// wide and reaches from height[i] to height[i+1]; layer 0 stands for the base and the tail together.
type ziggurat struct{ edge, height [257]float64 }

func newZiggurat(start, tailArea float64, density, inverse func(float64) float64) (z ziggurat) {
	area := MulAdd(start, density(start), tailArea)
	z.edge[1], z.height[1] = start, density(start)
	z.edge[0] = area / z.height[1]
	for i := 2; i < 256; i++ {
		z.height[i] = z.height[i-1] + area/z.edge[i-1]
		z.edge[i] = inverse(z.height[i])
	}
	z.height[256] = 1
	return z
}

// under reports whether a random point of the layer lies under the given density.
func (z *ziggurat) under(s *Stream, layer uint64, density float64) bool {
	return MulAdd(s.Uniform(), z.height[layer+1]-z.height[layer], z.height[layer]) < density
}

// Where the tails start, for the top layer to end at the mode.
const (
	exponentialTail = 7.69711747013104972
	normalTail      = 3.6541528853610088
)

var (
	exponentialLayers = newZiggurat(exponentialTail, Exp(-exponentialTail),
		func(x float64) float64 { return Exp(-x) }, func(y float64) float64 { return -Log(y) })
	normalLayers = newZiggurat(normalTail, float64(rootTwoPi*NormalCDF(-normalTail)),
		bell, func(y float64) float64 { return math.Sqrt(-2 * Log(y)) })
)

func bell(x float64) float64 { return Exp(float64(x * x * -0.5)) }

// Exponential draws a positive value of mean 1.
func (s *Stream) Exponential() float64 {
	for {
		word := s.next()
		layer := word & 255
		switch x := float64(Unit(word) * exponentialLayers.edge[layer]); {
		case x < exponentialLayers.edge[layer+1]:
			return x
		case layer == 0:
			return exponentialTail - Log(s.Uniform())
		case exponentialLayers.under(s, layer, Exp(-x)):
			return x
		}
	}
}

// Normal draws a value of mean 0 and standard deviation 1.
func (s *Stream) Normal() float64 {
	for {
		word := s.next()
		layer := word & 255
		x := float64(Unit(word) * normalLayers.edge[layer])
		if x >= normalLayers.edge[layer+1] {
			if layer == 0 {
				x = s.beyondNormalTail()
			} else if !normalLayers.under(s, layer, bell(x)) {
				continue
			}
		}
		return math.Float64frombits(math.Float64bits(x) | word>>8<<63)
	}
}

func (s *Stream) beyondNormalTail() float64 {
	for {
		if x := s.Exponential() / normalTail; x*x < 2*s.Exponential() {
			return normalTail + x
		}
	}
}
