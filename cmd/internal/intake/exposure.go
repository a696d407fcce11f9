package intake

import (
	"math"
	"time"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() {
	kinds[event.Exposures] = kind{
		formats: []format{{exposureLayout, readExposures}, {oedLocationLayout, readOEDLocations}, {oedAccountLayout, readOEDAccounts}},
		// An empty snapshot would end every policy.
		needsRows: true,
	}
}

const (
	lineAliases   = "種目 保険種目 種目名 保険種類 line_of_business lob class_of_business | 種目区分 種目コード 保険種別"
	policyAliases = "証券番号 契約番号 保険証券番号 証券No policy_number policy_no policy_id policy_reference policy_ref | 証券 契約"
	perilsAliases = "担保危険 対象危険 補償危険 危険 ペリル 対象災害 peril | 担保リスク 補償リスク 災害種別"

	locationAliases = "物件番号 明細番号 所在地番号 物件 location_id location_number | ロケーション"
)

var exposureLayout = table.Layout{Name: "exposures", Columns: []table.Column{
	required("effective", "適用日 基準日 効力発生日 発効日 異動日 計上日 適用開始日 日付 effective_date date as_of | 効力日 有効日 効力開始日 年月日"),
	required("policy", policyAliases),
	required("line", lineAliases),
	required("sum_insured", "保険金額 契約金額 insured_amount amount_insured | 総保険金額 付保金額 付保額 TSI total_sum_insured").InYen(),
	optional("location", locationAliases),
	optional("perils", perilsAliases),
	optional("prefecture", "都道府県 都道府県名 都道府県コード 所在都道府県 県 pref | 所在県 県名"),
	optional("latitude", "緯度 北緯 lat"),
	optional("longitude", "経度 東経 lon lng long"),
	optional("value", "保険価額 評価額 再調達価額 価額 replacement_value | 保険価格 再調達価格").InYen(),
	optional("deductible", "免責金額 免責額 自己負担額 免責").InYen(),
	optional("limit", "支払限度額 限度額 てん補限度額").InYen(),
	optional("structure", "構造 建物構造 構造級別 construction | 構造区分 構造種別"),
	optional("use", "用途 建物用途 保険の対象 occupancy | 用途区分"),
	optional("soil", "地盤 地盤種別 地盤区分"),
	optional("fire_hazard", "火災危険度 出火危険度 延焼危険度 火災危険"),
	optional("inception", "始期 始期日 保険始期 保険始期日 開始日 inception_date start_date"),
	optional("expiry", "満期 満期日 終期 終期日 保険終期 保険終期日 終了日 expiry_date end_date"),
	optional("fire_sum_insured", "火災保険金額 主契約保険金額").InYen(),
	optional("payout_share", "縮小支払割合 縮小割合 縮小てん補割合"),
	optional("participation", "引受割合 分担割合 共同保険分担割合"),
	optional("year_built", "建築年 竣工年 建築年次 built construction_year"),
	optional("avs30", "AVS30 平均S波速度 vs30"),
}}

var contents = table.Names(map[string]string{event.UseContents: "contents 家財 家財一式 生活用動産 household_contents"})

// closeOfDay is 23:59, which is a way to write the end of a day.
const closeOfDay = 24*time.Hour - time.Minute

func readExposures(in *reading) {
	effective := in.Field("effective")
	policy := in.Field("policy")
	location := in.Field("location")
	line := in.Field("line")
	perils := in.Field("perils")
	prefecture := in.Field("prefecture")
	sumInsured := in.Field("sum_insured")
	inception := in.Field("inception")
	expiry := in.Field("expiry")
	readRisk := riskReader(in)
	in.subtotalByLine()
	present := event.ColumnsWhere(func(name string) bool { return in.Field(name).Present() })

	var e event.Exposure
	for in.Next() {
		e = event.Exposure{}
		e.Origin = in.origin()
		e.Effective = in.effective(effective)
		e.Policy = policy.ID()
		e.Location = location.ID()
		e.Line = in.line(line)
		e.Perils = perils.Perils()
		e.Prefecture = table.Prefectures.Read(prefecture)
		e.SumInsured = nonNegative(sumInsured)
		e.Inception = date(inception)
		e.Expiry = expiry.Date()
		e.TimedExpiry = expiry.Clock() != 0 && expiry.Clock() < closeOfDay
		if e.Expiry != 0 && e.Expiry < max(e.Inception, earliest) {
			expiry.Refuse("intake.ends_first")
		}
		if readRisk != nil {
			readRisk(&e.Risk)
		}
		in.blank |= present &^ e.Given()
		in.count(int(e.Line), e.SumInsured, sumInsured)
		in.emit(&e)
	}
}

func (in *reading) subtotalByLine() {
	in.subtotals = []Subtotal{{}}
	for _, line := range domain.Lines() {
		in.subtotals = append(in.subtotals, Subtotal{Label: line.Label()})
	}
}

// riskReader returns a function that reads the current row's property and
// terms, or nil if the file has none of those columns.
func riskReader(in *reading) func(*event.Risk) {
	present := false
	field := func(name string) *table.Field {
		f := in.Field(name)
		present = present || f.Present()
		return f
	}
	latitude := field("latitude")
	longitude := field("longitude")
	value := field("value")
	deductible := field("deductible")
	limit := field("limit")
	fireSumInsured := field("fire_sum_insured")
	payoutShare := field("payout_share")
	structure := field("structure")
	use := field("use")
	soil := field("soil")
	fireHazard := field("fire_hazard")
	participation := field("participation")
	built := field("year_built")
	avs30 := field("avs30")
	if !present {
		return nil
	}
	uses := map[string]string{} // the first spellings met, since folding one is slow
	return func(r *event.Risk) {
		r.Latitude, r.Longitude = position(latitude, longitude)
		if r.Latitude != 0 && !nearJapan(r.Latitude.Float(), r.Longitude.Float()) {
			latitude.Warn("intake.abroad")
		}
		r.Value = nonNegative(value)
		r.Deductible = nonNegative(deductible)
		r.Limit = nonNegative(limit)
		r.FireSumInsured = nonNegative(fireSumInsured)
		r.PayoutShare = cutShare(payoutShare)
		r.Participation = partShare(cutShare(participation))
		r.YearBuilt = yearBuilt(built)
		r.AVS30 = groundSpeed(avs30)
		r.Structure = structure.Text()
		r.Soil = soil.Text()
		r.FireHazard = fireHazard.Text()
		written := use.Text()
		var known bool
		r.Use, known = uses[written]
		if known {
			return
		}
		r.Use, known = contents.Find(written)
		if !known {
			r.Use = written
		}
		if len(uses) < 100 {
			uses[written] = r.Use
		}
	}
}

// partShare returns a share as the books hold it, where all of it is 0.
func partShare(share domain.Ratio) domain.Ratio {
	if num, den := share.Terms(); num == den {
		return domain.Ratio{}
	}
	return share
}

// yearBuilt reads a year of the Western calendar. A blank or a 0 is unknown.
func yearBuilt(f *table.Field) int32 {
	year := f.Int()
	if year != 0 && (year < 600 || year > 2200) {
		f.Refuse("intake.bad_year_built")
	}
	return int32(year)
}

// groundSpeed reads an AVS30, to the nearest m/s. A blank or a 0 is unknown.
func groundSpeed(f *table.Field) int32 {
	speed := f.Float()
	if speed != 0 && (speed < 50 || speed > 3000) {
		f.Refuse("intake.bad_avs30")
	}
	return int32(math.Round(speed))
}

// position reads a latitude and longitude: both, or neither.
func position(latitude, longitude *table.Field) (event.Degrees, event.Degrees) {
	if latitude.Blank() != longitude.Blank() {
		latitude.Refuse("intake.half_position")
		return 0, 0
	}
	north, east := latitude.Float(), longitude.Float()
	switch {
	case math.Abs(north) > 90 && math.Abs(north) <= 180 && math.Abs(east) <= 90:
		latitude.Refuse("intake.swapped_position")
	case math.Abs(north) > 90:
		latitude.Refuse("intake.bad_degrees", domain.Number("limit", 90))
	case math.Abs(east) > 180:
		longitude.Refuse("intake.bad_degrees", domain.Number("limit", 180))
	default:
		return event.Degrees(math.Round(north * float64(event.PerDegree))), event.Degrees(math.Round(east * float64(event.PerDegree)))
	}
	return 0, 0
}

// nearJapan reports whether a place lies in the box around Japan's outermost islands.
func nearJapan(north, east float64) bool {
	return 20 <= north && north <= 46 && 122 <= east && east <= 154
}
