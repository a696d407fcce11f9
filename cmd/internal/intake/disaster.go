package intake

import (
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

var disasterLayout = table.Layout{Name: "disasters", Columns: []table.Column{
	required("disaster", disasterAliases),
	required("peril", "災害種別 災害種類 災害の種類 災害区分 危険 ペリル 種別 | 種類 危険種別"),
	required("occurred_at", "発生日時 発生日 発生時刻 発生年月日 occurred date | 災害発生日時 災害発生日 日時 日付"),
	optional("name", "名称 災害名 災害名称 名前"),
	optional("areas", "被災地域 被害地域 地域 被災都道府県 都道府県 area prefectures | 対象地域 被災地 エリア"),
}}

func readDisasters(in *reading) error {
	disaster, peril, occurred := in.Field("disaster"), in.Field("peril"), in.Field("occurred_at")
	name, areas := in.Field("name"), in.Field("areas")
	for in.Next() {
		at, timed := occurred.Time()
		d := &event.Disaster{
			Origin: in.origin(), Disaster: disaster.ID(), Peril: peril.Peril(), OccurredAt: at,
			Name: name.Text(), Areas: table.Prefectures.ReadAll(areas),
		}
		if day := domain.DateOf(at); day < earliest || day > latest {
			occurred.Refuse("intake.unlikely_date")
		} else if !timed && d.Peril == domain.Earthquake {
			occurred.Warn("intake.no_time")
		}
		if err := in.set(d); err != nil {
			return err
		}
	}
	return nil
}

var marketLayout = table.Layout{Name: "market-claims", Columns: []table.Column{
	required("effective", "基準日 推計日 適用日 効力発生日 発効日 計上日 日付 effective_date date as_of | 推定日 評価日 年月日"),
	required("disaster", disasterAliases),
	required("amount", "金額 支払見込額 保険金総額 支払保険金 保険金 | 総支払額 支払総額 支払額 推計額 見込額"),
	optional("payout_ratio", "支払割合 支払率"),
}}

func readMarketClaims(in *reading) error {
	effective, disaster, amount, ratio := in.Field("effective"), in.Field("disaster"), in.Field("amount"), in.Field("payout_ratio")
	for in.Next() {
		if err := in.set(&event.MarketClaims{
			Origin: in.origin(), Effective: in.effective(effective), Disaster: disaster.ID(),
			Amount: size(amount), PayoutRatio: payout(ratio),
		}); err != nil {
			return err
		}
	}
	return nil
}
