package cession

import (
	"math/big"
	"sort"

	"github.com/isewan/isewan/domain"
)

// exposure is the yearly loss before any of the layers that are studied.
type exposure struct {
	years int64
	// annual holds the years that have events, largest first.
	annual                  []domain.Yen
	expected, tvar, reserve domain.Yen
}

func exposureOf(annual []domain.Yen, years int64, terms Terms) exposure {
	return exposure{years, annual, mean(annual, years), newProgramme(annual, years, terms.Period).tvar, terms.Reserve}
}

// reservePeriod returns the return period at which the reserve runs out, if a year's loss leaves so much retained.
// That must never fall as the loss rises.
func (e exposure) reservePeriod(retained func(loss domain.Yen) domain.Yen) float64 {
	return e.period(int64(sort.Search(len(e.annual), func(i int) bool { return retained(e.annual[i]) <= e.reserve })))
}

// period is cut to one decimal. It is 0 if there is no reserve, or no year is beyond it.
func (e exposure) period(yearsBeyond int64) float64 {
	if e.reserve == 0 || yearsBeyond == 0 {
		return 0
	}
	return float64(10*e.years/yearsBeyond) / 10
}

// priced returns a cover at a premium, with what a year is then expected to cost.
func (e exposure) priced(c Cover, premium domain.Yen) Cover {
	c.Premium = premium
	c.RateOnLine, c.Price = percent(premium, c.Limit), percent(premium, c.Relief)
	c.ExpectedCost = e.expected - c.Expected + c.ReinstatementPremium + premium
	return c
}

func mean(annual []domain.Yen, years int64) domain.Yen {
	var sum, term big.Int
	for _, loss := range annual {
		sum.Add(&sum, term.SetInt64(int64(loss)))
	}
	return domain.Yen(sum.Quo(&sum, big.NewInt(years)).Int64())
}

// momentsOf returns the mean and the deviation of so many years, from their sum and the sum of their squares.
func momentsOf(sum, squares *big.Int, years int64) (mean, deviation domain.Yen) {
	n := big.NewInt(years)
	variance := new(big.Int).Mul(squares, n)
	variance.Sub(variance, new(big.Int).Mul(sum, sum)).Quo(variance, new(big.Int).Mul(n, big.NewInt(years-1)))
	return domain.Yen(new(big.Int).Quo(sum, n).Int64()), domain.Yen(variance.Sqrt(variance).Int64())
}

// rankOf returns the number of years in the tail beyond a return period.
func rankOf(years, period int64) int64 { return (years + period - 1) / period }
