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

// finding words one for whoever reads the report.
func (c *composer) finding(m domain.Message) string {
	if c.printed() {
		return c.Statement(m)
	}
	return c.Message(c.options.reword(m))
}

// listed words the findings that are wanted, worst first.
func (c *composer) listed(wanted func(finding.Finding) bool) (items []string) {
	last := c.options.Last
	if c.options.Stamp != nil {
		last = c.options.Stamp.Last
	}
	for _, f := range finding.List(nil, c.Warnings) {
		if !wanted(f) {
			continue
		}
		item := c.finding(f.Message)
		area, _, _ := strings.Cut(string(f.Code), ".")
		if model := domain.Code("filing.model." + area); wording.Has(model) {
			item = c.Say(model) + item
		}
		if last != nil && !f.IsAmong(last.Warnings) {
			item = c.Say("finding.new_mark") + item
		}
		items = append(items, item)
	}
	return items
}

// findings returns the callout of the warnings of one severity, or nil if there are none.
func (c *composer) findings(severity finding.Severity) *Callout {
	if !c.ranksFindings() {
		return nil
	}
	callout := &Callout{Warning: severity != finding.Note, Items: c.listed(func(f finding.Finding) bool { return f.Severity == severity })}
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
	if callout != nil && c.ranksFindings() && c.printed() {
		return c.decisions()
	}
	if callout == nil && c.options.Stamp != nil && c.findings(finding.Blocking) == nil {
		return &Callout{Text: c.Say(none)}
	}
	return callout
}

// decisions lists the serious findings that call for one, and counts the others.
func (c *composer) decisions() *Callout {
	items := c.listed(func(f finding.Finding) bool { return f.Severity == finding.Serious && f.NeedsDecision() })
	callout := &Callout{Title: c.Say("filing.decisions", domain.Count("count", len(items))), Items: items, Warning: true}
	if doubts := c.doubts(); doubts != nil && len(items) == 0 {
		callout.Title, callout.Text = "", c.Say("filing.doubts.only", domain.Count("count", len(doubts.Items)))
	} else if doubts != nil {
		callout.Items = append(items, c.Say("filing.doubts.more", domain.Count("count", len(doubts.Items))))
	}
	return callout
}

// doubts lists the serious findings that are not on the cover of a PDF.
func (c *composer) doubts() *Callout {
	items := c.listed(func(f finding.Finding) bool { return f.Severity == finding.Serious && !f.NeedsDecision() })
	if items == nil || !c.ranksFindings() {
		return nil
	}
	return &Callout{Items: items, Warning: true}
}

// reword swaps a message that names a command for the one that the pages show, if they have one.
func (o Options) reword(m domain.Message) domain.Message {
	if twin := "onpage." + m.Code; o.OnPage && wording.Has(twin) {
		m.Code = twin
	}
	return m
}
