package catastrophe

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
)

// KantoBesideItsRun returns the Kanto loss that a user gave with an earthquake run, and the
// run's own 200-year loss, both scaled and before treaties. They are missing if none was given.
func (c *Company) KantoBesideItsRun() (kanto, tail figure.Term) {
	quake := c.peril(domain.Earthquake)
	if quake == nil || quake.Kanto == nil || quake.Model != event.OutsideModel {
		return kanto, tail
	}
	read := quake.grossAt
	if quake.Basis == event.Net {
		read = quake.netAt
	}
	return figure.Int(*quake.Kanto).Times(quake.factor), read(curve.OEP, c.rule("solvency.quake_return_period"))
}
