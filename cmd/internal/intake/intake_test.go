package intake

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/reports/wording"
)

// read returns each event as compact JSON without its quotes or row number.
func read(kind event.Kind, text string, options Options) (events []string, _ Summary, _ error) {
	summary, err := Read(context.Background(), kind, table.File{Name: "in", Content: strings.NewReader(text)},
		options, func(row event.Row) error {
			events = append(events, strings.ReplaceAll(string(bytes.Trim(content(row), "{}")), `"`, ""))
			return nil
		})
	return events, summary, err
}

var placeholder = regexp.MustCompile(`\{[a-z]+\}`)

// places returns "row column code" for each message, and checks that it is fully worded.
func places(t *testing.T, messages []domain.Message) string {
	t.Helper()
	var found []string
	for _, m := range messages {
		_, code, _ := strings.Cut(string(m.Code), ".")
		found = append(found, fmt.Sprint(m.Place.Row, " ", m.Place.Column, " ", code))
		if text := wording.In(domain.Japanese).Message(m); !wording.Has(m.Code) || placeholder.MatchString(text) {
			t.Errorf("badly worded: %s", text)
		}
	}
	return strings.Join(found, "|")
}

type example struct {
	kind    event.Kind
	options Options
	text    string
	// events are the events wanted, if the file is sound; messages are its warnings, or else its faults.
	events   []string
	messages string
}

func check(t *testing.T, examples map[string]example) {
	t.Helper()
	for name, c := range examples {
		t.Run(name, func(t *testing.T) {
			events, summary, err := read(c.kind, c.text, c.options)
			messages := summary.Warnings
			if fault, ok := errors.AsType[*domain.Fault](err); ok && c.events == nil {
				// The list of unknown codes only sums up the rows' own faults.
				messages = slices.DeleteFunc(fault.Details, func(m domain.Message) bool {
					return strings.HasPrefix(string(m.Code), "table.unknown_code")
				})
			} else if err != nil || !slices.Equal(events, c.events) {
				t.Fatalf("got %v\n%s\nwant\n%s", err, strings.Join(events, "\n"), strings.Join(c.events, "\n"))
			}
			if got := places(t, messages); got != c.messages {
				t.Errorf("got  %s\nwant %s", got, c.messages)
			}
		})
	}
}

var april = domain.NewDate(2025, 4, 1)

func TestExposures(t *testing.T) {
	const head = "effective,policy,line,sum_insured,"
	check(t, map[string]example{
		"in Japanese": {
			kind: event.Exposures, text: "（単位：千円）\n適用日,証券番号,種目,保険金額,都道府県,用途,緯度,経度,火災保険金額,縮小支払割合\n" +
				"R7.4.1,00123,家計地震,\"5,000\",13,家財,35.6812,139.7671,10000,15%\n",
			events: []string{"effective:2025-04-01,fire_sum_insured:10000000,latitude:35.6812,line:household_quake,longitude:139.7671," +
				"payout_share:0.15,policy:00123,prefecture:tokyo,sum_insured:5000000,use:contents"},
		},
		"options stand in": {
			kind: event.Exposures, options: Options{Effective: april, Line: domain.Fire},
			text: "policy,sum_insured,line,limit\nNA,7,,－\nNA,0,hull,\n",
			events: []string{
				"effective:2025-04-01,line:fire,policy:NA,sum_insured:7", "effective:2025-04-01,line:hull,policy:NA,sum_insured:0",
			},
			messages: "3 line file_wins",
		},
		"positions": {
			kind: event.Exposures, text: head +
				"lat,lon\n2025-04-01,A,fire,1,139.7,35.6\n2025-04-01,B,fire,1,35.6,\n2025-04-01,C,fire,1,35.6,1394603\n",
			messages: "2 lat swapped_position|3 lat half_position|4 lon bad_degrees",
		},
		"faults": {
			kind: event.Exposures, text: head + "inception,expiry,payout_share\n1025-04-01,,fire,-1,2025-04-01,2025-03-31,0\n",
			messages: "2 effective unlikely_date|2 policy blank|2 sum_insured negative|2 expiry ends_first|2 payout_share zero_payout",
		},
	})
}

func TestClaims(t *testing.T) {
	const head = "計上日,事故番号,種目,区分,金額,証券番号,損害区分\n"
	check(t, map[string]example{
		"movements": {
			kind: event.Claims, text: head + "2025/4/1,𠮷田,火災,支払,△100,,\n2025/4/1,=1+1,家計地震,備金,,<b>,大半損\n2025/4/1,C,火災,完了,,,\n",
			events: []string{
				"amount:-100,claim:𠮷田,effective:2025-04-01,kind:payment,line:fire",
				`amount:0,by_grade:true,claim:=1+1,effective:2025-04-01,grade:large_half,` +
					`kind:reserve,line:household_quake,policy:\u003cb\u003e`,
				"amount:0,claim:C,effective:2025-04-01,kind:close,line:fire",
			},
		},
		"faults": {
			kind: event.Claims,
			text: head + "2025/4/1,C,火災,支払,,,\n2025/4/1,C,火災,備金,-1,,\n2025/4/1,C,火災,完了,5,,\n2025/4/1,C,家計地震,支払,,,全損\n" +
				"2025/4/1,C,火災,支払,,P,全損\n2025/4/1,C,火災,返金,1,,\n",
			messages: "2 金額 blank|3 金額 negative_reserve|4 金額 close_with_amount|5 証券番号 grade_needs_policy|6 種目 " +
				"grade_needs_household|7 区分 not_one_of",
		},
	})
	_, summary, err := read(event.Claims, head+"2025/4/1,C,火災,支払,400,,\n2025/4/1,C,火災,支払,400,,\n2025/4/1,C,火災,回収,50,,\n合計,,,,850,,\n",
		Options{})
	if got := fmt.Sprint(summary.Subtotals); err != nil || got != "[{intake.payments 2 800} {intake.recoveries 1 50}]" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestSettings(t *testing.T) {
	check(t, map[string]example{
		"disasters": {
			kind: event.Disasters, text: "災害番号,災害種別,発生日時,被災地域\nA,地震,2026-03-31T15:30:00Z,東京、Chiba;13\nB,地震,2026/4/1,\n",
			events: []string{
				"areas:[tokyo,chiba],disaster:A,occurred_at:2026-04-01T00:30:00+09:00,peril:earthquake",
				"disaster:B,occurred_at:2026-04-01T00:00:00+09:00,peril:earthquake",
			},
			messages: "3 発生日時 no_time",
		},
		"market claims": {
			kind: event.MarketEstimates, text: "基準日,災害番号,金額(億円),支払割合\n2025-04-01,A,\"150,000\",80%\n",
			events: []string{"amount:15000000000000,disaster:A,effective:2025-04-01,payout_ratio:0.8"},
		},
		"only amounts are scaled": {
			kind: event.Financials,
			text: "（単位：百万円）\n基準日,項目,値,種目\n2025-03-31,資本金又は基金等,200,\n2025-04-01,reserve_rate,0.038,\n2025-04-01,積立計画年数,10,\n" +
				"2025-04-01,is_jer,yes,\n2025-04-01,R1,1,\n",
			events: []string{
				"effective:2025-03-31,item:capital,value:200000000", "effective:2025-04-01,item:reserve_rate,line:fire,value:0.038",
				"effective:2025-04-01,item:reserve_plan_years,line:fire,value:10", "effective:2025-04-01,item:is_jer,value:1",
				"effective:2025-04-01,item:risk_general_insurance,value:1000000",
			},
			messages: "7 基準日 not_quarter_end",
		},
		"financial faults": {
			kind: event.Financials,
			text: "effective,item,value\n2025-03-31,reserve_rate,3.8\n2025-03-31,tax_rate,1\n2025-03-31,capitol,1\n" +
				"2025-03-31,capital,5%\n" +
				"2025-03-31,risk_asset,1\n2025-03-31,risk_asset,1\n2025-03-31,risk_asset,2\n",
			messages: "2 value unclear_ratio|3 value unclear_ratio|4 item misspelt|5 value bad_number|8  two_values",
		},
		"retrocession": {
			kind: event.Retrocessions, text: "単位：億円\neffective,basis,from,to,insurers_share,company_share\n1976-04-01,年度,0,500,100%,\n",
			events: []string{"basis:year,effective:1976-04-01,from:0,insurers_share:1,to:50000000000"},
		},
		"retrocession faults": {
			kind: event.Retrocessions, text: "effective,basis,from,to,insurers_share\n2025-04-01,event,0,5,1\n" +
				"2025-04-01,event,4,6,1\n2025-04-01,year,6,7,1\n2025-04-01,year,9,8,50\n",
			messages: "3 from layers_overlap|4 basis mixed_bases|5 insurers_share unclear_ratio|5 to empty_layer",
		},
	})
}

func TestEveryItemIsKnownByItsJapaneseName(t *testing.T) {
	for _, spec := range items.All() {
		if item, _ := itemNames.Find(wording.In(domain.Japanese).Say(spec.Label())); item != spec.Name {
			t.Errorf("%s is read as %q", spec.Name, item)
		}
	}
}

func TestTreaties(t *testing.T) {
	const head, year = "treaty,inception,expiry,kind,share,attachment,limit,reinstatements,", ",2025-04-01,2026-03-31,"
	check(t, map[string]example{
		"blanks": {
			kind: event.Treaties, text: head + "broker,franchise\nA" + year +
				"cat_xl,,50,100,無制限,x,0\nB" + year + "超過損害額,90%,150,100,0,x,\n",
			events: []string{
				"attachment:50,expiry:2026-03-31,inception:2025-04-01,kind:cat_xl,limit:100,priority:1,share:1,treaty:A",
				"attachment:150,expiry:2026-03-31,inception:2025-04-01,kind:cat_xl,limit:100,priority:1," +
					"reinstatements:0,share:0.9,treaty:B",
			},
		},
		"each kind's own terms": {
			kind: event.Treaties,
			text: "treaty,inception,expiry,kind,perils,share,attachment,limit,policies,areas,premium,currency,exchange_rate\n" +
				"S" + year + "surplus,,,200,600,,,,,\nF" + year + "任意,,40%,,,P-1,,,,\n" +
				"X" + year + "cat_xl,水災;地震,,2,4,,福岡県,0.5,USD,150\n",
			events: []string{
				"capacity:600,expiry:2026-03-31,inception:2025-04-01,kind:surplus,priority:1,retention:200,share:1,treaty:S,unranked:true",
				"expiry:2026-03-31,inception:2025-04-01,kind:facultative,priority:1,scope:{risks:[{policy:P-1}]}," +
					"share:0.4,treaty:F,unranked:true",
				"attachment:300,currency:USD,exchange_rate:150,expiry:2026-03-31,inception:2025-04-01,kind:cat_xl,limit:600,part:flood," +
					"perils:wind_flood;earthquake,premium:75,priority:1,reinstatement_rate:1,scope:{areas:[fukuoka]},share:1,treaty:X",
			},
		},
		"terms that contradict each other, or are too narrow": {
			kind: event.Treaties,
			text: "treaty,inception,expiry,kind,perils,limit,risk_limit,reinstatement_rate,currency,exchange_rate\n" +
				"A" + year + "cat_xl,雹災,5,,,,\nB" + year + "per_risk_xl,,5,6,,,\nC" + year + "cat_xl,,5億円,,,USD,150\n" +
				"D" + year + "cat_xl,,5,,,USD,\nE" + year + "facultative,,5,,,,\nF" + year + "cat_xl,,5,,100%,,\n",
			messages: "2 perils treaty_peril_narrow|3 limit treaty_layer_twice|4 limit yen_in_foreign_treaty|5 currency needs_fx|" +
				"6 policies no_policy|7 premium rate_without_premium",
		},
		"faults": {
			kind: event.Treaties,
			text: head + "corridor\nA" + year + "cat_xl,,50,100,,10\nB" + year +
				"stop_loss,1,,,,\nC" + year + "quota_share,,,,,\nD" + year + "cat_xl,,5,0,,\n" +
				"E" + year + "quota_share,60%,,,,\nF" + year + "quota_share,60%,,,,\nG" + year + "quota_share,10%,,7,,\n",
			messages: "2 corridor treaty_column|3 kind not_one_of|4 share blank|5 limit zero_limit|7 priority " +
				"cedes_too_much|8 limit bounded_quota_share",
		},
	})
}

func TestRules(t *testing.T) {
	const scheme = "from,until,first_top_oku,second_top_oku,limit_oku,government_share_above,government_max_oku,private_max_oku,status\n"
	const rest = "citation:in,from:2026-04-02,rule:scheme."
	check(t, map[string]example{
		"a scheme in one row": {
			kind: event.Rules, text: scheme + "2026-04-02,,2199,5769,120000,113768/114231,115553,4447,confirmed\n",
			events: []string{
				rest + "first_top,status:confirmed,value:219900000000", rest + "second_top,status:confirmed,value:576900000000",
				rest + "limit,status:confirmed,value:12000000000000", rest + "third_share,status:confirmed,value:113768/114231",
			},
		},
		"a slip in a scheme": {
			kind: event.Rules, text: scheme + "2026-04-02,,2919,5769,120000,113768/114231,115553,,\n",
			messages: "2 government_max_oku scheme_maximum",
		},
		"faults": {
			kind: event.Rules, text: "rule,from,value,status,citation\nno.such,2026-04-02,1,confirmed,x\n" +
				"scheme.limit,2026-04-02,120000,確認済,x\nscheme.third_share,2026-04-02,95,secondary,\n",
			messages: "2 rule rule_unknown|3 value scheme_too_small|4 citation blank|4 value unclear_ratio",
		},
	})
}

func TestTemplatesAreReadWithoutAWarning(t *testing.T) {
	for _, kind := range event.Kinds() {
		for _, lang := range []domain.Lang{domain.English, domain.Japanese} {
			sheets, err := Template(kind, lang)
			if err != nil {
				t.Fatal(err)
			}
			workbook, err := table.Workbook(sheets...)
			if err != nil {
				t.Fatal(err)
			}
			fromCSV, summary, err := read(kind, string(sheets[0].CSV()), Options{})
			if err != nil || len(summary.Warnings) > 0 || len(summary.Columns) != len(kinds[kind].formats[0].layout.Columns) {
				t.Errorf("%s in %s: %v, %+v", kind, lang, err, summary)
			}
			if fromWorkbook, _, err := read(kind, string(workbook), Options{}); err != nil || !slices.Equal(fromWorkbook, fromCSV) {
				t.Errorf("%s in %s: the workbook gives %q, %v", kind, lang, fromWorkbook, err)
			}
			for _, row := range sheets[1].Rows {
				if strings.HasPrefix(row[3], "template.") {
					t.Errorf("%s has no wording", row[3])
				}
			}
		}
	}
}

func TestOptionsSurviveJSON(t *testing.T) {
	const text = `{"unit":1000,"map":{"amount":"net"},"sheet":"4月","date_order":"dmy",` +
		`"effective":"2025-04-01","line":"fire","fx":{"USD":"150.25"}}`
	var options Options
	err := json.Unmarshal([]byte(text), &options)
	if again, _ := json.Marshal(options); err != nil || string(again) != text {
		t.Errorf("got %s, %v", again, err)
	}
}

func TestAnErrorFromEmitEndsTheReading(t *testing.T) {
	full, calls := errors.New("disk full"), 0
	_, err := Read(t.Context(), event.Exposures, table.File{Content: bytes.NewReader(manyExposures(10))}, Options{}, func(event.Row) error {
		calls++
		return full
	})
	if !errors.Is(err, full) || calls != 1 {
		t.Errorf("got %v after %d rows", err, calls)
	}
}

func referenceFile(t *testing.T, path string) string {
	t.Helper()
	folder := os.Getenv("ISEWAN_REFERENCE_DATA")
	if folder == "" {
		t.Skip("ISEWAN_REFERENCE_DATA is not set")
	}
	text, err := os.ReadFile(filepath.Join(folder, path))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func manyExposures(n int) []byte {
	text := []byte("effective,policy,line,perils,prefecture,sum_insured\n")
	prefectures := []string{"東京都", "愛知県", "宮崎県", "北海道", "神奈川県"}
	for i := range n {
		text = fmt.Appendf(text, "2024-%02d-%02d,F-%07d,fire,wind_flood,%s,%d\n", 1+i%12, 1+i%28, i, prefectures[i*7%5], 10_000_000+i*1000)
	}
	return text
}

func BenchmarkExposures(b *testing.B) {
	const rows = 200_000
	text := manyExposures(rows)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Read(b.Context(), event.Exposures, table.File{Content: bytes.NewReader(text)},
			Options{}, func(event.Row) error { return nil }); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/rows, "ns/row")
}

// FuzzRead checks that whatever is accepted, of any kind, can be stored and read back.
func FuzzRead(f *testing.F) {
	kinds := event.Kinds()
	for i, kind := range kinds {
		sheets, _ := Template(kind, domain.Japanese)
		f.Add(uint8(i), string(sheets[0].CSV()))
	}
	f.Add(uint8(0), oedLocations)
	f.Add(uint8(5), oedTreaties)
	f.Add(uint8(7), "from,first_top_oku,second_top_oku,limit_oku,third_share,private_max_oku\n2005-04-01,750,13118,50000,95%,8778.1\n")
	f.Fuzz(func(t *testing.T, kind uint8, text string) {
		_, err := Read(t.Context(), kinds[int(kind)%len(kinds)], table.File{Content: strings.NewReader(text)},
			oedOptions, func(row event.Row) error {
				stored, err := json.Marshal(row)
				back, _ := event.New(row.Type())
				if err := errors.Join(err, json.Unmarshal(stored, back)); err != nil {
					t.Fatalf("%s: %v", stored, err)
				}
				if again, _ := json.Marshal(back); !bytes.Equal(again, stored) {
					t.Fatalf("%s came back as %s", stored, again)
				}
				return nil
			})
		if err != nil && domain.KindOf(err) != domain.Refused {
			t.Fatal(err)
		}
	})
}
