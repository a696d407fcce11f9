package losses

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain/event"
)

var required, optional = table.Required, table.Optional

// layouts returns the formats. A column that changes what a row means is declared
// in each format that could otherwise take the file and ignore it.
func layouts(options Options) []table.Layout {
	const eventNames = "イベント イベントID イベント番号 事象 事象番号 EventId EventNo EventNum EventNumber"
	const sampleNames = "サンプル サンプル番号 SampleId sidx"
	const yearNames = "年 年度 年番号 試行年 シミュレーション年 YearNo YearNumber SimYear SimulationYear Trial YearID"
	const periodNames = "期間 PeriodNo PeriodId"
	loss := lossColumn(options)
	mean := required("loss", "平均損害額 MeanLoss mean")
	year := required("year", yearNames, "| Iteration TrialID シミュレーション年度")
	period := required("period", periodNames)
	sampleType := optional("sample_type", "サンプル種別")
	every := []table.Column{
		optional("summary", "集計区分 SummaryId"),
		optional("catalogue", "カタログ CatalogTypeCode CatalogType Catalog CatalogCode CatalogueTypeCode CatalogueType CatalogueCode カタログ種別"),
		optional("model", "モデル ModelCode ModelId"),
		optional("peril", "ペリル 危険 災害種別 PerilCode SubPeril"),
		optional("line", "種目 保険種目 LOB LineOfBusiness"),
		optional("prefecture", "都道府県 都道府県コード 県 PrefectureCode"),
		optional("currency", "通貨 通貨コード ccy CurrencyCode"),
		optional("perspective", "損害の種類 PERSPCODE PerspectiveCode"),
		optional("analysis", "分析 ANLSID AnalysisId"),
		optional("quantile", "分位点"),
	}
	dated := slices.Concat(every, []table.Column{
		optional("event", eventNames), optional("weight", "重み PeriodWeight"),
		optional("month", "月 occ_month"), optional("day", "日 occ_day occ_date_id EventDay DayOfYear"),
		optional("hour", "時 occ_hour"), optional("minute", "分 occ_minute"), optional("date", "発生日 EventDate | LossDate"),
	})
	// Beside a period, a year is only part of the event's date.
	periods := slices.Concat(dated, []table.Column{optional("event_year", "発生年 Year occ_year")})
	// A table with years is read as one, even if it has rates too.
	rated := slices.Concat(every, []table.Column{
		optional("year", yearNames), optional("period", periodNames),
		required("event", eventNames),
		required("rate", "発生率 年発生率 年間発生率 発生頻度 EventRate AnnualRate Frequency Freq"),
	})
	layout := func(name string, quiet bool, shared []table.Column, own ...table.Column) table.Layout {
		return table.Layout{Name: name, Quiet: quiet, Columns: slices.Concat(own, shared)}
	}
	listed := layout("listed", false, every, required("return_period", returnPeriodNames), loss,
		optional("curve", "カーブ EPType"), optional("sample_type", "サンプル種別 EPCalc"))
	if options.Curve != "" {
		return []table.Layout{listed}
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
		listed,
	}
}

const returnPeriodNames = "再現期間 再現期間(年) ReturnPeriod ReturnPeriodYears RP"

// lossColumn declares the losses. Of several perspectives side by side, the basis says which is meant, and of two curves, the curve.
func lossColumn(options Options) table.Column {
	perspectives := map[event.Basis]string{
		event.Gross:     "元受損害額 GrossLoss Gross",
		event.BeforeCat: "NetOfPreCATLoss NetPreCatLoss PreCatNetLoss",
		event.Net:       "正味損害額 NetLoss Net PostCATNetLoss NetPostCatLoss",
	}
	basis := cmp.Or(options.Basis, event.Gross)
	meant := perspectives[basis]
	if options.Curve != "" {
		meant += " " + string(options.Curve) + " " + string(options.Curve) + "_loss"
	}
	delete(perspectives, basis)
	return required("loss", "損害額 損失額 損害 損失 LossAmount EventLoss MeanLoss PERSPVALUE", meant,
		"|", strings.Join(slices.Sorted(maps.Values(perspectives)), " "), "GroundUpLoss 支払保険金 保険金 InsuredLoss ContractLoss TotalLoss")
}
