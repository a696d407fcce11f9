package catastrophe

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/reinsurance"
)

// Covered returns a peril's losses after scaling, and the treaties that act on them. It must have a run, and the latest method.
func (c *Company) Covered(of domain.Peril) (gross *curve.Table, cover *reinsurance.Modelled, treaties []Treaty, err error) {
	p := c.peril(of)
	if p.unusable != nil {
		return nil, nil, nil, &domain.Fault{Kind: domain.Refused, Message: *p.unusable}
	}
	applied, _ := p.cover.(segmentCover)
	gross, err = p.gross.losses()
	return gross, applied.Modelled, p.treaties, err
}

// withSupposed adds the company's supposed treaties against a peril, so that they see what all the others leave.
func (c *Company) withSupposed(treaties []Treaty, against domain.Peril) []Treaty {
	last := 0
	for _, t := range treaties {
		last = max(last, t.Priority)
	}
	for _, supposed := range c.Supposed {
		if supposed.Perils.Covers(against) {
			onTop := *supposed
			onTop.Priority = last + 1
			treaties = append(treaties, Treaty{Treaty: &onTop})
		}
	}
	return treaties
}
