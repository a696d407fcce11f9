package intake

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
)

func init() {
	kinds[event.Treaties] = kind{
		formats: []format{{treatyLayout, readTreaties}, {oedTreatyLayout, readOEDTreaties}, {oedScopeLayout, readOEDScope}},
		check:   checkTreaties,
	}
}

// A file may hold many facultative covers. Other treaties are checked against each other, so there must be fewer.
const maxTreaties, maxFacultative = 2000, 50_000

var treatyLayout = table.Layout{Name: "treaties", Extra: true, Quiet: true, Columns: []table.Column{
	required("treaty", "特約名 特約 特約番号 再保険契約 契約名 契約番号 treaty_id treaty_name | 再保険特約 特約名称 協約 協約名"),
	required("inception", "始期 始期日 開始日 inception_date start_date | 保険始期 契約開始日 適用開始日"),
	required("expiry", "終期 終期日 満期 満期日 終了日 expiry_date end_date | 保険終期 契約終了日 適用終了日 満了日"),
	required("kind", "種類 種別 区分 形態 再保険種類 type | 特約種類 特約種別 再保険形態"),
	optional("perils", "対象危険", strings.Replace(perilsAliases, "対象危険", "", 1)),
	optional("priority", "適用順位 優先順位 順位 inuring_priority | 優先度 順序"),
	optional("share", "出再割合 出再率 割合 シェア | 出再比率"),
	optional("attachment", "保有額 免責額 免責金額 エクセスポイント アタッチメント attachment_point retention | 自己保有額 保有 免責 発動点").InYen(),
	optional("limit", "限度額 てん補限度額 支払限度額 カバー額 | 填補限度額 責任限度額 リミット").InYen(),
	optional("reinstatements", "復元回数 復元 reinstatement | 復元数"),
	optional("lines", "対象種目 種目 保険種目 line lob"),
	optional("areas", "対象地域 地域 都道府県 area prefecture prefectures region territory"),
	optional("policies", "対象契約 証券番号 policy policy_number"),
	optional("location", locationAliases),
	optional("basis", "責任方式 attachment_basis"),
	optional("risk_attachment", "1危険保有額 1危険免責額 risk_retention").InYen(),
	optional("risk_limit", "1危険限度額").InYen(),
	optional("risk_level", "危険単位"),
	optional("event_limit", "1事故限度額 イベントリミット occurrence_limit").InYen(),
	optional("franchise", "フランチャイズ").InYen(),
	optional("annual_deductible", "年間免責額 年間累積免責額 aad annual_aggregate_deductible").InYen(),
	optional("annual_limit", "年間限度額 年間累積限度額 aal annual_aggregate_limit").InYen(),
	optional("premium", "再保険料 出再保険料").InYen(),
	optional("reinstatement_rate", "復元保険料率"),
	optional("currency", "通貨 通貨コード ccy currency_code"),
	optional("exchange_rate", "換算レート 為替レート fx fx_rate"),
	optional("scope_share", "対象割合"),
}}

var (
	treatyKinds = table.Names(map[event.TreatyKind]string{
		event.QuotaShare:  "quota_share 比例 比例再保険 クォータシェア QS",
		event.CatXL:       "cat_xl 超過損害額 超過損害額再保険 CXL ELC",
		event.AggregateXL: "aggregate_xl 年間累積超過損害額 年間累積超過損害額再保険 agg_xl AXL",
		event.Surplus:     "surplus 超過額 超過額再保険 サープラス surplus_share SS",
		event.PerRiskXL:   "per_risk_xl 1危険超過損害額 1危険超過損害額再保険 per_risk risk_xl PR",
		event.Facultative: "facultative 任意 任意再保険 FAC",
	})
	risksAttaching = table.Names(map[bool]string{false: "losses_occurring 事故発生 事故発生ベース LO", true: "risks_attaching 契約始期 契約始期ベース RA"})
	riskLevels     = table.Names(map[event.RiskLevel]string{"": "location 物件", event.EachPolicy: "policy 契約 証券"})
	unlimited      = table.Names(map[bool]string{true: "unlimited 無制限"})
	inYen          = table.Names(map[bool]string{true: "JPY 円 日本円 yen"})

	// harmless names the other columns that a treaties file may fill, because they cannot change what a treaty pays.
	harmless = table.Names(map[bool]string{true: `note notes remark remarks comment comments memo description name id no number
		ref reference broker reinsurer reinsurers lead_reinsurer leader underwriter contact created created_by updated updated_by
		備考 摘要 メモ 注記 説明 名称 番号 連番 管理番号 ブローカー 仲介者 仲立人 再保険者 再保険会社 出再先 幹事 幹事会社 担当 担当者 作成日 更新日`})
)

func readTreaties(in *reading) {
	f := in.Field
	unknown := slices.DeleteFunc(in.Extra(), func(extra *table.Field) bool {
		_, known := harmless.Find(extra.Name())
		return known
	})
	in.treaties(func() *event.Treaty {
		t := &event.Treaty{
			Origin:    in.origin(),
			Treaty:    f("treaty").ID(),
			Inception: date(f("inception")),
			Expiry:    f("expiry").Date(),
			Kind:      treatyKinds.Read(f("kind")),
			Priority:  smallCount(f("priority"), 1),
			Share:     shareOrAll(f("share")),
		}
		t.Unranked = f("priority").Blank() && !t.Kind.IsCatastrophe()
		t.Perils, t.Part = treatyPerils(f("perils"))
		treatyScope(in, t)
		treatyAmounts(in, t)
		if t.Kind.IsProportional() && t.Retention == 0 && f("share").Blank() {
			f("share").Refuse("table.blank")
		}
		for _, column := range unknown {
			if !column.Blank() {
				column.Refuse("intake.treaty_column")
			}
		}
		return t
	})
}

func treatyScope(in *reading, t *event.Treaty) {
	f := in.Field
	scope := event.TreatyScope{Lines: table.Lines.ReadAll(f("lines")), Areas: table.Prefectures.ReadAll(f("areas"))}
	if slices.Contains(scope.Lines, domain.HouseholdQuake) {
		f("lines").Refuse("intake.treaty_household")
	}
	for policy := range strings.FieldsFuncSeq(f("policies").ID(), func(r rune) bool { return r == ';' || r == '；' }) {
		policy = strings.TrimSpace(policy)
		if policy != "" {
			scope.Risks = append(scope.Risks, event.ScopedRisks{Policy: policy, Location: f("location").ID()})
		}
	}
	if !f("location").Blank() && len(scope.Risks) != 1 {
		f("location").Refuse("intake.treaty_location")
	}
	if len(scope.Lines)+len(scope.Areas)+len(scope.Risks) > 0 {
		t.Scope = &scope
	}
	t.RisksAttaching = risksAttaching.Read(f("basis"))
	t.RiskLevel = riskLevels.Read(f("risk_level"))
	t.ScopeShare = scopeShare(f("scope_share"))
}

func scopeShare(f *table.Field) domain.Ratio {
	share := f.Ratio()
	if share.IsZero() && !f.Blank() {
		f.Refuse("intake.zero_scope_share")
	}
	return share
}

func treatyAmounts(in *reading, t *event.Treaty) {
	f := in.Field
	rate := in.treatyCurrency(t, f("currency"), f("exchange_rate"))
	amount := func(column string) domain.Yen {
		if t.Currency == "" {
			return nonNegative(f(column))
		}
		if strings.ContainsAny(f(column).Text(), "円¥￥") {
			f(column).Refuse("intake.yen_in_foreign_treaty", domain.Text("currency", t.Currency))
		}
		return rate.yen(f(column))
	}
	limit := func(column string) domain.Yen {
		if isUnlimited(f(column)) {
			return 0
		}
		width := amount(column)
		if width == 0 && !rate.rate.IsZero() && (column != "limit" || t.Kind != event.QuotaShare) {
			f(column).Refuse("intake.zero_limit")
		}
		return width
	}
	t.Attachment, t.Limit = amount("attachment"), limit("limit")
	t.RiskAttachment, t.RiskLimit = amount("risk_attachment"), limit("risk_limit")
	t.Franchise, t.EventLimit = amount("franchise"), limit("event_limit")
	t.AnnualDeductible, t.AnnualLimit = amount("annual_deductible"), limit("annual_limit")

	// A treaty that covers each risk may give its layer in the plain columns, but not in both.
	if t.Kind == event.Surplus || t.Kind == event.PerRiskXL || t.Kind == event.Facultative {
		if t.Attachment > 0 && t.RiskAttachment > 0 {
			f("attachment").Refuse("intake.treaty_layer_twice")
		}
		if t.Limit > 0 && t.RiskLimit > 0 {
			f("limit").Refuse("intake.treaty_layer_twice")
		}
		t.RiskAttachment, t.Attachment = t.RiskAttachment+t.Attachment, 0
		t.RiskLimit, t.Limit = t.RiskLimit+t.Limit, 0
	}
	if t.Kind == event.Surplus && t.RiskAttachment > 0 {
		t.Retention, t.RiskAttachment = t.RiskAttachment, 0
		t.Capacity, t.RiskLimit = t.RiskLimit, 0
	}
	if !isUnlimited(f("reinstatements")) {
		t.Reinstatements = new(smallCount(f("reinstatements"), 0))
	}
	t.Premium = amount("premium")
	t.ReinstatementRate = reinstatementRate(f("reinstatement_rate"), t)
}

// treatyCurrency records the currency of a treaty that is not in yen. A rate in the row wins over the option.
func (in *reading) treatyCurrency(t *event.Treaty, currency, stated *table.Field) exchange {
	rate, _ := stated.Exact()
	_, yen := inYen.Find(currency.Text())
	isOne := rate.Cmp(domain.Whole(1)) == 0 // as files fill the column when there is no contract rate
	x := exchange{rate}
	switch {
	case rate.Cmp(domain.Ratio{}) < 0:
		stated.Refuse("intake.negative")
		return exchange{}
	case yen || currency.Blank():
		if !rate.IsZero() && !isOne {
			stated.Refuse("intake.treaty_term")
		}
		return exchange{domain.Whole(1)}
	case rate.IsZero() || isOne:
		x = in.exchangeFor(currency)
	case len(in.options.FX) > 0:
		stated.Warn("intake.file_wins", domain.Text("option", "fx"))
	}
	t.Currency, t.ExchangeRate = strings.ToUpper(currency.Text()), x.rate
	return x
}

// reinstatementRate reads the price of a reinstatement. If a layer has a premium and says no more, that is the whole premium.
func reinstatementRate(f *table.Field, t *event.Treaty) domain.Ratio {
	if f.Blank() {
		if _, limit := t.Layer(); t.Premium > 0 && limit > 0 && !t.Kind.IsProportional() && t.Kind != event.AggregateXL {
			return domain.Whole(1)
		}
		return domain.Ratio{}
	}
	if strings.Contains(f.Text(), ";") {
		f.Refuse("intake.treaty_term")
		return domain.Ratio{}
	}
	rate, inPercent := f.Exact()
	if !inPercent && rate.Cmp(domain.Whole(2)) > 0 || rate.Cmp(domain.Whole(10)) > 0 {
		f.Refuse("table.unclear_ratio")
	}
	return rate
}

// treaties reads each row with read, and then checks the treaties together.
func (in *reading) treaties(read func() *event.Treaty) {
	facultative := 0
	for in.Next() {
		t := read()
		if t.Kind == event.Facultative {
			facultative++
		}
		if facultative > maxFacultative {
			in.tooMany(maxFacultative)
		} else if len(in.settings)-facultative == maxTreaties {
			in.tooMany(maxTreaties)
		}
		in.set(t)
	}
	if in.awaitsScope {
		return // they are checked once they have it
	}
	for _, problem := range reinsurance.Check(soundRows[*event.Treaty](in)) {
		in.RefuseCell(problem.Treaties[len(problem.Treaties)-1].Row, in.Field(problem.Column), problem.Message)
	}
}

func checkTreaties(a *Addition) error {
	err := warnOfOverwritten(a, func(held *event.Treaty) domain.Message {
		return domain.Say("intake.overwrites_treaty", domain.Text("treaty", held.Treaty), domain.Value("date", held.Inception))
	})
	if err != nil {
		return err
	}
	treaties, places, err := afterAdding[event.Treaty](a)
	for _, problem := range reinsurance.Check(treaties) {
		// The last is the newest. A problem among the books' own treaties is not this import's.
		if place, isNew := places[problem.Treaties[len(problem.Treaties)-1]]; isNew {
			place.Column = problem.Column
			a.Faults = append(a.Faults, problem.Message.At(place))
		}
	}
	return err
}

func isUnlimited(f *table.Field) bool {
	_, named := unlimited.Find(f.Text())
	return named || f.Blank()
}

func shareOrAll(f *table.Field) domain.Ratio {
	if f.Blank() {
		return domain.Whole(1)
	}
	return f.Ratio()
}

func smallCount(f *table.Field, ifBlank int) int {
	if f.Blank() {
		return ifBlank
	}
	const most = 1_000_000
	n := f.Int()
	if n < 0 || n > most {
		f.Refuse("intake.bad_count", domain.Count("limit", most))
	}
	return int(n)
}

// hasTerm reports whether a cell holds anything but a blank or a zero.
func hasTerm(f *table.Field) bool { return strings.Trim(f.Text(), "0.%") != "" }

// refuseTerms refuses each of these terms that the current treaty has.
func refuseTerms(terms ...*table.Field) {
	for _, term := range terms {
		if hasTerm(term) {
			term.Refuse("intake.treaty_term")
		}
	}
}
