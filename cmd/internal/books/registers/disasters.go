package registers

import (
	"cmp"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// Disaster is a disaster as the event Seq records it, with its claims on every line.
type Disaster struct {
	Seq        domain.Seq          `json:"seq"`
	Disaster   string              `json:"disaster"`
	Name       string              `json:"name,omitempty"`
	Peril      domain.Peril        `json:"peril"`
	OccurredAt time.Time           `json:"occurred_at"`
	Areas      []domain.Prefecture `json:"areas,omitempty"`
	Amounts
}

func (d Disaster) amounts() Amounts { return d.Amounts }
func (d Disaster) kept() Disaster   { return d }

// compare puts the latest first.
func (d Disaster) compare(e Disaster) int {
	return cmp.Or(e.OccurredAt.Compare(d.OccurredAt), strings.Compare(d.Disaster, e.Disaster))
}

func findDisasters(view *projections.View, req SearchRequest, result *SearchResult) error {
	recorded, err := projections.All[event.Disaster](view)
	if err != nil {
		return err
	}
	classes, err := view.Claims(req.AsOf)
	if err != nil {
		return err
	}
	claimsOf := map[string]Amounts{}
	for _, c := range classes {
		claimsOf[c.Disaster], err = claimsOf[c.Disaster].plus(Amounts{0, c.Paid, c.Recovered, c.Outstanding})
		if err != nil {
			return err
		}
	}
	found := shortlists[Disaster]{req: req}
	list, matches := found.another(), matcher(req.Text)
	for _, r := range projections.Current(recorded) {
		d, claims := r.Event, claimsOf[r.Event.Disaster]
		if (matches(d.Disaster) || matches(d.Name)) && (!req.Current || claims.Outstanding != 0) {
			list.add(Disaster{r.Seq, d.Disaster, d.Name, d.Peril, d.OccurredAt, d.Areas, claims})
		}
	}
	result.Disasters, err = found.page(result)
	return err
}
