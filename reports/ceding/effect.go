package ceding

import (
	"encoding/json"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// Effect is a figure of the base date, without and with the best cover.
type Effect struct {
	Figure figure.Name `json:"figure"`
	Before json.Number `json:"before"`
	After  json.Number `json:"after"`
}

// kind says what the layers apply to, and so what kind of treaty they are.
func (r Report) kind() string {
	switch t := r.study.Terms; {
	case t.PerEvent:
		return r.w.Say("cession.kind_per_event",
			domain.Count("count", *t.Reinstatements), domain.Text("rate", t.ReinstatementRate.Percent()))
	case t.Largest:
		return r.w.Say("cession.kind_largest")
	}
	return r.w.Say("cession.kind_annual")
}

// beneath says which treaties have acted on the losses.
func (r Report) beneath() string {
	s := r.study
	if len(s.Treaties) == 0 {
		return r.w.Say("cession.no_treaties")
	}
	names := wording.Printable(strings.Join(s.Treaties, r.w.Say("domain.separator")))
	return r.w.Say("cession.after_treaties", domain.Text("date", r.w.Date(s.AsOf)), domain.Text("treaties", names))
}

// reservePeriod shows the return period at which the reserve runs out.
func (r Report) reservePeriod(years float64) string {
	if years == 0 {
		return r.w.Say("cession.never", domain.Count("years", r.study.Years))
	}
	return r.w.Say("cession.n_years", domain.Text("n", r.w.Float(years, 1)))
}

// effect sets the company with the best cover beside the company without it. It has no rows if there is no such cover.
func (r Report) effect() *layout.Table {
	s, w := r.study, r.w
	table := w.MixedTable("cession.effect", 1, "", "cession.without", "cession.with")
	if s.Best == nil {
		return table
	}
	table.Add(w.Say("cession.expected_cost"), w.Money(s.Expected), w.Money(s.Best.ExpectedCost))
	table.Add(w.Say("cession.retained_tvar", domain.Count("period", s.Terms.Period)), w.Money(s.TVaR), w.Money(s.TVaR-s.Best.Relief))
	if s.Terms.Reserve > 0 {
		table.Add(w.Say("cession.reserve_period", domain.Text("reserve", w.Money(s.Terms.Reserve))),
			r.reservePeriod(s.ReservePeriod), r.reservePeriod(s.Best.ReservePeriod))
	}
	for _, e := range s.Effects {
		show := func(value json.Number) string {
			if strings.HasSuffix(string(e.Figure), ".ratio") {
				return w.Percent(value)
			}
			amount, _ := value.Int64()
			return w.Money(domain.Yen(amount))
		}
		table.Add(w.Label(e.Figure), show(e.Before), show(e.After))
	}
	if len(s.Effects) > 0 {
		table.Notes = []string{w.Say("cession.effect_note", domain.Text("date", w.Date(s.AsOf)))}
	}
	return table
}

// layers lists the best cover's per-event layers, with their premiums.
func (r Report) layers() *layout.Table {
	table := r.w.MoneyTable("cession.best_layers", 1, "cession.layers", "cession.premium")
	if best := r.study.Best; best != nil && len(best.Layers) > 0 {
		for _, l := range best.Layers {
			table.Add(r.spans(l.Span), r.w.Money(l.Premium))
		}
		table.Add(r.w.Say("cession.expected_reinstatement"), r.w.Money(best.ReinstatementPremium)).Style = layout.Aside
	}
	return table
}
