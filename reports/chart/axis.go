package chart

import (
	"math"
	"strconv"

	"github.com/isewan/isewan/domain"
)

// Axis describes one axis. The zero Axis is linear, and fits the data.
type Axis struct {
	Title string
	Log   bool
	// Min and Max fix the range, if Min < Max. Lines are clipped to it.
	Min, Max float64
	// Loose lets a linear axis leave out zero.
	Loose bool
	// Ticks replaces the automatic ticks.
	Ticks []float64
	// Format labels a value. The default has thousands separators.
	Format func(float64) string
}

func (a Axis) label(value float64) string {
	if a.Format != nil {
		return a.Format(value)
	}
	return domain.Grouped(strconv.FormatFloat(tidy(value), 'f', -1, 64))
}

func (a Axis) shows(value float64) bool {
	return math.Abs(value) < 1e100 && (!a.Log || value > 1e-100)
}

// tidy removes the error of binary arithmetic from a round number.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64)
	return x + 0
}

// scale maps an axis's values to places on the canvas.
type scale struct {
	Axis
	low, high float64
	ticks     []float64
	labels    []string
	from, to  float64 // the places of low and high
}

// fit returns a scale that holds the values, with about the given number of ticks.
func (a Axis) fit(values []float64, ticks float64) scale {
	s := scale{Axis: a}
	s.low, s.high = a.extent(values)
	fixed := a.Min < a.Max && a.shows(a.Min) && a.shows(a.Max)
	if fixed {
		s.low, s.high = a.Min, a.Max
	}
	var round []float64
	if a.Log {
		round = logTicks(s.low, s.high, ticks)
	} else {
		round = linearTicks(s.low, s.high, ticks)
	}
	if a.Ticks != nil {
		round = a.Ticks
	} else if !fixed {
		s.low, s.high = min(s.low, round[0]), max(s.high, round[len(round)-1])
	}
	for _, tick := range round {
		if s.holds(tick) {
			s.ticks = append(s.ticks, tick)
			s.labels = append(s.labels, a.label(tick))
		}
	}
	return s
}

// extent returns a range that holds the values and is not empty.
func (a Axis) extent(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	if !a.Log && !a.Loose {
		low, high = 0, 0
	}
	for _, v := range values {
		if a.shows(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	switch {
	case low > high:
		return 1, 10
	case high-low > 1e-9*math.Abs(high) && high-low > 1e-100:
		return low, high
	case a.Log:
		return low / 2, high * 2
	case math.Abs(high) < 1e-50:
		return 0, 1
	}
	return low - math.Abs(low)/10, high + math.Abs(high)/10
}

// linearTicks returns multiples of 1, 2 or 5 times a power of ten, from at or
// below low to at or above high.
func linearTicks(low, high, about float64) (ticks []float64) {
	rough := (high - low) / max(about, 2)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, multiple := range [...]float64{1, 2, 5, 10} {
		if step*multiple >= rough*0.85 {
			step *= multiple
			break
		}
	}
	first, last := math.Floor(tidy(low/step)), math.Ceil(tidy(high/step))
	for i := range int(last-first) + 1 {
		ticks = append(ticks, tidy((first+float64(i))*step))
	}
	return ticks
}

// logTicks returns powers of ten, with their doubles and fivefolds if there is
// room, from at or below low to at or above high.
func logTicks(low, high, about float64) (ticks []float64) {
	first, last := int(math.Floor(math.Log10(low))), int(math.Ceil(math.Log10(high)))
	multiples, stride := []float64{1, 2, 5}, 1
	if decades := math.Log10(high / low); decades*3 > about*1.6 {
		multiples, stride = multiples[:1], int(math.Ceil(decades/max(about, 2)/1.6))
	}
	for power := first; power < last+stride; power += stride {
		for _, multiple := range multiples {
			tick := tidy(multiple * math.Pow10(power))
			if tick <= low {
				ticks = ticks[:0]
			}
			ticks = append(ticks, tick)
			if tick >= high {
				return ticks
			}
		}
	}
	return ticks
}

func (s scale) holds(value float64) bool { return s.shows(value) && s.low <= value && value <= s.high }

func (s scale) place(value float64) float64 {
	share := (value - s.low) / (s.high - s.low)
	if s.Log {
		share = math.Log(value/s.low) / math.Log(s.high/s.low)
	}
	return s.from + share*(s.to-s.from)
}

func (s scale) clamped(value float64) float64 { return s.place(min(max(value, s.low), s.high)) }

var (
	gridPen = Pen{Colour: Rule, Width: 0.4}
	basePen = Pen{Colour: Muted, Width: 0.6}
)

// drawUp draws a vertical axis whose grid lines run from left to right.
func (s scale) drawUp(c Canvas, left, right float64) {
	for i, tick := range s.ticks {
		y := s.place(tick)
		c.Line([]Point{{left, y}, {right, y}}, gridPen)
		c.Text(Point{left - gap, y + labelSize*0.36}, s.labels[i], label(End))
	}
	if s.Title != "" {
		c.Text(Point{0, labelSize}, s.Title, label(Start))
	}
}

// drawAcross draws a horizontal axis whose grid lines run from top to bottom.
// A label that would touch the one before is left out.
func (s scale) drawAcross(c Canvas, top, bottom float64) {
	free := math.Inf(-1)
	for i, tick := range s.ticks {
		x, half := s.place(tick), c.TextWidth(s.labels[i], label(Middle))/2
		c.Line([]Point{{x, top}, {x, bottom}}, gridPen)
		if x-half >= free {
			c.Text(Point{x, bottom + lineHeight}, s.labels[i], label(Middle))
			free = x + half + gap
		}
	}
	if s.Title != "" {
		c.Text(Point{(s.from + s.to) / 2, bottom + 2*lineHeight}, s.Title, label(Middle))
	}
}

// room returns the height of the given number of lines and the axis's title.
func (a Axis) room(lines float64) float64 {
	if a.Title != "" {
		lines++
	}
	return lines*lineHeight + gap + 2
}
