package losses

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain/event"
)

var required, optional = table.Required, table.Optional

// layouts returns the formats. A column that changes what a row means is declared
// in each format that could otherwise take the file and ignore it.
func layouts(basis event.Basis) []table.Layout {
	const eventNames = "イベント イベントID イベント番号 事象 事象番号 EventId EventNo EventNum EventNumber"
	const sampleNames = "サンプル サンプル番号 SampleId sidx"
	// Of a gross and a net column, the basis says which is meant.
	meant, other := "元受損害額 GrossLoss Gross", "正味損害額 NetLoss Net"
	if basis == event.Net {
		meant, other = other, meant
	}
	loss := required("loss", "損害額 損失額 損害 損失 LossAmount EventLoss MeanLoss PERSPVALUE", meant,
		"|", other, "支払保険金 保険金 InsuredLoss ContractLoss TotalLoss")
	mean := required("loss", "平均損害額 MeanLoss mean")
	year := required("year", "年 年度 年番号 試行年 シミュレーション年 YearNo YearNumber SimYear SimulationYear Trial YearID",
		"| Iteration TrialID シミュレーション年度")
	period := required("period", "期間 PeriodNo PeriodId")
	sampleType := optional("sample_type", "サンプル種別")
	every := []table.Column{
		optional("summary", "集計区分 SummaryId"),
		optional("catalogue", "カタログ CatalogTypeCode CatalogType Catalog CatalogCode CatalogueTypeCode CatalogueType CatalogueCode カタログ種別"),
		optional("model", "モデル ModelCode ModelId"),
		optional("peril", "ペリル"),
		optional("perspective", "損害の種類 PERSPCODE PerspectiveCode"),
		optional("analysis", "分析 ANLSID AnalysisId"),
		optional("quantile", "分位点"),
	}
	dated := slices.Concat(every, []table.Column{
		optional("event", eventNames), optional("weight", "重み PeriodWeight"),
		optional("month", "月 occ_month"), optional("day", "日 occ_day occ_date_id EventDay DayOfYear"),
		optional("hour", "時 occ_hour"), optional("minute", "分 occ_minute"),
	})
	// Beside a period, a year is only part of the event's date.
	periods := slices.Concat(dated, []table.Column{optional("event_year", "発生年 Year occ_year")})
	rated := slices.Concat(every, []table.Column{
		required("event", eventNames),
		required("rate", "発生率 年発生率 年間発生率 発生頻度 EventRate AnnualRate Frequency Freq"),
	})
	layout := func(name string, quiet bool, shared []table.Column, own ...table.Column) table.Layout {
		return table.Layout{Name: name, Quiet: quiet, Columns: slices.Concat(own, shared)}
	}
	return []table.Layout{
		layout("splt", true, periods, period, required("sample", sampleNames), loss, sampleType),
		layout("mplt", true, periods, period, required("sample_type"), mean),
		layout("pltcalc", true, periods, period, required("sample_type", "サンプル種別 type"), mean),
		layout("plt", false, periods, period, loss, sampleType),
		layout("ylt", false, dated, year, loss, sampleType, optional("sample", sampleNames)),
		layout("melt", true, rated, required("sample_type", "サンプル種別 type"), mean,
			optional("deviation", "標準偏差 SDLoss standard_deviation"), optional("exposed", "エクスポージャー MaxLoss exposure_value")),
		layout("elt", false, rated, loss, sampleType, optional("sample", sampleNames),
			optional("deviation", "標準偏差 STDDEVI StdDev SD SDLoss StandardDeviation"),
			optional("correlated_deviation", "相関標準偏差 STDDEVC"),
			optional("exposed", "エクスポージャー EXPVALUE Exposure ExposedValue ExposureValue")),
	}
}
