package results

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/figure"
)

// withOtherLines1 takes no treaty into account.
func (d *day) withOtherLines1(loss figure.Term, shocks []burden.Shock) figure.Term {
	for _, shock := range shocks {
		own := figure.Rows{Disaster: shock.Disaster.Disaster, ExceptLine: domain.HouseholdQuake}
		loss = loss.Plus(d.sum(upTo(d.asOf, figure.NetPaid, own))).Plus(d.sum(upTo(d.asOf, figure.Outstanding, own)))
	}
	return loss
}
