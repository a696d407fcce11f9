package seismic

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
)

// Model is everything that a run rests on but the exposures. It has either
// Trees or Functions.
type Model struct {
	// Method chooses the arithmetic. It is the latest, except in a model that was decoded.
	Method    method.Version `json:"-"`
	Scenarios []Scenario     `json:"-"`
	Relation  Relation       `json:"attenuation"`
	Spectrum  []Coefficients `json:"coefficients,omitempty"`
	Trees     []Tree         `json:"fragilities,omitempty"`
	Functions []LossFunction `json:"loss_functions,omitempty"`
	Sampling  Sampling       `json:"sampling,omitzero"`
	// SkipUnplaced leaves out exposures with neither coordinates nor a
	// prefecture, which are otherwise refused.
	SkipUnplaced bool `json:"skip_unplaced,omitempty"`
	// DamageScale multiplies every loss ratio, up to the whole value. 0 leaves them as they are.
	DamageScale float64 `json:"damage_scale,omitempty"`
}

// maxCategories bounds the categories of one model.
const maxCategories = 2000

// AddScenarios adds the scenarios of one more source, unless one has the id of
// a scenario already held, which would count that earthquake twice.
func (m *Model) AddScenarios(more []Scenario) error {
	if len(m.Scenarios) == 0 {
		m.Scenarios = more
		return nil
	}
	held := make(map[string]bool, min(len(m.Scenarios), len(more)))
	small, large := m.Scenarios, more
	if len(small) > len(large) {
		small, large = large, small
	}
	for i := range small {
		held[small[i].ID] = true
	}
	for i := range large {
		if held[large[i].ID] {
			return domain.Refuse("seismic.scenario_twice", domain.Text("scenario", large[i].ID))
		}
	}
	m.Scenarios = append(m.Scenarios, more...)
	return nil
}

func (m *Model) classes() (classes []Class) {
	for i := range m.Trees {
		classes = append(classes, Class{m.Trees[i].Category, m.Trees[i].BuiltFrom})
	}
	for i := range m.Functions {
		classes = append(classes, Class{m.Functions[i].Category, m.Functions[i].BuiltFrom})
	}
	return classes
}

// Measure returns the kind of motion that the model's categories respond to.
func (m *Model) Measure() Measure {
	switch {
	case len(m.Trees) > 0:
		return m.Trees[0].Measure
	case len(m.Functions) > 0:
		return m.Functions[0].Measure
	}
	return Acceleration
}

func (m *Model) hasOneMeasure() bool {
	measure := m.Measure()
	return (measure == Acceleration || measure == Velocity) &&
		!slices.ContainsFunc(m.Trees, func(t Tree) bool { return t.Measure != measure }) &&
		!slices.ContainsFunc(m.Functions, func(f LossFunction) bool { return f.Measure != measure })
}

// check refuses settings that do not go together. The rows of the model are
// checked as they are read.
func (m *Model) check() error {
	samples, categories := m.Sampling.Samples, len(m.Trees)+len(m.Functions)
	switch {
	case m.Relation != Annaka && m.Relation != SiMidorikawa:
		return domain.Fail(domain.Usage, "domain.not_one_of", domain.Text("value", m.Relation),
			domain.Text("choices", Annaka+", "+SiMidorikawa))
	case m.Relation != Annaka && len(m.Spectrum) > 0:
		return domain.Fail(domain.Usage, "seismic.coefficients_need_annaka")
	case (len(m.Trees) > 0) == (len(m.Functions) > 0):
		return domain.Fail(domain.Usage, "seismic.one_vulnerability")
	case !m.hasOneMeasure():
		return domain.Refuse("seismic.one_measure")
	case m.Measure() == Velocity && len(m.Spectrum) > 0:
		return domain.Fail(domain.Usage, "seismic.coefficients_need_acceleration")
	case m.DamageScale != 0 && !(m.DamageScale >= leastDamageScale && m.DamageScale <= mostDamageScale):
		return domain.Fail(domain.Usage, "seismic.bad_damage_scale", decimal("low", leastDamageScale), decimal("high", mostDamageScale))
	case categories > maxCategories:
		return domain.Refuse("seismic.too_many_categories", domain.Count("count", categories), domain.Count("limit", maxCategories))
	case samples < 0 || samples > 1000 || !isShare(m.Sampling.Correlation) || !isShare(m.Sampling.SharedMotion):
		return domain.Fail(domain.Usage, "seismic.bad_sampling")
	case m.Sampling.Draws() && len(m.Functions) > 0:
		return domain.Fail(domain.Usage, "seismic.sampling_needs_trees")
	case len(m.Scenarios)*max(samples, 1) > MaxScenarios:
		return domain.Refuse("seismic.too_many_scenarios", domain.Count("count", len(m.Scenarios)*max(samples, 1)),
			domain.Count("limit", MaxScenarios))
	}
	return nil
}

func isShare(x float64) bool { return x >= 0 && x <= 1 }
