package event

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/rules"
)

// Rules is the kind of file that holds dated values of legal rules.
const Rules Kind = "rules"

func init() { registerKind[Rule](Rules, 80) }

// Rule records a dated value of a legal rule.
type Rule struct {
	Origin
	domain.Rule
}

// Type implements Event.
func (*Rule) Type() Type { return "rule.recorded/1" }

func (r *Rule) describe() Description {
	value := rules.Show(r.Rule)
	statement := domain.Say("input_rules.statement", domain.Text("rule", r.ID), domain.Text("value", value), domain.Value("date", r.From))
	endless := *r
	endless.Until = 0
	return describeRow(r.From, statement, r.ID, value, r.Status).ending(r.Until, &endless)
}

// Slot implements Setting.
func (r *Rule) Slot() string { return r.From.String() + " " + string(r.ID) }
