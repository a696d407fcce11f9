package layout

import (
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/wording"
)

// Controls is what a filing says of how it was made.
type Controls struct {
	// Commentary is management's, with a line for each paragraph.
	Commentary string
	// Scheduled marks a draft that the quarter-end run made.
	Scheduled bool
	// SignOffs are the steps taken between preparation and approval, and Pending those still to come.
	SignOffs []Act
	Pending  []event.Step
	// Acknowledged counts the findings that the approver acknowledged one by one.
	Acknowledged int
	// Inputs says who entered them, Access lists the recent changes to users that a reader should weigh, and Reasons are an amendment's.
	Inputs, Access, Reasons []Act
}

// Act is something that a person did. Detail has no code if there is nothing more to say.
type Act struct {
	Seq domain.Seq
	Signature
	What, Detail domain.Message
}

// controls is empty for figures that are not a filing, and for a filing that was set without them.
func (c *composer) controls() Controls {
	if c.options.Stamp == nil || c.options.Stamp.Controls == nil {
		return Controls{}
	}
	return *c.options.Stamp.Controls
}

func (c *composer) signed(s Signature) string {
	return c.Say("filing.signature", domain.Text("user", s.User), domain.Text("time", c.Time(s.Time)))
}

// preparedBy names no person for a scheduled draft.
func (c *composer) preparedBy(s Signature) string {
	if c.controls().Scheduled {
		s.User = c.Say("control.automatically")
	}
	return c.signed(s)
}

// addSignOffs adds to the signatures the steps between preparation and approval.
func (c *composer) addSignOffs(t *Table) {
	for _, act := range c.controls().SignOffs {
		t.Add(c.Message(act.What), c.signed(act.Signature))
	}
	for _, step := range c.controls().Pending {
		t.Add(c.Say("control.text", step.Arg("text")), c.Say("control.not_signed"))
	}
}

// addCaveats adds to the signatures what a reader must not miss of the controls, whose section has the rest.
func (c *composer) addCaveats(t *Table) {
	stamp, controls := c.options.Stamp, c.controls()
	if stamp.Controls != nil && stamp.Amends != "" {
		reason := c.Say("control.no_reason")
		if n := len(controls.Reasons); n > 0 {
			reason = c.Message(controls.Reasons[n-1].Detail)
		}
		t.Add(c.Say("control.reason"), reason)
	}
	if len(controls.Access) > 0 {
		t.Add(c.Say("control.access_short"), c.Say("control.access_count", domain.Count("count", len(controls.Access))))
	}
}

// commentary returns a part for each paragraph.
func (c *composer) commentary() (parts []Part) {
	for paragraph := range strings.Lines(c.controls().Commentary) {
		if text := strings.TrimSpace(paragraph); text != "" {
			parts = append(parts, Part{Text: wording.Printable(text)})
		}
	}
	return parts
}

// acts lists some, under the titles of the last two columns.
func (c *composer) acts(all []Act, when, detail domain.Code) Table {
	t := Table{Columns: c.Columns(4, "control.what", "control.who", when, detail)}
	for _, act := range all {
		said := ""
		if act.Detail.Code != "" {
			said = c.Message(act.Detail)
		}
		t.Add(c.Message(act.What), wording.Printable(act.User), c.Time(act.Time), said)
	}
	return t
}

func (c *composer) enteredBy() Table {
	t := c.acts(c.controls().Inputs, "control.last_entered", "control.entries")
	return *t.AlignRight(3)
}

func (c *composer) corrections() Table {
	return c.acts(c.controls().Reasons, "control.when", "filings.reason")
}

func (c *composer) signOffs() Table {
	controls := c.controls()
	t := c.acts(controls.SignOffs, "control.when", "control.opinion")
	if controls.Acknowledged > 0 {
		by := c.options.Stamp.Approved
		t.Add(c.Say("filing.approved"), wording.Printable(by.User), c.Time(by.Time),
			c.Say("control.acknowledged", domain.Count("count", controls.Acknowledged)))
	}
	return t
}

func (c *composer) accessChanges() Table {
	t := c.acts(c.controls().Access, "control.when", "filings.remark")
	if len(t.Rows) == 0 && c.options.Stamp != nil && c.options.Stamp.Controls != nil {
		t = Table{Columns: make([]Column, 1)}
		t.Add(c.Say("control.access_none"))
	}
	return t
}
