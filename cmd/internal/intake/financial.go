package intake

import (
	"strings"

	"github.com/isewan/isewan/cmd/internal/intake/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/reports/wording"
)

var financialLayout = table.Layout{Name: "financials", Columns: []table.Column{
	required("effective", "基準日 適用日 効力発生日 発効日 計上日 日付 effective_date date as_of"),
	required("item", "項目 科目 勘定科目 項目名"),
	required("value", "値 金額 数値 amount"),
	optional("line", lineAliases),
}}

// itemAliases are the names that items go by, besides their labels.
var itemAliases = map[domain.Item]string{
	items.Capital:              "資本金 資本金等",
	items.ReserveOpening:       "期首残高 期首異常危険準備金",
	items.ReserveRate:          "繰入率 積立率",
	items.RetainedEarnings:     "利益剰余金",
	items.OtherMargin:          "その他のマージン",
	items.RiskGeneralInsurance: "R1",
	items.RiskThirdSector:      "R2 第三分野保険リスク",
	items.RiskAssumedInterest:  "R3",
	items.RiskAsset:            "R4",
	items.RiskCatastrophe:      "R6",
	items.RiskWindFlood:        "風水災リスク",
	items.ESREligibleCapital:   "適格資本",
}

var itemNames = table.NewVocabulary(func() map[domain.Item][]string {
	names := map[domain.Item][]string{}
	for _, spec := range items.All() {
		names[spec.Name] = append([]string{string(spec.Name), wording.In(domain.Japanese).Say(spec.Label())},
			strings.Fields(itemAliases[spec.Name])...)
	}
	return names
})

var flags = table.NewVocabulary(func() map[int64][]string {
	return map[int64][]string{0: {"0", "no", "false", "いいえ", "なし"}, 1: {"1", "yes", "true", "はい", "あり"}}
})

func readFinancials(in *reading) error {
	effective, item, value, line := in.Field("effective"), in.Field("item"), in.Field("value"), in.Field("line")
	for in.Next() {
		f := &event.Financial{Origin: in.origin(), Effective: in.effective(effective), Item: itemNames.Read(item), Line: line.Line()}
		spec, known := items.Find(f.Item)
		if !known {
			continue
		}
		if f.Line == 0 && spec.Lines == items.ByLine {
			f.Line = in.options.Line
		}
		var err error
		f.Line, err = spec.Line(f.Line)
		refuse(line, err)
		f.Value = valueOfKind(value, spec.Kind)
		refuse(value, spec.Check(f.Value))
		if spec.Life == items.BaseDate && f.Effective != 0 && f.Effective != f.Effective.QuarterEnd() {
			effective.Warn("intake.not_quarter_end", domain.Text("item", f.Item))
		}
		if err := in.set(f); err != nil {
			return err
		}
	}
	return nil
}

// valueOfKind reads the value of an item or rule. Only an amount is scaled by the unit.
func valueOfKind(f *table.Field, kind items.Kind) domain.Ratio {
	switch kind {
	case items.Amount:
		return domain.Whole(int64(f.Yen()))
	case items.Count:
		return domain.Whole(f.Int())
	case items.Flag:
		return domain.Whole(flags.Read(f))
	}
	value, asRatio := f.Exact()
	// A bare 1 is likelier to be 1% than 100%.
	if kind == items.Rate && !asRatio && value.Cmp(domain.Whole(1)) >= 0 {
		f.Refuse("table.unclear_ratio")
	}
	return value
}
