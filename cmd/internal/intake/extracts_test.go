package intake

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// gist returns the rows of a file in brief and its warnings, or else its faults.
func gist(t *testing.T, kind event.Kind, content string, options Options) string {
	t.Helper()
	var rows []string
	file := table.File{Name: "in", Content: strings.NewReader(content)}
	summary, err := Read(t.Context(), kind, file, options, func(row event.Row) error {
		var brief string
		switch row := row.(type) {
		case *event.Claim:
			brief = fmt.Sprint(row.Effective, " ", row.Claim, " ", row.Line, " ", row.Kind, " ", int64(row.Amount))
		case *event.Exposure:
			brief = fmt.Sprint(row.Policy, " ", row.Location, " ", int64(row.SumInsured), " ", row.Prefecture, " ", row.Expiry)
		case *event.Financial:
			brief = fmt.Sprint(row.Effective, " ", row.Item, " ", row.Line, " ", row.Value)
		case *event.Treaty:
			brief = fmt.Sprint(row.Inception, " ", row.Expiry)
		}
		rows = append(rows, strings.Join(strings.Fields(brief), " "))
		return nil
	})
	if fault, ok := errors.AsType[*domain.Fault](err); ok {
		return "refused: " + places(t, fault.Details)
	} else if err != nil {
		t.Fatal(err)
	}
	if len(summary.Warnings) > 0 {
		rows = append(rows, "warned: "+places(t, summary.Warnings))
	}
	return strings.Join(rows, "; ")
}

type (
	pairs = map[string]string
	lists = map[string][]string
	codes = map[string]map[string]string
)

func reads(options table.Options) Options { return Options{Options: options} }

var yearEnd = Options{Effective: domain.NewDate(2025, 3, 31)}

const paid = "2025-01-10 C-1 fire payment "

func TestExtractsOfCompanies(t *testing.T) {
	claims, exposures := event.Claims, event.Exposures
	financials := event.Financials
	for _, c := range []struct {
		kind    event.Kind
		file    string
		options Options
		want    string
	}{
		// Totals.
		{exposures, "subtotal-filled.csv", Options{}, "F-1 100; F-2 200"},
		{claims, "subtotal-filled-en.csv", Options{}, paid + "100; 2025-01-10 C-2 fire payment 200"},
		{exposures, "subtotal-flags2.csv", Options{Effective: yearEnd.Effective, Line: domain.Fire}, "F-1 100 tokyo; F-2 200 tokyo"},
		{
			claims, "subtotal-nested.csv", Options{},
			paid + "100; 2025-01-10 C-2 fire payment 200; 2025-01-10 C-3 motor payment 50; 2025-01-10 C-4 motor payment 60",
		},
		{claims, "total-rounded.csv", Options{}, paid + "100000; 2025-01-10 C-2 fire payment 200000; warned: 5 金額 total_truncated"},
		{claims, "filtered.xlsx", Options{}, "refused: 4 金額 total_hidden"},
		{claims, "paged.csv", Options{}, paid + "100; 2025-01-10 C-3 motor payment 100"},

		// Units and currencies.
		{exposures, "unit-over-other-column.xlsx", Options{}, "F-1 5000000; warned: 0  ignored"},
		{claims, "unit-in-sheet-name.xlsx", Options{}, paid + "700000"},
		{claims, "unit-in-print-header.xlsx", Options{}, paid + "700000"},
		{claims, "unit-row-below.xlsx", Options{}, paid + "700000"},
		{claims, "unit-footnote.csv", Options{}, "refused: 3  late_unit"},
		{claims, "unit-footnote.csv", reads(table.Options{Unit: 1000}), paid + "700000; warned: 3  note_skipped"},
		{claims, "unit-beside-data.xlsx", Options{}, "refused: 2  late_unit"},
		{claims, "header-unit-k.csv", reads(table.Options{Map: pairs{"amount": "Paid JPY'000"}}), paid + "700000"},
		{claims, "header-usd.csv", reads(table.Options{Map: pairs{"amount": "Amount USD"}}), "refused: 1 Amount USD unknown_unit"},
		{claims, "currency-col.csv", Options{}, "refused: 2 通貨区分 unread_currency"},
		{claims, "title-currency.csv", Options{}, "refused: 1  unknown_unit"},
		{claims, "fmt-man2.xlsx", Options{}, paid + "7000000"},
		{claims, "fmt-sen.xlsx", Options{}, paid + "700000"},
		{claims, "fmt-triangle.xlsx", Options{}, "refused: 3 金額 shown_sign"},

		// Cells.
		{financials, "formula-zero-financials.xlsx", Options{}, "refused: 2 金額 error_cell"},
		{claims, "date-era-text.xlsx", Options{}, "refused: 2 計上日 date_digits"},
		{claims, "date-era-text.xlsx", reads(table.Options{DateForm: "reiwa"}), paid + "1000"},
		{claims, "date-gyymmdd.csv", Options{}, "refused: 2 計上日 date_digits"},
		{claims, "date-gyymmdd.csv", reads(table.Options{DateForm: "gyymmdd"}), paid + "1000"},
		{claims, "trailing-minus.csv", Options{}, "refused: 2 金額 trailing_minus"},
		{claims, "trailing-minus.csv", reads(table.Options{Minus: "trailing"}), paid + "-300"},
		{claims, "eof2.csv", Options{}, paid + "1000"},
		{claims, "stray-quote.csv", Options{}, "refused: 2  swallowed_rows"},
		{claims, "inline-string-with-value.xlsx", Options{}, paid + "700"},
		{exposures, "id-16-digits.xlsx", Options{}, "refused: 2 証券番号 digits_lost|3 証券番号 digits_lost"},
		{exposures, "id-sci.xlsx", Options{}, "refused: 2 証券番号 digits_lost"},
		{exposures, "ditto-policy.csv", Options{}, "F-1 1 100; F-1 2 200; F-2 1 300; F-2 2 400; warned: 4 保険金額 round_sum"},
		{financials, "fraction-of-yen.xlsx", Options{}, "2025-03-31 risk_asset 30123456789; warned: 2 金額 fraction_cut"},
		{financials, "fraction-millions.xlsx", Options{}, "2025-03-31 risk_asset 30123456789; warned: 3 金額 fraction_cut"},
		{exposures, "address.csv", reads(table.Options{Map: pairs{"prefecture": "所在地"}}), "F-1 100 tokyo"},
		{exposures, "expiry-9s.csv", Options{}, "F-1 5000; F-2 5000"},
		{event.Treaties, "treaty-2400.csv", Options{}, "2024-04-01 2025-03-31"},

		// What is left unread.
		{claims, "second-sheet-differs.xlsx", Options{}, "refused: 0  sheet_alike"},
		{claims, "two-sheets.xlsx", Options{}, "refused: 0  which_sheet"},
		{claims, "debit-credit-column.csv", Options{}, "refused: 3 貸借 unread_sign"},
		{
			claims, "debit-credit-column.csv", reads(table.Options{Negate: lists{"貸借": {"貸方"}}}),
			paid + "1000; 2025-01-11 C-1 fire payment -300; warned: 0 貸借 rows_negated",
		},
		{exposures, "branch-number-dates.csv", Options{}, "refused: 2 枝番 unread_branch"},
		{exposures, "branch-number-dates.csv", reads(table.Options{Map: pairs{"location": "枝番"}}), "F-1 01 3000; F-1 02 1000"},

		// Codes.
		{claims, "own-codes.csv", reads(table.Options{Values: codes{"line": {"11": "fire"}, "kind": {"1": "payment"}}}), paid + "100"},
		{claims, "payments-only.csv", reads(table.Options{Set: pairs{"kind": "payment"}}), paid + "100"},
		{
			financials, "capital-stock.csv", yearEnd,
			"2025-03-31 capital 2000000000; 2025-03-31 retained_earnings 750000000; warned: 3 勘定科目 share_capital",
		},

		// Shapes.
		{exposures, "two-row-header.xlsx", Options{}, "F-1 5000000"},
		{exposures, "merged-down.xlsx", Options{}, "F-1 100; F-2 200"},
		{financials, "prior-current.csv", yearEnd, "refused: 3  column_twice"},
		{
			financials, "prior-current.csv", Options{Effective: yearEnd.Effective, Options: table.Options{Map: pairs{"value": "当期 金額"}}},
			"2025-03-31 capital 200000000; warned: 0  ignored",
		},
		{
			financials, "prior-current.csv", Options{Effective: yearEnd.Effective, Options: table.Options{Map: pairs{"value": "B"}}},
			"2025-03-31 capital 100000000; warned: 0  ignored",
		},
		{
			financials, "wide-quarters.csv", Options{},
			"2024-06-30 net_premiums_written fire 12000000000; 2024-09-30 net_premiums_written fire 25000000000; " +
				"2024-12-31 net_premiums_written fire 37000000000; 2025-03-31 net_premiums_written fire 50000000000",
		},
		{
			financials, "wide-lines.csv", yearEnd,
			"2025-03-31 net_premiums_written fire 50000000000; 2025-03-31 net_premiums_written motor 70000000000",
		},
		{
			financials, "published-solvency.csv", yearEnd,
			"2025-03-31 capital 200000000000; 2025-03-31 price_fluctuation_reserve 0; 2025-03-31 catastrophe_reserve 35900000000; " +
				"2025-03-31 risk_general_insurance 12000000000; warned: 3 項目 result_skipped|0 項目 likewise|5 金額 dash_as_nil",
		},
		{
			claims, "bordereau.csv", Options{Effective: domain.NewDate(2025, 1, 31), Options: table.Options{DateOrder: "dmy"}},
			"2025-01-31 C-1 fire payment 100; 2025-01-31 C-1 fire reserve 900; warned: 0  bordereau|0  ignored",
		},

		// Formats.
		{claims, "workbook-without-xl-folder.xlsx", Options{}, paid + "700"},
		{claims, "html-export.xls", Options{}, "refused: 0  web_page"},
		{claims, "fixed-width.txt", Options{}, "refused: 0  no_header"},
		{
			claims, "fixed-width.txt", reads(table.Options{
				Layout: "effective:8,claim:8,line:2,kind:1,amount:12", Values: codes{"line": {"01": "fire"}, "kind": {"1": "payment"}},
			}), "2025-01-10 C0000001 fire payment 1000; 2025-01-11 C0000002 fire payment 2000",
		},
		{claims, "csvs.zip", Options{}, paid + "400"},
		{claims, "claims.xls", Options{}, exampleClaims},
		{claims, "claims.ods", Options{}, exampleClaims},
	} {
		content, err := os.ReadFile("testdata/" + c.file)
		if err != nil {
			t.Fatal(err)
		}
		if got := gist(t, c.kind, string(content), c.options); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.file, got, c.want)
		}
	}
}

const exampleClaims = "2024-09-10 C-1 fire reserve 25000000000; 2024-10-15 C-1 fire payment 24000000000; " +
	"2025-01-20 C-2 fire payment 9000000000; 2025-02-28 C-1 fire recovery 2000000000; 2025-04-01 C-3 fire payment 700000000"

func TestOtherShapesOfTheSameKinds(t *testing.T) {
	const (
		claims    = "計上日,事故番号,種目,区分,金額"
		exposures = "適用日,証券番号,種目,保険金額"
		row       = "\n2025-01-10,C-1,火災,支払,"
		policy    = "\n2024-04-01,F-1,火災,"
	)
	for _, c := range []struct {
		kind    event.Kind
		content string
		options Options
		want    string
	}{
		{event.Claims, claims + row + "1\n2052-01-10,C-2,火災,支払,2", Options{}, "refused: 3 計上日 lone_date"},
		{event.Claims, claims + row + "1" + row + "2\n1925-01-10,C-2,火災,支払,4", Options{}, "refused: 4 計上日 lone_date"},
		{
			event.Exposures, exposures + policy + "1" + policy + "1\n1995-04-01,F-2,火災,4", Options{},
			"F-1 1; F-1 1; F-2 4; warned: 0  lone_date_kept",
		},
		{event.Claims, claims + "累計" + row + "1", reads(table.Options{Map: pairs{"amount": "金額累計"}}), paid + "1; warned: 0  running_total"},
		{event.Claims, claims + ",枝番" + row + "1,2", Options{}, "refused: 2 枝番 unread_branch"},
		{
			event.Claims, claims + ",枝番" + row + "1,2", reads(table.Options{Map: pairs{"claim": "事故番号+枝番"}}),
			"2025-01-10 C-1-2 fire payment 1",
		},
		{event.Claims, claims + ",共保分担割合" + row + "1,100%" + row + "2,40%", Options{}, "refused: 3 共保分担割合 unread_share"},
		{event.Claims, "計上日,事故番号,種目,区分,借方,貸方" + row + "1," + row + ",2", reads(table.Options{Map: pairs{"amount": "借方"}}),
			"refused: 3 貸方 unread_side|3 借方 blank"},
		{
			event.Claims, "計上日,事故番号,種目,支払備金,回収額,当月支払額\n2025-01-10,C-1,火災,－,0,5\n2025-01-10,C-2,火災,,2,0\n合計,,,0,2,5", Options{},
			paid + "5; 2025-01-10 C-1 fire reserve 0; 2025-01-10 C-2 fire recovery 2; warned: 0  bordereau",
		},
		{event.Claims, "計上日,事故番号,種目,支払備金,累計支払額\n2025-01-10,C-1,火災,9,5", Options{}, "refused: 1  column_missing|1  column_missing"},
		{
			event.Claims, "date,claim,line,paid,outstanding,fees paid\n2025-01-10,C-1,fire,9,5,1", Options{},
			"refused: 2 fees paid unread_amount",
		},
		{event.Financials, "項目,火災,海上,合計\n正味収入保険料,1,2,3", yearEnd, "refused: 2 海上 unread_amount"},
		{
			event.Financials, "項目,火災(千円),海上,合計\n正味収入保険料,1,2,3",
			Options{Effective: yearEnd.Effective, Options: table.Options{Values: codes{"line": {"海上": "cargo"}}}},
			"2025-03-31 net_premiums_written cargo 2; 2025-03-31 net_premiums_written fire 1000; warned: 0  ignored",
		},
		{
			event.Financials, "項目,2024年12月末,令和7年3月期,増減\n資本金等,1,3,2", Options{},
			"2024-12-31 capital 1; 2025-03-31 capital 3; warned: 0  ignored",
		},
		{event.Exposures, exposures + ",\n,,,建物,家財" + policy + "1,2", Options{}, "refused: 2  column_missing"},
		{event.Exposures, exposures + ",\n,,,建物,家財" + policy + "1,2", reads(table.Options{Map: pairs{"sum_insured": "建物+家財"}}), "F-1 3"},
		{event.Exposures, exposures + ",満期" + policy + "1,9999/99/99" + policy + "2,無期限", Options{}, "F-1 1; F-1 2"},
		{event.Exposures, exposures + ",始期" + policy + "1,99999999", Options{}, "refused: 2 始期 bad_date"},
		{
			event.Exposures, exposures + ",都道府県" + policy + "1,〒600-8216 京都府京都市下京区" + policy + "2,神奈川県横浜市", Options{},
			"F-1 1 kyoto; F-1 2 kanagawa",
		},
		{event.Treaties, "特約名,始期,終期,種類,出再割合\nQS,2024/3/31 24:00,2025/3/31 24時,比例,50%", Options{}, "2024-04-01 2025-03-31"},
	} {
		if got := gist(t, c.kind, c.content+"\n", c.options); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.content, got, c.want)
		}
	}
}
