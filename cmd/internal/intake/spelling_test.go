package intake

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func TestFilesAsClerksWriteThem(t *testing.T) {
	const claims, payment = "effective,claim,line,kind,amount\n", "amount:7,claim:C,effective:2025-04-01,kind:payment,line:fire"
	oed := Options{Effective: april, Line: domain.Fire}
	check(t, map[string]example{
		"other endings": {kind: event.Claims, text: "計上年月日,事故No.,種目区分,取引種別,取引金額\nR7.4.1,C,火災,支払保険金,7\n", events: []string{payment}},
		"a vague name gives way": {
			kind: event.Claims, text: "異動日,取引日,claim,line,kind,amount\n2025-01-01,2025-04-01,C,fire,payment,7\n",
			events: []string{payment}, messages: "0  ignored",
		},
		"a total with a date or a line": {
			kind: event.Claims, text: claims + "2025-04-01,C,fire,payment,7\n2025-04-01,合計,,,7\n合計,,fire,,7\n", events: []string{payment},
		},
		"such a total is checked": {
			kind: event.Claims, text: claims + "2025-04-01,C,fire,payment,7\n2025-04-01,合計,,,8\n", messages: "3 amount total_differs",
		},
		"a quarter without claims": {
			kind: event.Claims, text: claims + "合計,,,,0\n", events: []string{}, messages: "0  no_rows",
		},
		"a total without its rows": {kind: event.Claims, text: claims + "合計,,,,7\n", messages: "0  no_rows"},
		"areas with spaces": {
			kind: event.Disasters, text: "災害No,種類,災害発生日時,被災地\nD,豪雨,2025/4/1 8:00,宮崎県　鹿児島県\n",
			events: []string{"areas:[miyazaki,kagoshima],disaster:D,occurred_at:2025-04-01T08:00:00+09:00,part:flood,peril:wind_flood"},
		},
		"items as filings name them": {
			kind: event.Financials, options: Options{Effective: april - 1}, text: "項目,金額\n一般保険リスク相当額,1\n信用リスク,2\n市場リスク,3\n",
			events: []string{
				"effective:2025-03-31,item:risk_general_insurance,value:1",
				"effective:2025-03-31,item:risk_credit,value:2", "effective:2025-03-31,item:esr_market,value:3",
			},
		},
		"a shared name among ESR items": {
			kind: event.Financials, options: Options{Effective: april - 1},
			text: "項目,金額\n信用リスク,2\n市場リスク,3\n", messages: "2 項目 which_standard",
		},
		"OED with no country or currency": {
			kind: event.Exposures, options: oed, text: "PortNumber,AccNumber,LocNumber,AreaCode,BuildingTIV\n1,2,3,520,7\n",
			events:   []string{"effective:2025-04-01,line:fire,location:3,policy:1/2,prefecture:tokyo,sum_insured:7"},
			messages: "0  oed_no_currency",
		},
		"OED abroad with no currency": {
			kind: event.Exposures, options: oed, text: "PortNumber,AccNumber,LocNumber,CountryCode,BuildingTIV\n1,2,3,US,7\n",
			messages: "2 LocCurrency oed_currency",
		},
	})
}

func TestExposuresWithoutRowsAreRefused(t *testing.T) {
	if _, _, err := read(event.Exposures, "effective,policy,line,sum_insured\n", Options{}); err == nil {
		t.Error("taken, though as a snapshot it would end every policy")
	}
}
