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
	// Accounts are those of a trial balance that Value sums, if it came from one.
	Accounts *Accounts `json:"accounts,omitempty"`
}

// Type implements Event.
func (f *Financial) Type() Type {
	if f.Accounts != nil {
		return "financial.entered/2"
	}
	return "financial.entered/1"
}

func (*Financial) newestVersion() int { return 2 }

func (f *Financial) describe() Description {
	value := f.Value.String()
	if !strings.Contains(value, "/") {
		value = domain.Grouped(value)
	}
	statement := domain.Say("input_financials.statement", domain.Text("item", f.Item), domain.Value("date", f.Effective))
	if f.Accounts != nil {
		statement.Code = "mapping.summed"
		statement.Args = append(statement.Args, domain.Count("count", len(*f.Accounts)))
	}
	return describeRow(f.Effective, statement, f.Item, f.Line, value)
}

// Slot implements Setting.
func (f *Financial) Slot() string { return fmt.Sprint(f.Effective, f.Line, " ", f.Item) }
