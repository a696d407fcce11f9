package rating

import "github.com/isewan/isewan/domain/seismic"

// Shock is what one intensity does to an industrial risk.
type Shock struct {
	// Frequency is f, the number of shocks of this intensity in a year.
	Frequency float64
	// Collapse is d, the loss ratio from its own collapse, and Neighbour is d′,
	// that from a neighbour's.
	Collapse, Neighbour float64
	// Fire may start within (α, df), elsewhere on the premises (β, df′) or outside (γ, df″).
	Within, Premises, Outside Fire
}

// Fire is the chance of a fire in one shock, and its loss ratio.
type Fire struct{ Chance, LossRatio float64 }

// Check returns what is wrong with the shock.
func (s Shock) Check() (problems seismic.Problems) {
	problems.Within("frequency", s.Frequency, 0, 1000)
	problems.Within("collapse", s.Collapse, 0, 1)
	problems.Within("neighbour", s.Neighbour, 0, 1)
	for i, fire := range [...]Fire{s.Within, s.Premises, s.Outside} {
		column := [...]string{"fire_within", "fire_premises", "fire_outside"}[i]
		problems.Within(column, fire.Chance, 0, 1)
		problems.Within(column+"_loss", fire.LossRatio, 0, 1)
	}
	return problems
}

// Industrial is the risk premium rate of an industrial risk, with its parts.
type Industrial struct {
	Risk       string  `json:"risk"`
	Collapse   float64 `json:"collapse"`
	Neighbour  float64 `json:"neighbour"`
	FireWithin float64 `json:"fire_within"`
	// FireSpreading is the larger of fire from the premises and from outside.
	FireSpreading float64 `json:"fire_spreading"`
	Rate          float64 `json:"rate"`
}

// RateIndustrial lets four hazards each act on what the earlier ones left:
//
//	r = Σ f d + Σ f (1−d) d′ + Σ f α (1−d)(1−d′) df + max(Σ f β S df′, Σ f γ S df″)
//	S = (1−d)(1−d′)(1 − α df)
func RateIndustrial(risk string, shocks []Shock) Industrial {
	r := Industrial{Risk: risk}
	var premises, outside float64
	for _, s := range shocks {
		standing := (1 - s.Collapse) * (1 - s.Neighbour)
		unburnt := standing * (1 - s.Within.Chance*s.Within.LossRatio)
		r.Collapse += s.Frequency * s.Collapse
		r.Neighbour += s.Frequency * (1 - s.Collapse) * s.Neighbour
		r.FireWithin += s.Frequency * s.Within.Chance * standing * s.Within.LossRatio
		premises += s.Frequency * s.Premises.Chance * unburnt * s.Premises.LossRatio
		outside += s.Frequency * s.Outside.Chance * unburnt * s.Outside.LossRatio
	}
	r.FireSpreading = max(premises, outside)
	r.Rate = r.Collapse + r.Neighbour + r.FireWithin + r.FireSpreading
	for _, rate := range []*float64{&r.Collapse, &r.Neighbour, &r.FireWithin, &r.FireSpreading, &r.Rate} {
		*rate = *tidy(*rate)
	}
	return r
}
