package intake

import (
	"slices"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

var oedOptions = Options{
	Effective: april, Line: domain.Fire, FX: map[string]domain.Ratio{"usd": domain.Fraction(15025, 100), "CAD": domain.Whole(110)},
}

const oedLocations = `PortNumber,AccNumber,LocNumber,CountryCode,AreaCode,ConstructionCode,LocCurrency,LocPerilsCovered,LocPeril,` +
	`BuildingTIV,ContentsTIV,LocDed6All,LocDedType6All,LocLimit6All,LocDed1Building
1,A,1,JP,520,5251,JPY,WW1,WW1,1000,500,10,0,0,0
1,B,1,JP,650,5253,USD,AA1,AA1,100.10,0,0.05,2,50,0
2,A,1,US,13,5000,JPY,QEQ;ZSN,,7,0,0.1,1,0,3
1,A,1,JP,520,5251,JPY,QQ1,QQ1,1000,500,20,0,0,0
3,A,1,JP,,,JPY,BFR,,9,0,0,0,0,0
`

const oedTreaties = `ReinsNumber,ReinsLayerNumber,ReinsPeril,ReinsType,ReinsCurrency,InuringPriority,CededPercent,PlacedPercent,` +
	`OccAttachment,OccLimit,AggAttachment,AggLimit,RiskLimit
1,1,QQ1,QS,JPY,1,0.5,0.8,0,0,0,0,0
2,1,WW1,CXL,USD,2,1,0.9,100,200,0,600,0
3,1,AA1,AXL,JPY,3,1,1,0,0,70,0,0
`

func TestOEDLocations(t *testing.T) {
	const head = "PortNumber,AccNumber,LocNumber,CountryCode,AreaCode,LocCurrency,LocPerilsCovered,BuildingTIV\n"
	check(t, map[string]example{
		"keys, perils, currencies and terms": {
			kind: event.Exposures, options: oedOptions, text: oedLocations,
			events: []string{
				"deductible:20,effective:2025-04-01,line:fire,location:1,perils:wind_flood;earthquake,policy:1/A," +
					"prefecture:tokyo,structure:concrete,sum_insured:1500",
				// 100.10 × 150.25 = 15,040.025, of which 5% is 752; 50 × 150.25 = 7,512.5.
				"deductible:752,effective:2025-04-01,limit:7512,line:fire,location:1,policy:1/B," +
					"prefecture:aichi,structure:wood,sum_insured:15040",
				"effective:2025-04-01,line:fire,location:1,perils:earthquake;snow,policy:2/A,sum_insured:7",
			},
			messages: "3  converted|4 LocDed6All oed_term|4 LocDed1Building oed_term|5  oed_repeated|5  oed_terms_by_peril|0  " +
				"oed_other_perils",
		},
		"faults": {
			kind: event.Exposures, options: oedOptions,
			text:     head + "1,A,1,JP,13,GBP,WW9,1\n1,A,2,JP,520,JPY,WW1,1\n1,A,2,JP,520,JPY,QQ1,2\n",
			messages: "2 LocPerilsCovered not_one_of|2 AreaCode oed_area|2 LocCurrency needs_fx|4  oed_two_values",
		},
		"no date or line": {kind: event.Exposures, text: head + "1,A,1,JP,520,JPY,WW1,1\n", messages: "0  oed_needs_options"},
	})
}

func TestOEDAreaCodes(t *testing.T) {
	for code, want := range map[string]string{
		"100": "hokkaido", "240": "niigata", "440": "ibaraki", "840": "osaka", "940": "shimane", "1010": "kagawa", "1200": "okinawa",
	} {
		if got := domain.Prefecture(slices.Index(oedAreas, code) + 1); got.String() != want {
			t.Errorf("%s is %s, want %s", code, got, want)
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(oedAreas))); len(distinct) != len(domain.Prefectures()) {
		t.Errorf("%d codes", len(distinct))
	}
}

func TestOEDTreaties(t *testing.T) {
	const year = "expiry:2026-03-31,inception:2025-04-01,"
	check(t, map[string]example{
		"simple": {
			kind: event.Treaties, options: oedOptions, text: oedTreaties,
			events: []string{
				year + "kind:quota_share,perils:earthquake,priority:1,share:0.4,treaty:1-1",
				"attachment:15025,currency:USD,exchange_rate:150.25," + year +
					"kind:cat_xl,limit:30050,part:wind,perils:wind_flood,priority:2,reinstatements:2,share:0.9,treaty:2-1",
				"attachment:70," + year + "kind:aggregate_xl,priority:3,share:1,treaty:3-1",
			},
			messages: "0  oed_scope|3  converted",
		},
		"terms that cannot be applied": {
			kind: event.Treaties, options: oedOptions,
			text: oedTreaties + "4,1,WW1,SS,JPY,1,1,1,0,0,0,0,0\n5,1,WW1,QS,JPY,4,0.1,1,0,9,0,0,9\n" +
				"6,1,WW1,CXL,JPY,5,0.5,1,1,200,0,300,5\n7,1,MM1,QS,JPY,6,0.1,1,0,0,0,0,0\n",
			messages: "5 ReinsType oed_needs_scope|6 RiskLevel oed_risk_level|7 RiskLimit treaty_term|8 ReinsPeril oed_treaty_peril",
		},
	})
}

func TestOasisLocationFile(t *testing.T) {
	events, summary, err := read(event.Exposures, referenceFile(t, "oed-locations/location.csv"), oedOptions)
	// Each location is worth 100 million Canadian dollars.
	if err != nil || len(slices.Compact(slices.Sorted(slices.Values(events)))) != 290 || summary.Subtotals[0].Sum != 290*100_000_000*110 {
		t.Errorf("%d locations, %v, %v", len(events), summary.Subtotals, err)
	}
}
