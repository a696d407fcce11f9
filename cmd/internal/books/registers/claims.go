package registers

import (
	"cmp"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
)

// Claim is one claim on one line, for one disaster or for none.
type Claim struct {
	Claim    string      `json:"claim"`
	Policy   string      `json:"policy,omitempty"`
	Line     domain.Line `json:"line"`
	Disaster string      `json:"disaster,omitempty"`
	LastRow  domain.Date `json:"last_row"`
	Amounts
}

func (c Claim) amounts() Amounts { return c.Amounts }

func (c Claim) compare(d Claim) int {
	return cmp.Or(strings.Compare(c.Claim, d.Claim), cmp.Compare(c.Line, d.Line), strings.Compare(c.Disaster, d.Disaster))
}

func (c Claim) kept() Claim {
	c.Claim = strings.Clone(c.Claim)
	c.Policy, c.Disaster = strings.Clone(c.Policy), strings.Clone(c.Disaster)
	return c
}

func findClaims(view *projections.View, req SearchRequest, result *SearchResult) (err error) {
	found := shortlists[Claim]{req: req}
	err = view.EachBalance(req.AsOf, matcher(req.Text), func() func(*projections.ClaimBalance) {
		list := found.another()
		return func(c *projections.ClaimBalance) {
			if passes(req.Line, c.Line) && passes(req.Policy, c.Policy) && passes(req.Disaster, c.Disaster) &&
				(!req.Current || c.Outstanding != 0) {
				list.add(Claim{c.Claim, c.Policy, c.Line, c.Disaster, c.Moved, Amounts{0, c.Paid, c.Recovered, c.Outstanding}})
			}
		}
	})
	if err == nil {
		result.Claims, err = found.page(result)
	}
	return err
}
