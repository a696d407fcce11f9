package intake

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/reports/wording"
)

func init() {
	kinds[event.Financials] = kind{
		formats:  []format{{financialLayout, readFinancials}, {trialBalanceLayout, readFinancials}},
		appendix: itemList,
	}
}

var financialLayout = table.Layout{Name: "financials", Columns: []table.Column{
	required("effective", "基準日 適用日 効力発生日 発効日 計上日 日付 effective_date date as_of | 決算日 期末日 年月日"),
	required("item", "項目 科目 勘定科目 項目名 | 財務項目 科目名"),
	required("value", "値 金額 数値 amount | 残高").InYen(),
	optional("line", lineAliases),
}}

// itemAliases are the names that items go by, besides their labels.
var itemAliases = map[domain.Item]string{
	items.Capital:              "資本金 資本金等 基金 資本金または基金等 資本金又は基金等の額",
	items.ReserveOpening:       "期首残高 期首異常危険準備金 前期末異常危険準備金",
	items.ReserveProvision:     "異常危険準備金繰入 異常危険準備金積立額",
	items.ReserveDrawdown:      "異常危険準備金取崩 異常危険準備金戻入額",
	items.ReserveRate:          "繰入率 積立率",
	items.ReserveCapRatio:      "積立上限率 上限率",
	items.ReservePlanYears:     "計画年数 積立計画期間",
	items.NatCatPremium:        "自然災害保険料 大規模自然災害保険料",
	items.TaxRate:              "実効税率 税率",
	items.SecuritiesGains:      "その他有価証券評価差額",
	items.LandGains:            "土地含み損益",
	items.RetainedEarnings:     "利益剰余金",
	items.OtherMargin:          "その他のマージン その他マージン",
	items.RiskGeneralInsurance: "R1 一般保険リスク(R1) 一般保険リスク額",
	items.RiskThirdSector:      "R2 第三分野保険の保険リスク(R2) 第三分野保険リスク 第三分野リスク",
	items.RiskAssumedInterest:  "R3 予定利率リスク(R3) 予定利率リスク額",
	items.RiskAsset:            "R4 資産運用リスク(R4) 資産運用リスク額",
	items.RiskCatastrophe:      "R6 巨大災害リスク(R6)",
	items.RiskWindFlood:        "風水災リスク 風水害リスク",
	items.RiskEarthquake:       "地震リスク",
	items.ESREligibleCapital:   "適格資本 適格資本額",
	items.ESRLife:              "生命保険リスク",
	items.ESRNonLife:           "損害保険リスク",
	items.ESRMarket:            "市場リスク",
	items.ESROperational:       "オペレーショナルリスク",
}

var itemNames = table.NewVocabulary(func() map[domain.Item][]string {
	names := map[domain.Item][]string{}
	for _, spec := range items.All() {
		japanese := wording.In(domain.Japanese).Say(spec.Label())
		names[spec.Name] = append([]string{string(spec.Name), japanese, wording.In(domain.English).Say(spec.Label())},
			strings.Fields(itemAliases[spec.Name])...)
		if strings.HasPrefix(string(spec.Name), "risk_") {
			names[spec.Name] = append(names[spec.Name], japanese+"相当額")
		}
	}
	return names
}).WithIDs(func(id string) (domain.Item, bool) {
	spec, found := items.Find(domain.Item(id))
	return spec.Name, found
})

var flags = table.Names(map[int64]string{0: "0 no false いいえ なし", 1: "1 yes true はい あり"})

// financialColumns reads entries from a file's rows.
type financialColumns struct {
	in                           *reading
	effective, item, value, line *table.Field
	names                        *standards
}

func readFinancials(in *reading) {
	c := financialColumns{in, in.Field("effective"), in.Field("item"), in.Field("value"), in.Field("line"), new(standards)}
	if c.item.Translates() || in.Field("opposite").Present() {
		newTrialBalance(c).read()
		return
	}
	for in.Next() {
		if !isLeftToDerive(c.item) {
			c.setRow(Posting{Item: itemNames.Read(c.item)})
		}
	}
	c.checkStandards()
}

// entry returns the row's entry of an item, without its value.
func (c financialColumns) entry(p Posting) *event.Financial {
	f := &event.Financial{Origin: c.in.origin(), Effective: c.in.effective(c.effective), Item: p.Item, Line: c.line.Line()}
	spec, known := items.Find(f.Item)
	if !known {
		return f
	}
	c.names.note(f.Item, c.item.Text(), c.in.Row())
	if p.Line != 0 && f.Line != 0 && p.Line != f.Line {
		c.line.Refuse("mapping.other_line", domain.Value("line", p.Line))
	}
	f.Line = cmp.Or(f.Line, p.Line)
	if f.Line == 0 && spec.Lines == items.ByLine {
		f.Line = c.in.options.Line
	}
	var err error
	f.Line, err = spec.Line(f.Line)
	refuse(c.line, err)
	if spec.Life == items.BaseDate && f.Effective != 0 && f.Effective != f.Effective.QuarterEnd() {
		c.effective.Warn("intake.not_quarter_end", domain.Text("item", f.Item))
	}
	if f.Item == items.ReserveOpening && f.Effective != 0 && f.Effective == f.Effective.FiscalYear().End() {
		c.effective.Refuse("intake.opening_ambiguous",
			domain.Value("start", f.Effective.FiscalYear().Start()), domain.Value("next", f.Effective+1))
	}
	return f
}

// setRow takes the row for the whole value of an item.
func (c financialColumns) setRow(p Posting) {
	f := c.entry(p)
	spec, known := items.Find(f.Item)
	if !known {
		return
	}
	if isShareCapital(c.item.Text()) {
		c.item.Warn("check.share_capital")
	}
	f.Value = financialValue(c.value, spec)
	refuse(c.value, spec.Check(f.Value))
	c.in.set(f)
}

// isShareCapital knows the accounts that are only a part of the item capital.
func isShareCapital(name string) bool { return slices.Contains([]string{"資本金", "基金"}, name) }

func (c financialColumns) checkStandards() {
	if c.names.esr && !c.names.old {
		for _, doubt := range c.names.shared {
			c.in.RefuseCell(doubt.Place.Row, c.item, doubt)
		}
	}
}

// esrTwins pairs the risks that go by one everyday name in both solvency standards.
var esrTwins = map[domain.Item]domain.Item{
	items.RiskCatastrophe: items.ESRCatastrophe, items.RiskCredit: items.ESRCredit,
	items.RiskEarthquake: items.ESREarthquake, items.RiskWindFlood: items.ESRWindFlood,
}

// standards notes which solvency standards a file plainly speaks of. A shared name
// such as 信用リスク is the 200% standard's, which in a list of ESR items is in doubt.
type standards struct {
	esr, old bool
	shared   []domain.Message
}

func (s *standards) note(item domain.Item, written string, row int) {
	twin, shared := esrTwins[item]
	switch {
	case shared && !strings.ContainsAny(written, "_6６") && !strings.Contains(written, "相当額"):
		s.shared = append(s.shared, domain.Say("intake.which_standard", domain.Text("value", strings.Clone(written)),
			domain.Text("item", item), domain.Text("twin", twin)).At(domain.Place{Row: row}))
	case strings.HasPrefix(string(item), "esr_"):
		s.esr = true
	case strings.HasPrefix(string(item), "risk_"):
		s.old = true
	}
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

func itemList(words wording.Words) table.Sheet {
	list := table.Sheet{Name: words.Say("template.items"), Rows: rowsOf(words, "template.items_header")}
	for _, spec := range items.All() {
		list.Rows = append(list.Rows, []string{string(spec.Name), words.Say(spec.Label())})
	}
	return list
}
