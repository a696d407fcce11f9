package intake

import (
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain/event"
)

func init() {
	kinds[event.MarketEstimates] = kind{formats: []format{{marketLayout, readMarketClaims}}}
}

var marketLayout = table.Layout{Name: "market-claims", Columns: []table.Column{
	required("effective", "基準日 推計日 適用日 効力発生日 発効日 計上日 日付 effective_date date as_of | 推定日 評価日 年月日"),
	required("disaster", disasterAliases),
	required("amount", "金額 支払見込額 保険金総額 支払保険金 保険金 | 総支払額 支払総額 支払額 推計額 見込額").InYen(),
	optional("payout_ratio", "支払割合 支払率"),
}}

func readMarketClaims(in *reading) {
	f := in.Field
	for in.Next() {
		in.set(&event.MarketClaims{
			Origin:      in.origin(),
			Effective:   in.effective(f("effective")),
			Disaster:    f("disaster").ID(),
			Amount:      nonNegative(f("amount")),
			PayoutRatio: cutShare(f("payout_ratio")),
		})
	}
}
