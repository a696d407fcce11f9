package imports

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/method"
	"github.com/isewan/isewan/projections/results"
)

var midYear = domain.NewDate(2025, 6, 30)

// desk imports files into books of its own.
type desk struct {
	*testing.T
	books *books.Books
}

func newDesk(t *testing.T) desk { return desk{t, bookstest.New(t)} }

func (d desk) try(req ImportRequest, options string, files ...string) (ImportResult, error) {
	d.Helper()
	var err error
	req.Options, err = intake.ParseOptions([]byte(options))
	bookstest.Check(d, err)
	for i, text := range files {
		req.Files = append(req.Files, table.File{Name: fmt.Sprint(i, ".csv"), Content: strings.NewReader(text)})
	}
	return Import(bookstest.As(d, "clerk"), d.books, req)
}

func (d desk) take(req ImportRequest, options string, files ...string) ImportResult {
	d.Helper()
	result, err := d.try(req, options, files...)
	bookstest.Check(d, err)
	return result
}

func (d desk) refuses(code domain.Code, req ImportRequest, options string, files ...string) {
	d.Helper()
	_, err := d.try(req, options, files...)
	fault, ok := errors.AsType[*domain.Fault](err)
	if !ok || !hasCode(append(fault.Details, fault.Message), code) {
		d.Errorf("%s with %s: got %v, want %s", files, options, err, code)
	}
}

func hasCode(messages []domain.Message, code domain.Code) bool {
	return slices.ContainsFunc(messages, func(m domain.Message) bool { return m.Code == code })
}

func (d desk) mappings() []SavedMapping {
	result, err := Mappings(d.Context(), d.books, MappingsRequest{})
	bookstest.Check(d, err)
	return result.Mappings
}

func (d desk) wantEntries(want string) {
	d.Helper()
	result, err := Financials(d.Context(), d.books, FinancialsRequest{AsOf: midYear})
	bookstest.Check(d, err)
	var got []string
	for _, e := range result.Entries {
		got = append(got, fmt.Sprint(intake.Posting{Item: e.Item, Line: e.Line}, "=", e.Value))
	}
	if strings.Join(got, " ") != want {
		d.Errorf("the entries are %s, want %s", got, want)
	}
}

func ownClaims(claim, line string) string {
	return "計上日,事故番号,種目コード,区分,金額\n2025-04-10," + claim + "," + line + ",payment,7\n"
}

func claimsBy(mapping, save string) ImportRequest {
	return ImportRequest{Kind: event.Claims, Mapping: mapping, SaveMapping: save}
}

const ownCodes = `{"unit":1000,"values":{"line":{"11":"fire"}}}`

func TestAMappingByLettersRefusesColumnsThatHaveMoved(t *testing.T) {
	const header, row = "計上日,事故番号,種目,区分,", "\n2025-04-10,C-1,fire,payment,"
	d := newDesk(t)
	d.take(claimsBy("", "own"), `{"map":{"amount":"E"}}`, header+"甲,乙"+row+"100,7\n")
	d.take(claimsBy("own", ""), "{}", header+"甲,乙,丙"+row+"100,7,1\n")
	d.refuses("mapping.column_moved", claimsBy("own", ""), "{}", header+"乙,甲"+row+"7,100\n")
	d.refuses("mapping.column_moved", claimsBy("own", "own"), "{}", header+"丙,甲,乙"+row+"1,100,7\n")
	if again := d.take(claimsBy("own", "own"), `{"map":{"amount":"甲"}}`, header+"乙,甲"+row+"7,100\n"); again.Skipped != 1 {
		t.Errorf("by its header, the same payment gave %+v", again)
	}
}

func TestAMappingIsSavedOnlyWithAnImportThatSucceeds(t *testing.T) {
	d := newDesk(t)
	d.refuses("table.unknown_code_amount", claimsBy("", "own"), ownCodes, ownClaims("C-1", "12"))
	d.take(ImportRequest{Kind: event.Claims, SaveMapping: "own", DryRun: true}, ownCodes, ownClaims("C-1", "11"))
	if saved := d.mappings(); len(saved) > 0 {
		t.Fatalf("saved %v", saved)
	}
	first := d.take(claimsBy("", "own"), ownCodes, ownClaims("C-1", "11"))
	again := d.take(claimsBy("", "own"), ownCodes, ownClaims("C-1", "11"))
	if !first.MappingSaved || again.MappingSaved || again.Head != first.Head {
		t.Errorf("first %+v, and again %+v", first, again)
	}
	if uses := d.mappings()[0].Imports; !slices.Equal(uses, []domain.Seq{first.Files[0].Import}) {
		t.Errorf("used by %v, want %d", uses, first.Files[0].Import)
	}
	d.refuses("mapping.other_kind", ImportRequest{Kind: event.Financials, SaveMapping: "own"}, "{}", "x")
	d.refuses("mapping.other_kind", ImportRequest{Kind: event.Financials, Mapping: "own"}, "{}", "x")
	d.refuses("mapping.not_found", claimsBy("other", ""), "{}", "x")
	d.refuses("mapping.no_version", claimsBy("own@2", ""), "{}", "x")
	d.refuses("mapping.bad_name", claimsBy("", "own@2"), "{}", "x")
}

func TestOptionsAddToAMappingAndContradictItOnlyIfSaved(t *testing.T) {
	d := newDesk(t)
	d.take(claimsBy("", "own"), ownCodes, ownClaims("C-1", "11"))
	for _, options := range []string{`{"unit":1}`, `{"values":{"line":{"11":"motor"}}}`, `{"values":{"種目":{"１１":"motor"}}}`} {
		d.refuses("mapping.contradiction", claimsBy("own", ""), options, ownClaims("C-2", "11"))
	}
	d.refuses("table.code_twice", claimsBy("own", ""), `{"values":{"種目コード":{"11":"motor"}}}`, ownClaims("C-2", "11"))

	const more = `{"values":{"line":{"12":"motor"}}}`
	added := d.take(claimsBy("own", ""), more, ownClaims("C-2", "12"))
	if added.Mapping.Reference() != "own@1" || string(added.Mapping.Beside) != more || added.Files[0].Understood.Totals[0].Sum != 7000 {
		t.Errorf("with one more code: %+v", added)
	}
	d.refuses("table.unknown_code_amount", claimsBy("own", ""), "{}", ownClaims("C-3", "12"))

	d.take(claimsBy("own", "own"), `{"unit":1}`, ownClaims("C-3", "11"))
	for reference, want := range map[string]domain.Yen{"own": 7, "own@1": 7000} {
		if got := d.take(claimsBy(reference, ""), "{}", ownClaims(reference, "11")).Files[0].Understood.Totals[0].Sum; got != want {
			t.Errorf("%s reads %d, want %d", reference, got, want)
		}
	}
	history := d.mappings()[0].History
	if changes := history[0].Changes; len(history) != 2 || len(changes) != 1 || *changes[0].Before != "1000" || *changes[0].After != "1" {
		t.Errorf("the history is %+v", history)
	}
}

func TestAMappingIsOfferedForItsHeaders(t *testing.T) {
	d := newDesk(t)
	d.take(claimsBy("", "own"), ownCodes, ownClaims("C-1", "11"))
	d.refuses("mapping.offered", claimsBy("", ""), "{}", ownClaims("C-2", "11"))
	unmapped := d.take(claimsBy("", ""), "{}", ownClaims("C-2", "fire"))
	if !hasCode(unmapped.Warnings, "mapping.not_used") || !slices.Equal(unmapped.Offered, []string{"own"}) {
		t.Errorf("read in yen, with only %v", unmapped.Warnings)
	}
	if same := d.take(claimsBy("", ""), ownCodes, ownClaims("C-3", "11")); len(same.Offered) > 0 {
		t.Errorf("offered %v, which adds nothing", same.Offered)
	}
	renamed := strings.Replace(ownClaims("C-4", "fire"), "金額", "支払額", 1)
	if other := d.take(claimsBy("", ""), "{}", renamed); len(other.Offered) > 0 {
		t.Errorf("offered %v for other headers", other.Offered)
	}
	if got := d.take(claimsBy("own", ""), "{}", renamed); !hasCode(got.Warnings, "mapping.headers_gone") {
		t.Errorf("a header has gone, with only %v", got.Warnings)
	}

	const foreign = "Report,,,,\nDay,Case,Class,Move,Figure\n2025-04-10,C-5,fire,payment,7\n"
	d.take(claimsBy("", "foreign"), `{"map":{"effective":"Day","claim":"Case","line":"Class","kind":"Move","amount":"Figure"}}`, foreign)
	d.refuses("mapping.offered", claimsBy("", ""), "{}", foreign)
}

// An option without a JSON name, or of a type that does not come back, would be lost from every mapping.
func TestEveryOptionSurvivesAMapping(t *testing.T) {
	for _, f := range reflect.VisibleFields(reflect.TypeFor[intake.Options]()) {
		if name, _, _ := strings.Cut(f.Tag.Get("json"), ","); f.IsExported() && !f.Anonymous && (name == "" || name == "-") {
			t.Errorf("the option %s has no JSON name", f.Name)
		}
	}
	all, err := intake.ParseOptions([]byte(`{"unit":1000000000000,"set":{"line":"fire","計上日":"2025-06-30"},"skip":{"a":["1"]},` +
		`"effective":"2025-06-30","fx":{"USD":"150"}}`))
	bookstest.Check(t, err)
	laid, _ := intake.Options{}.Over(event.Claims, all.Lasting(event.Claims))
	if got, want := string(laid.JSON()), `{"unit":1000000000000,"set":{"line":"fire"},"skip":{"a":["1"]}}`; got != want {
		t.Errorf("saved %s, want %s", got, want)
	}
	if _, err := intake.ParseOptions([]byte(`{"from_a_later_release":true}`)); domain.CodeOf(err) != "mapping.unreadable" {
		t.Errorf("an unknown option gives %v", err)
	}
}

var ledgerImport = ImportRequest{Kind: event.Financials}

const chart = `{"effective":"2025-06-30","values":{"item":{"1":"skip","31":"capital","32":"capital","39":"-capital",` +
	`"33":"capital,retained_earnings","41":"net_premiums_written.fire","42":"-net_premiums_written.火災","5":"contingency_reserve",` +
	`"7":"tax_rate","8":"-tax_rate","9":"capitol","10":"capital-"}}}`

func ledger(rows ...string) string { return "item,value\n" + strings.Join(rows, "\n") + "\n" }

func TestATrialBalanceIsSummedAlikeByEveryMethod(t *testing.T) {
	d := newDesk(t)
	d.take(ledgerImport, chart, ledger("1,", "31,2000", "32,500", "39,50", "33,750", "41,900", "42,250", "7,28%"))
	d.wantEntries("net_premiums_written.fire=650 capital=3200 retained_earnings=750 tax_rate=0.28")
	view, err := d.books.View(t.Context(), "")
	bookstest.Check(t, err)
	for number := 1; number <= method.Latest; number++ {
		document, err := results.Derive(view, midYear, results.Options{Method: number})
		bookstest.Check(t, err)
		if capital, _ := document.Figure("input.capital"); capital.Value != "3200" {
			t.Errorf("method %d reads the capital as %q", number, capital.Value)
		}
	}
}

func TestATrialBalanceWithAColumnForEachSide(t *testing.T) {
	d := newDesk(t)
	sides := strings.Replace(chart, "{", `{"map":{"value":"貸方残高","opposite":"借方残高"},`, 1)
	d.take(ledgerImport, sides, "item,借方残高,貸方残高\n1,1950,\n31,,2000\n32,50,\n合計,2000,2000\n")
	d.wantEntries("capital=1950")
}

func TestATrialBalanceIsRefusedWhereItsSumIsInDoubt(t *testing.T) {
	d := newDesk(t)
	for text, code := range map[string]domain.Code{
		ledger("31,1", "34,2"):                    "table.unknown_code_amount",
		ledger("31,1", "３１,1"):                    "mapping.account_twice",
		ledger("31,1", "32,2", "資本金等,3"):          "mapping.may_be_total",
		ledger("資本金,1", "資本金等,3"):                 "intake.two_values",
		ledger("31,"):                             "table.blank",
		ledger("5,-1"):                            "mapping.bad_sum",
		ledger("8,1"):                             "mapping.not_an_amount",
		ledger("9,1"):                             "mapping.bad_posting",
		ledger("10,1"):                            "mapping.bad_posting",
		"item,line,value\n41,motor,1\n":           "mapping.other_line",
		ledger("1,5", "31,1", "32,2", "合計,30000"): "table.total_differs",
	} {
		d.refuses(code, ledgerImport, chart, text)
	}
	d.refuses("mapping.item_in_two_files", ledgerImport, chart, ledger("31,1"), ledger("32,1"))
	d.wantEntries("")
}

func TestACorrectedTrialBalanceReplacesTheEarlierOne(t *testing.T) {
	d := newDesk(t)
	d.take(ledgerImport, chart, ledger("41,900"))
	d.take(ledgerImport, chart, ledger("31,2000", "32,500", "5,70"))
	d.wantEntries("net_premiums_written.fire=900 capital=2500 contingency_reserve=70")
	corrected := d.take(ledgerImport, chart, ledger("31,2100"))
	d.wantEntries("net_premiums_written.fire=900 capital=2100 contingency_reserve=0")
	if !hasCode(corrected.Warnings, "mapping.accounts_gone") || !hasCode(corrected.Warnings, "mapping.item_emptied") {
		t.Errorf("the warnings are %v", corrected.Warnings)
	}
	if again := d.take(ledgerImport, chart, ledger("31,2100")); again.Added != 0 {
		t.Errorf("the same file adds %d", again.Added)
	}
	_, err := Void(bookstest.As(t, "clerk"), d.books, VoidRequest{Import: corrected.Files[0].Import, Reason: "Wrong file"})
	bookstest.Check(t, err)
	d.wantEntries("net_premiums_written.fire=900 capital=2500 contingency_reserve=70")

	d.take(ledgerImport, `{"effective":"2025-06-30","values":{"item":{"41":"net_earned_premium.fire"}}}`, ledger("41,900"))
	d.wantEntries("net_premiums_written.fire=0 capital=2500 contingency_reserve=70 net_earned_premium.fire=900")
}

func TestOnlyTheLastOfManyTrialBalancesCounts(t *testing.T) {
	d, random := newDesk(t), rand.New(rand.NewPCG(1, 2))
	d.take(ledgerImport, chart, ledger("31,1", "5,1"))
	for range 25 {
		balance, rows := map[string]int{"31": 1}, []string{"31,1"}
		for _, account := range []string{"1", "32", "39", "5"} {
			if random.IntN(2) == 0 {
				balance[account] = 10 * random.IntN(3)
				rows = append(rows, fmt.Sprint(account, ",", balance[account]))
			}
		}
		d.take(ledgerImport, chart, ledger(rows...))
		d.wantEntries(fmt.Sprint("capital=", balance["31"]+balance["32"]-balance["39"], " contingency_reserve=", balance["5"]))
	}
}
