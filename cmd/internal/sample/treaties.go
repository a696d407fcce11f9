package sample

import (
	"fmt"
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

type treaty struct {
	Name, Kind, Perils, Lines, Share, Reinstatements string
	Priority                                         int
	Attachment, Limit, Premium                       millions
	EventLimit                                       millions `toml:"event_limit"`
	ScopeShare                                       string   `toml:"scope_share"`
	ReinstatementRate                                string   `toml:"reinstatement_rate"`
	Reinsurers                                       map[string]domain.Yen
	Cash                                             map[string]millions
}

func (t treaty) panel() []string { return slices.Sorted(maps.Keys(t.Reinsurers)) }

func (c *company) treaties() *ledger {
	l := &ledger{header: "treaty,inception,expiry,kind,perils,lines,priority,share,attachment,limit,event_limit," +
		"reinstatements,premium,reinstatement_rate,scope_share"}
	for year := c.Start.FiscalYear(); year <= c.LastFiling.FiscalYear(); year++ {
		for _, t := range c.Treaties {
			// A renewal is signed before the year ends.
			l.add(max(year.Start()-1, c.Start), t.Name, year.Start(), year.End(), t.Kind, t.Perils, t.Lines, t.Priority, t.Share,
				t.Attachment.yen(), t.Limit.yen(), t.EventLimit.yen(), t.Reinstatements, t.Premium.yen(), t.ReinstatementRate, t.ScopeShare)
		}
	}
	return l
}

func (c *company) reinsurers() *ledger {
	l := &ledger{header: "treaty,reinsurer,share,rating"}
	for _, t := range c.Treaties {
		for _, name := range t.panel() {
			l.add(c.Start, t.Name, name, fmt.Sprintf("%d%%", t.Reinsurers[name]), c.Ratings[name])
		}
	}
	return l
}

// receive records the cash that each reinsurer has paid under a treaty.
func (b *claimsBook) receive(t treaty, dates []domain.Date) {
	for _, on := range dates {
		cash, came := t.Cash[on.String()]
		if !came {
			continue
		}
		for _, name := range t.panel() {
			b.receipts++
			b.add(on, on, "", domain.Fire, event.Reinsurance, cash.yen()*t.Reinsurers[name]/100,
				fmt.Sprintf("R-%04d", b.receipts), "", "", "", t.Name, name)
		}
	}
}
