package intake

import (
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain/event"
)

func init() {
	kinds[event.Estimates] = kind{formats: []format{{estimateLayout, readEstimates}}}
}

var estimateLayout = table.Layout{Name: "estimates", Columns: []table.Column{
	required("effective", "基準日 推計日 見積日 適用日 計上日 日付 effective_date date as_of | 推定日 評価日 年月日"),
	required("disaster", disasterAliases),
	required("line", lineAliases),
	required("amount", "最終損害見込額 金額 最終損害額 最終発生保険金 ultimate ultimate_loss | 見込額 推計額 見積額").InYen(),
}}

func readEstimates(in *reading) {
	f := in.Field
	for in.Next() {
		in.set(&event.Estimate{
			Origin:    in.origin(),
			Effective: in.effective(f("effective")),
			Disaster:  f("disaster").ID(),
			Line:      in.line(f("line")),
			Amount:    nonNegative(f("amount")),
		})
	}
}
