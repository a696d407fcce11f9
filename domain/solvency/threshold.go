package solvency

import (
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// Threshold is the ratio, in percent, below which a category of corrective action begins, and the loss that leads to it.
type Threshold struct {
	Category    int
	Ratio, Loss figure.Term
}

// Thresholds returns those that the company has not yet crossed, nearest first. Japan Earthquake Reinsurance has none.
func (m Measure) Thresholds() (ahead []Threshold) {
	if m.company.Entered.Is(items.IsJER) || !m.Ratio().Known() {
		return nil
	}
	for better := range m.worst() {
		loss := m.headroom(better)
		if loss.Known() && !loss.Below(zero).Holds() {
			ahead = append(ahead, Threshold{better + 1, m.floor(better).Times(hundred), loss})
		}
	}
	return ahead
}

// headroom is the capital that can be lost without leaving a category.
func (m Measure) headroom(category int) figure.Term {
	return m.capital.Minus(m.floor(category).Times(m.needed))
}
