package event

import (
	"fmt"
	"strings"

	"github.com/isewan/isewan/domain"
)

// Financials is the kind of file that holds entered amounts and settings.
const Financials Kind = "financials"

func init() { registerKind[Financial](Financials, 50) }

// Financial is an entered amount or setting.
type Financial struct {
	Origin
	Effective domain.Date  `json:"effective"`
	Item      domain.Item  `json:"item"`
	Line      domain.Line  `json:"line,omitzero"`
	Value     domain.Ratio `json:"value"`
}

// Type implements Event.
func (*Financial) Type() Type { return "financial.entered/1" }

func (f *Financial) describe() Description {
	value := f.Value.String()
	if !strings.Contains(value, "/") {
		value = domain.Grouped(value)
	}
	statement := domain.Say("input_financials.statement", domain.Text("item", f.Item), domain.Value("date", f.Effective))
	return describeRow(f.Effective, statement, f.Item, f.Line, value)
}

// Slot implements Setting.
func (f *Financial) Slot() string { return fmt.Sprint(f.Effective, f.Line, " ", f.Item) }
