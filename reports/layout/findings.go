package layout

import (
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/finding"
	"github.com/isewan/isewan/reports/wording"
)

// Published is the last published filing, against which a finding is new or not.
type Published struct {
	ID       event.FilingID   `json:"filing"`
	Warnings []domain.Message `json:"warnings,omitempty"`
}

// Known returns its warnings. Before a first filing, p is nil and there are none.
func (p *Published) Known() []domain.Message {
	if p == nil {
		return nil
	}
	return p.Warnings
}

// ranksFindings is false for method 1, whose filings have every warning on the cover, in the order in which they arose.
func (c *composer) ranksFindings() bool { return c.Method != 1 }

// findings returns the callout of the warnings of one severity, worst first, or nil if there are none.
func (c *composer) findings(severity finding.Severity) *Callout {
	if !c.ranksFindings() {
		return nil
	}
	last := c.options.Last
	if c.options.Stamp != nil {
		last = c.options.Stamp.Last
	}
	callout := &Callout{Warning: severity != finding.Note}
	for _, f := range finding.List(nil, c.Warnings) {
		if f.Severity != severity {
			continue
		}
		item := c.Message(c.options.reword(f.Message))
		area, _, _ := strings.Cut(string(f.Code), ".")
		if model := domain.Code("filing.model." + area); wording.Has(model) {
			item = c.Say(model) + item
		}
		if last != nil && !f.IsAmong(last.Warnings) {
			item = c.Say("finding.new_mark") + item
		}
		callout.Items = append(callout.Items, item)
	}
	if callout.Items == nil {
		return nil
	}
	callout.Title = c.Say(domain.Code("finding.heading_"+severity), domain.Count("count", len(callout.Items)))
	if stamp := c.options.Stamp; severity == finding.Blocking && stamp != nil && stamp.Accepted != nil {
		callout.Title = c.Say("finding.heading_accepted", domain.Count("count", len(callout.Items)))
		callout.Text = c.Say("finding.accepted_by", domain.Text("user", stamp.Prepared.User), domain.Text("reason", stamp.Accepted.Reason))
	}
	return callout
}

// seriousFindings is the cover's callout. A filing says so if it has none.
func (c *composer) seriousFindings() *Callout {
	callout, none := c.findings(finding.Serious), domain.Code("finding.none_serious")
	if !c.ranksFindings() {
		callout, none = c.warningCallout("filing.warnings", c.Warnings), "filing.no_warnings"
	}
	if callout == nil && c.options.Stamp != nil && c.findings(finding.Blocking) == nil {
		return &Callout{Text: c.Say(none)}
	}
	return callout
}

// reword swaps a message that names a command for the one that the pages show, if they have one.
func (o Options) reword(m domain.Message) domain.Message {
	if twin := "onpage." + m.Code; o.OnPage && wording.Has(twin) {
		m.Code = twin
	}
	return m
}
