package items

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

// Company is a kind of company. It decides the measure of solvency, the reserve and the deadlines.
type Company uint8

// The kinds of company.
const (
	Insurer            Company = iota
	ForeignBranch              // 外国保険会社等
	ShortTerm                  // 少額短期保険業者
	SpecifiedShortTerm         // 特定少額短期保険業者, which also reports in September
	Cooperative                // 共済事業を行う組合
)

// Licensed reports whether it holds an insurer's licence, so that the ESR and the notices on R1 and the reserve apply.
func (c Company) Licensed() bool { return c == Insurer || c == ForeignBranch }

// IsShortTerm reports whether it is a small-amount short-term insurer of either kind.
func (c Company) IsShortTerm() bool { return c == ShortTerm || c == SpecifiedShortTerm }

// Company returns the kind that the settings name. Settings that name two kinds block a filing.
func (e *Entries) Company() Company {
	kind, named := Insurer, domain.Item("")
	for _, setting := range []struct {
		flag domain.Item
		kind Company
	}{
		{IsJER, Insurer}, {IsForeignBranch, ForeignBranch}, {IsCooperative, Cooperative},
		{IsShortTerm, ShortTerm}, {IsSpecifiedShortTerm, SpecifiedShortTerm},
	} {
		if !e.Is(setting.flag) {
			continue
		}
		if named != "" && !kind.IsShortTerm() {
			e.sheet.Require(figure.Missing(domain.Say("calc.two_kinds",
				domain.Text("item", setting.flag), domain.Text("other", named), domain.Value("date", e.asOf))))
		}
		kind, named = setting.kind, setting.flag
	}
	return kind
}
