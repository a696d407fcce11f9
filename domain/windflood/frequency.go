package windflood

import (
	"math"
	"slices"

	"github.com/isewan/isewan/domain/portable"
)

const guideBits = 10

// eventCounts draws the number of events in each year, by inverting its law.
type eventCounts struct {
	// limits[k] is P(N ≤ k) × 2⁶³. The last is beyond every draw.
	limits []uint64
	// guide gives the least count for a draw's leading bits, which is nearly always the count.
	guide [1 << guideBits]int32
}

func newEventCounts(f Fit) *eventCounts {
	c := new(eventCounts)
	p := f.noEvent()
	for k, sum := 0.0, 0.0; k <= f.Rate || p > 0x1p-60; k++ {
		sum += p
		c.limits = append(c.limits, uint64(min(sum, 1)*0x1p62)<<1)
		if f.Size > 0 {
			p = p * (k + f.Size) * (f.Rate / (f.Rate + f.Size)) / (k + 1)
		} else {
			p = p * f.Rate / (k + 1)
		}
	}
	c.limits[len(c.limits)-1] = math.MaxUint64
	var count int32
	for i := range c.guide {
		for uint64(i)<<(63-guideBits) >= c.limits[count] {
			count++
		}
		c.guide[i] = count
	}
	return c
}

// noEvent returns the probability of a year without events.
func (f Fit) noEvent() float64 {
	if f.Size > 0 {
		return portable.Exp(float64(-f.Size * portable.Log1p(f.Rate/f.Size)))
	}
	return portable.Exp(-f.Rate)
}

// draw returns the year of each event in so many years, counted from 0 and rising. It reuses the room in events.
func (c *eventCounts) draw(stream *portable.Stream, s *scratch, years int, events []int32) []int32 {
	events = events[:0]
	for year := int32(0); int(year) < years; {
		words := s.words[:min(batch, years-int(year))]
		stream.Fill(words)
		for len(words) > 0 {
			var done int
			events, done = c.addUsual(slices.Grow(events, usualCount*len(words)), words, year)
			words, year = words[done:], year+int32(done)
			if len(words) > 0 {
				for range c.count(words[0]) {
					events = append(events, year)
				}
				words, year = words[1:], year+1
			}
		}
	}
	return events
}

// count returns the number of events that a random word stands for.
func (c *eventCounts) count(word uint64) int {
	count := int(c.guide[word>>(64-guideBits)])
	for word>>1 >= c.limits[count] {
		count++
	}
	return count
}

// usualCount is how often a year is written whatever its count, since a loop of random length would be mispredicted.
const usualCount = 4

// addUsual adds the events of a year for each word, until one has more than usualCount, and returns how many years it did.
// events must have room for usualCount more for each word.
func (c *eventCounts) addUsual(events []int32, words []uint64, first int32) (_ []int32, done int) {
	n := len(events)
	for i, word := range words {
		count, year := c.count(word), first+int32(i)
		if count > usualCount {
			return events[:n], i
		}
		room := events[n : n+usualCount : n+usualCount]
		room[0], room[1] = year, year
		room[2], room[3] = year, year
		n += count
	}
	return events[:n], len(words)
}
