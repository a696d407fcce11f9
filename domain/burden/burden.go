// Package burden shares household earthquake claims under the Earthquake
// Insurance Act. Direct insurers cede everything to Japan Earthquake Reinsurance
// (JER). It passes part to the government (treaty C), passes part back to them
// (treaty B), and keeps the rest.
package burden

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
)

// Market is the household earthquake market as one company sees it on a base date.
type Market struct {
	Sheet   *figure.Sheet
	AsOf    domain.Date
	Rules   *rules.Book
	Entered *items.Entries
	// Retrocession holds the layers of treaty B, of every date.
	Retrocession []Retrocession
}

// Retrocession is a layer of treaty B, and the event that holds it.
type Retrocession struct {
	*event.Retrocession
	Seq domain.Seq
}

// Loss is the whole market's claims for one earthquake.
type Loss struct {
	// Stem begins the names of its figures.
	Stem   figure.Name
	Day    domain.Date
	Claims figure.Term
	// Announced is the share of each claim to be paid, if the minister has announced a cut.
	Announced figure.Term
}

// Shares is who bears a loss. Payable = Government + Private, and
// Private = Insurers + JER. Company is part of Insurers, or is JER.
type Shares struct {
	Claims, Payable, Government, Private, Insurers, JER, Company figure.Term
}

var zero, hundred = figure.Int(0), figure.Int(100)

// Share records who bears each of one fiscal year's losses, given in order.
func (m *Market) Share(year ...Loss) []Shares {
	shares := make([]Shares, len(year))
	privateSoFar := zero
	for i, loss := range year {
		shares[i] = m.share(loss, privateSoFar)
		privateSoFar = privateSoFar.Plus(shares[i].Private)
	}
	return shares
}

func (m *Market) share(loss Loss, privateSoFar figure.Term) (s Shares) {
	record := func(part figure.Name, amount figure.Term) figure.Term { return m.Sheet.Yen(loss.Stem+"."+part, amount) }
	scheme := SchemeOn(m.Rules, loss.Day)

	// Article 4: claims above the limit may be cut pro rata.
	s.Claims = record("claims", loss.Claims)
	cut := loss.Announced.Or(scheme.limit.Over(s.Claims))
	paidPercent := m.Sheet.Percent(loss.Stem+".payout_ratio", figure.If(s.Claims.Above(scheme.limit), cut.Times(hundred), hundred))
	s.Payable = record("payable", figure.Min(s.Claims.Times(paidPercent).Over(hundred), scheme.limit))

	s.Government = record("government", scheme.government(s.Payable))
	s.Private = record("private", s.Payable.Minus(s.Government))

	insurers, company := m.retroceded(loss.Day, scheme, s, privateSoFar)
	s.Insurers = record("insurers", figure.Min(insurers, s.Private))
	s.JER = record("jer", s.Private.Minus(s.Insurers))
	s.Company = record("company", m.Entered.Choose(items.IsJER, s.JER, figure.Min(company, s.Insurers)))
	return s
}

// retroceded is what treaty B passes to the direct insurers, and to this company among them.
func (m *Market) retroceded(day domain.Date, scheme Scheme, s Shares, privateSoFar figure.Term) (insurers, company figure.Term) {
	var theirs, ours []figure.Term
	layers := m.TreatyB(day)
	for i, layer := range layers {
		// An import refuses these, but voiding a correction can bring one back.
		if slices.ContainsFunc(layers[:i], func(other Retrocession) bool { return Clash(layer.Retrocession, other.Retrocession) }) {
			none := figure.Missing(domain.Say("calc.treaty_b_overlaps", domain.Value("date", layer.Effective)))
			return none, none
		}
		from, to := figure.Int(layer.From).From(layer.Seq), figure.Int(layer.To)
		inLayer := scheme.privateBetween(s.Payable, from, to)
		if layer.Basis == event.PerYear {
			inLayer = between(privateSoFar.Plus(s.Private), from, to).Minus(between(privateSoFar, from, to))
		}
		companyShare := figure.Missing(domain.Say("calc.no_company_share", domain.Value("date", layer.Effective)))
		if layer.CompanyShare != nil {
			companyShare = figure.Exact(*layer.CompanyShare)
		}
		passed := figure.Exact(layer.InsurersShare).Times(inLayer)
		theirs = append(theirs, passed)
		if !layer.InsurersShare.IsZero() {
			ours = append(ours, companyShare.Times(passed))
		}
	}
	return figure.Sum(theirs...), figure.Sum(ours...)
}

// Clash reports whether two layers cannot be part of one treaty: they overlap, or differ in basis.
func Clash(a, b *event.Retrocession) bool {
	return a.Basis != b.Basis || max(a.From, b.From) < min(a.To, b.To)
}

// TreatyB returns the layers in force on a day: those of the latest date on or
// before it. Without any, JER carries the whole private share.
func (m *Market) TreatyB(day domain.Date) (layers []Retrocession) {
	var latest domain.Date
	for _, layer := range m.Retrocession {
		if layer.Effective > day || layer.Effective < latest {
			continue
		}
		if layer.Effective > latest {
			latest, layers = layer.Effective, nil
		}
		layers = append(layers, layer)
	}
	return layers
}

// Total records the sums over the fiscal year's earthquakes.
func (m *Market) Total(year []Shares) {
	byPart := map[figure.Name][]figure.Term{}
	parts := []figure.Name{"claims", "payable", "government", "private", "insurers", "jer", "company"}
	for _, s := range year {
		for i, amount := range []figure.Term{s.Claims, s.Payable, s.Government, s.Private, s.Insurers, s.JER, s.Company} {
			byPart[parts[i]] = append(byPart[parts[i]], amount)
		}
	}
	for _, part := range parts {
		m.Sheet.Yen("burden."+part, figure.Sum(byPart[part]...))
	}
}

var greatestFigures = figure.Declare("burden.{figure.case}.{part}", "figure.burden", "greatest")

// Greatest records who would bear an earthquake at the limit on the base date,
// as the first of a year.
func (m *Market) Greatest() Shares {
	return m.Share(Loss{Stem: greatestFigures.Name("greatest"), Day: m.AsOf, Claims: SchemeOn(m.Rules, m.AsOf).limit})[0]
}
