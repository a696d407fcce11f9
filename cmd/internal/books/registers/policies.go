package registers

import (
	"cmp"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/projections"
)

// Policy is one line at one location of a policy, as the event Seq left it.
type Policy struct {
	Seq        domain.Seq        `json:"seq"`
	Policy     string            `json:"policy"`
	Location   string            `json:"location,omitempty"`
	Line       domain.Line       `json:"line"`
	Perils     domain.PerilSet   `json:"perils,omitzero"`
	Prefecture domain.Prefecture `json:"prefecture,omitzero"`
	Inception  domain.Date       `json:"inception,omitzero"`
	Expiry     domain.Date       `json:"expiry,omitzero"`
	Standing   Standing          `json:"standing"`
	// SumInsured is 0 unless the cover is in force.
	SumInsured domain.Yen `json:"sum_insured"`
}

func (p Policy) amounts() Amounts { return Amounts{SumInsured: p.SumInsured} }

func (p Policy) compare(q Policy) int {
	return cmp.Or(strings.Compare(p.Policy, q.Policy), strings.Compare(p.Location, q.Location), cmp.Compare(p.Line, q.Line))
}

func (p Policy) kept() Policy {
	p.Policy, p.Location = strings.Clone(p.Policy), strings.Clone(p.Location)
	return p
}

func findPolicies(view *projections.View, req SearchRequest, result *SearchResult) (err error) {
	found := shortlists[Policy]{req: req}
	err = view.EachCover(req.AsOf, matcher(req.Text), func() func(string, *cover.Row) {
		list := found.another()
		return func(policy string, row *cover.Row) {
			p := Policy{row.Seq, policy, row.Location, row.Line, row.Perils, row.Prefecture, row.Inception, row.Expiry, Ended, 0}
			if row.InForce(req.AsOf) {
				p.Standing, p.SumInsured = InForce, row.SumInsured
			} else if row.Start > req.AsOf {
				p.Standing = ToCome
			}
			if passes(req.Line, p.Line) && passes(req.Prefecture, p.Prefecture) && (!req.Current || p.Standing == InForce) {
				list.add(p)
			}
		}
	})
	if err == nil {
		result.Policies, err = found.page(result)
	}
	return err
}

// passes reports whether a value is the one wanted, if any is.
func passes[T comparable](wanted, value T) bool {
	var none T
	return wanted == none || wanted == value
}
