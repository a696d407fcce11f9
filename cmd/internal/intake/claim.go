package intake

import (
	"cmp"
	"slices"
	"time"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() {
	kinds[event.Claims] = kind{formats: []format{{claimLayout, readClaims}}}
}

const disasterAliases = "災害番号 災害 災害コード 災害ID disaster_id disaster_code"

var claimLayout = table.Layout{Name: "claims", Columns: []table.Column{
	required("effective", "計上日 適用日 基準日 効力発生日 発効日 取引日 処理日 支払日 日付 effective_date date | 効力日 有効日 異動日 年月日"),
	required("claim", "事故番号 請求番号 クレーム番号 保険金請求番号 事案番号 受付番号 claim_number claim_no claim_id claim_reference claim_ref",
		"| 事故受付番号 損害番号 クレーム 請求 保険金請求"),
	required("line", lineAliases),
	required("kind", "区分 種別 種類 取引区分 処理区分 type | 取引種別 支払区分 異動区分 請求区分 請求種別"),
	required("amount", "金額 保険金 支払額 支払金額 支払保険金 | 取引金額 計上額 計上金額 保険金支払額").InYen(),
	optional("ref", "伝票番号 参照番号 取引番号 整理番号 reference | 参照"),
	optional("policy", policyAliases),
	optional("disaster", disasterAliases),
	optional("grade", "損害区分 損害認定 損害程度 損害の程度 認定区分 loss_grade | 損害等級 損害認定区分 認定 被害区分 被害程度"),
	optional("location", locationAliases),
	optional("loss_date", "事故日 事故発生日 罹災日 date_of_loss | 損害発生日 事故年月日"),
	optional("treaty", "特約 特約名 再保険特約 treaty_name | 特約番号"),
	optional("reinsurer", "再保険者 再保険会社 出再先 reinsurer_name | 受再者"),
}}

var claimKinds = table.Names(map[event.ClaimKind]string{
	event.Reserve:  "reserve 備金 支払備金 見積 未払 outstanding 備金計上 備金見積 未払保険金 引当 reserves",
	event.Payment:  "payment 支払 支払い 保険金支払 paid 支払保険金 支払金 payments",
	event.Recovery: "recovery 回収 求償 recovered 回収金 求償回収 残存物回収 recoveries",
	event.Close:    "close 完了 終結 終了 クローズ closed 完結 閉鎖",

	event.Reinsurance: "reinsurance 再保険金 再保険金回収 再保険回収 回収再保険金 reinsurance_recovery",
})

func readClaims(in *reading) {
	effective := in.Field("effective")
	claim := in.Field("claim")
	line := in.Field("line")
	kind := in.Field("kind")
	amount := in.Field("amount")
	ref := in.Field("ref")
	policy := in.Field("policy")
	disaster := in.Field("disaster")
	grade := in.Field("grade")
	location := in.Field("location")
	lossDate := in.Field("loss_date")
	treaty := in.Field("treaty")
	reinsurer := in.Field("reinsurer")
	kinds := []event.ClaimKind{"", event.Payment, event.Reserve, event.Recovery, event.Close, event.Reinsurance}
	in.subtotals = []Subtotal{
		{}, {Label: "intake.payments"}, {Label: "intake.reserves"}, {Label: "intake.recoveries"}, {Label: "intake.closes"},
		{Label: "input_claims.reinsurance"},
	}

	received := map[event.ClaimKind]*receipts{event.Recovery: {}, event.Reinsurance: {}}

	var c event.Claim
	for in.Next() {
		c = event.Claim{
			Origin: in.origin(), Effective: in.effective(effective), Line: in.line(line), Kind: claimKinds.Read(kind),
			Ref: ref.ID(), Policy: policy.ID(), Disaster: disaster.ID(), Grade: table.Grades.Read(grade),
			Location: location.ID(), LossDate: date(lossDate), Treaty: treaty.ID(), Reinsurer: reinsurer.ID(),
		}
		c.Time = int32(effective.Clock() / time.Second)
		if c.Kind != event.Reinsurance || !claim.Blank() { // a treaty may pay for a whole disaster
			c.Claim = claim.ID()
		}
		if c.LossDate > c.Effective && c.Effective != 0 {
			lossDate.Refuse("input_claims.loss_after_movement")
		}
		if c.Kind == event.Recovery && c.Reinsurer != "" {
			reinsurer.Warn("input_claims.recovery_from_reinsurer")
		}
		readClaimAmount(in, &c, amount, grade)
		if c.Kind == event.Recovery || c.Kind == event.Reinsurance {
			if in.options.Recoveries == Negative {
				c.Amount = -c.Amount
			}
			received[c.Kind].add(&c)
		}
		in.count(slices.Index(kinds, c.Kind), c.Amount, amount)
		in.direction.see(&c)
		in.emit(&c)
	}
	if !in.Failed() {
		in.err = cmp.Or(in.err, received[event.Recovery].check(in, amount.Header()), received[event.Reinsurance].check(in, amount.Header()))
	}
}

// readClaimAmount reads the amount of a row whose other cells have been read.
func readClaimAmount(in *reading, c *event.Claim, amount, grade *table.Field) {
	switch blank := amount.Blank(); {
	case blank && c.Kind == event.Close:
	case blank && !grade.Blank() && (c.Kind == event.Payment || c.Kind == event.Reserve):
		c.ByGrade = true
		if c.Policy == "" {
			in.Field("policy").Refuse("intake.grade_needs_policy")
		} else if c.Line != domain.HouseholdQuake {
			in.Field("line").Refuse("intake.grade_needs_household")
		}
	default:
		c.Amount = amount.Yen()
	}
	if c.Kind == event.Reserve && !c.ByGrade {
		in.NoteBalance()
	}
	if c.Kind == event.Reserve && c.Amount < 0 {
		amount.Refuse("intake.negative_reserve")
	} else if c.Kind == event.Close && c.Amount != 0 {
		amount.Refuse("intake.close_with_amount")
	}
}
