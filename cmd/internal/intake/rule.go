package intake

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/wording"
)

func init() {
	kinds[event.Rules] = kind{
		formats: []format{{ruleLayout, readRules}, {schemeLayout, readSchemes}},
		check:   checkRules,
		example: latestScheme,
	}
}

const (
	fromAliases     = "適用開始日 開始日 施行日 適用日"
	untilAliases    = "適用終了日 終了日"
	statusAliases   = "確認状況 状態 確度"
	citationAliases = "根拠 出典 根拠条文 source"
)

var ruleLayout = table.Layout{Name: "rules", Columns: []table.Column{
	required("rule", "規則 ルール 規則名"),
	required("from", fromAliases),
	optional("until", untilAliases),
	required("value", "値 数値"),
	required("status", statusAliases),
	required("citation", citationAliases),
}}

var statuses = table.Names(map[domain.Status]string{
	domain.Confirmed:   "confirmed 確認済 確認済み",
	domain.Secondary:   "secondary 二次資料",
	domain.Unconfirmed: "unconfirmed 未確認",
})

func readRules(in *reading) {
	f := in.Field
	for in.Next() {
		rule := domain.Rule{
			ID: domain.RuleID(strings.ToLower(f("rule").Text())), From: date(f("from")), Until: f("until").Date(),
			Status: statuses.Read(f("status")), Citation: f("citation").Text(),
		}
		switch spec, known := rules.Find(rule.ID); {
		case known && spec.Kind == items.Rate:
			rule.Value = f("value").Ratio() // the law has rates of exactly 1
		case known:
			rule.Value = valueOfKind(f("value"), spec.Kind)
		}
		in.setRule(rule, f("value"))
	}
}

// setRule checks and emits a rule whose value came from the given cell.
func (in *reading) setRule(rule domain.Rule, value *table.Field) {
	if column, err := rules.Check(rule); column == "value" {
		refuse(value, err)
	} else if err != nil {
		refuse(in.Field(column), err)
	}
	in.set(&event.Rule{Origin: in.origin(), Rule: rule})
}

// schemeLayout has a whole earthquake scheme in each row.
var schemeLayout = table.Layout{Name: "earthquake-schemes", Columns: []table.Column{
	required("from", fromAliases),
	optional("until", untilAliases),
	required("first_top", "第1レイヤー上限"),
	required("second_top", "第2レイヤー上限"),
	required("limit", "総支払限度額"),
	required("government_share_above", "第3レイヤー政府負担割合 third_share"),
	optional("government_max", "政府責任限度額"),
	optional("private_max", "民間責任限度額"),
	optional("status", statusAliases),
	optional("citation", citationAliases),
}}

func readSchemes(in *reading) {
	from := in.Field("from")
	until := in.Field("until")
	status := in.Field("status")
	citation := in.Field("citation")
	firstTop := in.Field("first_top")
	secondTop := in.Field("second_top")
	limit := in.Field("limit")
	thirdShare := in.Field("government_share_above")
	governmentMax, privateMax := in.Field("government_max"), in.Field("private_max")
	for in.Next() {
		rule := domain.Rule{
			From: date(from), Until: until.Date(),
			Status: cmp.Or(statuses.Read(status), domain.Unconfirmed), Citation: cmp.Or(citation.Text(), in.file, "-"),
		}
		first := nonNegative(firstTop)
		second := nonNegative(secondTop)
		top := nonNegative(limit)
		share := thirdShare.Ratio()
		if in.OK() {
			// The published maxima check the other figures, given the usual half share of the second layer.
			third := new(big.Rat).Mul(share.Rat(), big.NewRat(int64(top-second), 1))
			government := (second-first)/2 + domain.Yen(new(big.Int).Quo(third.Num(), third.Denom()).Int64())
			checkMaximum(governmentMax, government)
			checkMaximum(privateMax, top-government)
		}
		for _, part := range []struct {
			id    domain.RuleID
			value domain.Ratio
			cell  *table.Field
		}{
			{"scheme.first_top", domain.Whole(int64(first)), firstTop},
			{"scheme.second_top", domain.Whole(int64(second)), secondTop},
			{"scheme.limit", domain.Whole(int64(top)), limit},
			{"scheme.third_share", share, thirdShare},
		} {
			rule.ID, rule.Value = part.id, part.value
			in.setRule(rule, part.cell)
		}
	}
}

// checkMaximum allows for a figure rounded to the oku.
func checkMaximum(stated *table.Field, derived domain.Yen) {
	if !stated.Blank() && (stated.Yen()-derived).Abs() >= domain.Oku {
		stated.Refuse("intake.scheme_maximum", domain.Value("derived", derived))
	}
}

// latestScheme returns the built-in rules of the newest earthquake scheme, so
// that the example invents no law, and changes nothing if imported as it is.
func latestScheme(words wording.Words) (rows [][]string) {
	scheme := slices.DeleteFunc(rules.BuiltIn(), func(rule domain.Rule) bool { return !strings.HasPrefix(string(rule.ID), "scheme.") })
	newest := slices.MaxFunc(scheme, func(a, b domain.Rule) int { return int(a.From - b.From) }).From
	for _, rule := range scheme {
		if rule.From == newest {
			rows = append(rows, []string{
				string(rule.ID), rule.From.String(), rule.Until.String(),
				rule.Value.String(), words.Say(rule.Status.Label()), rule.Citation,
			})
		}
	}
	return rows
}

func checkRules(a *Addition) error {
	recorded, err := projections.All[event.Rule](a.View)
	if err != nil {
		return err
	}
	var held, fresh []domain.Rule
	for _, r := range recorded {
		held = append(held, r.Event.Rule)
	}
	for _, p := range a.Rows {
		fresh = append(fresh, p.Row.(*event.Rule).Rule)
	}
	caveats := rules.Caveats(held, fresh)
	for i, p := range a.Rows {
		if caveat, ok := caveats[i]; ok {
			a.Warnings = append(a.Warnings, caveat.At(p.Place))
		}
	}
	return rules.CheckTogether(held, fresh)
}
