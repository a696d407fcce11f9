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
	// Each year is written four times whatever its count, since a loop of random length would be mispredicted.
	const usual = 4
	n, limits := 0, c.limits
	for first := 0; first < years; first += batch {
		words := s.words[:min(batch, years-first)]
		stream.Fill(words)
		events = withRoom(events, n, usual*batch)
		for i, word := range words {
			year, count := int32(first+i), int(c.guide[word>>(64-guideBits)])
			for word>>1 >= limits[count] {
				count++
			}
			if count > usual {
				events = withRoom(events, n, count+usual*batch)
				for k := usual; k < count; k++ {
					events[n+k] = year
				}
			}
			*(*[usual]int32)(events[n:]) = [usual]int32{year, year, year, year}
			n += count
		}
	}
	return events[:n]
}

// withRoom returns the first n of events, followed by at least room more.
func withRoom(events []int32, n, room int) []int32 {
	events = slices.Grow(events[:n], room)
	return events[:cap(events)]
}
