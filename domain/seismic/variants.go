package seismic

import (
	"context"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
)

// under returns the portfolio for a model that differs from its own, but not in its categories.
func (p *Portfolio) under(m *Model) *Portfolio {
	other := *p
	other.model, other.facilities = m, slices.Clone(p.facilities)
	return &other
}

// OtherRelation returns the run made again by the attenuation relation that it did not use, and names that
// relation. It returns no run if the model has coefficients of its own, which the other relation cannot take.
func (r *Result) OtherRelation(ctx context.Context) (Relation, *Result, error) {
	m := *r.portfolio.model
	if len(m.Spectrum) > 0 {
		return "", nil, nil
	}
	m.Relation = map[Relation]Relation{Annaka: SiMidorikawa, SiMidorikawa: Annaka}[m.Relation]
	other, err := r.portfolio.under(&m).Run(ctx, portable.Runner{})
	return m.Relation, other, err
}

// The bounds of Model.DamageScale.
const (
	leastDamageScale = 0.02
	mostDamageScale  = 50
)

// PastEarthquake is one whose claims the company knows.
type PastEarthquake struct {
	Scenario
	// Claims are gross. SumInsured is that of the cover on which they arose, or 0 if it is the portfolio's.
	Claims, SumInsured domain.Yen
}

// Backtest sets an earthquake's claims, restated for today's sum insured, against the loss that the model gives.
type Backtest struct {
	Earthquake string     `json:"earthquake"`
	Claims     domain.Yen `json:"claims"`
	Unscaled   domain.Yen `json:"unscaled"`
	Scaled     domain.Yen `json:"scaled"`
}

// ScaleTo sets the model's DamageScale so that the past earthquakes, together, cost the portfolio what their claims did.
func (p *Portfolio) ScaleTo(ctx context.Context, past []PastEarthquake) ([]Backtest, error) {
	m := *p.model
	m.Scenarios, m.Sampling = nil, Sampling{}
	tests, claims := make([]Backtest, len(past)), 0.0
	for i, e := range past {
		restated := float64(e.Claims)
		if e.SumInsured > 0 {
			restated *= float64(p.intake.Modelled.SumInsured) / float64(e.SumInsured)
		}
		tests[i] = Backtest{Earthquake: e.ID, Claims: wholeYen(restated)}
		claims += float64(tests[i].Claims)
		m.Scenarios = append(m.Scenarios, e.Scenario)
	}
	trial := p.under(&m)
	// try runs the earthquakes at a scale, and returns their total loss.
	try := func(scale float64) (total float64, err error) {
		m.DamageScale = scale
		r, err := trial.Run(ctx, portable.Runner{})
		for i := 0; err == nil && i < len(tests); i++ {
			tests[i].Scaled, _ = r.Loss(tests[i].Earthquake)
			total += float64(tests[i].Scaled)
		}
		return total, err
	}
	unscaled, err := try(1)
	for i := range tests {
		tests[i].Unscaled = tests[i].Scaled
	}
	// The loss never falls as the scale grows, so halving the range finds the scale, to a part in 100,000.
	low, high := leastDamageScale, float64(mostDamageScale)
	var total float64
	for step := 0; step < 20 && err == nil; step++ {
		total, err = try(round(math.Sqrt(low*high), 1e6))
		if total < claims {
			low = m.DamageScale
		} else {
			high = m.DamageScale
		}
	}
	if err != nil {
		return nil, err
	}
	if claims == 0 || math.Abs(total-claims) > 0.001*claims {
		return nil, domain.Refuse("seismic.cannot_scale",
			domain.Value("claims", wholeYen(claims)), domain.Value("loss", wholeYen(unscaled)),
			decimal("low", leastDamageScale), decimal("high", mostDamageScale))
	}
	p.model.DamageScale = m.DamageScale
	return tests, nil
}

// scaled returns the terms under which each loss ratio is multiplied by a scale, up to the whole value. A scale of 0 is none.
func (t terms) scaled(scale float64) terms {
	if scale != 0 {
		t.limit = t.pay(1)
		t.value *= scale
	}
	return t
}
