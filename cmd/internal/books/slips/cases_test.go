package slips

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/finding"
)

var (
	april = domain.NewDate(2024, time.April, 1)
	march = bookstest.YearEnd
)

func financials(rows string) table.File {
	return file("effective,item,line,value\n" + strings.Join(strings.Fields(rows), "\n") + "\n")
}

// plain insures 1 trillion yen, with premiums of 50 billion and capital of 70 billion. Its 70-year loss is 91 × unit.
func plain(t *testing.T, unit int64) *books.Books {
	b := bookstest.New(t)
	bring(t, b, event.Exposures, file("effective,policy,line,perils,sum_insured\n2024-04-01,F-1,fire,wind_flood,1兆円\n"))
	bookstest.RecordWindRun(t, b, april, unit)
	bring(t, b, event.Financials, financials(`2024-04-01,reserve_opening,fire,400億円 2024-04-01,reserve_rate,fire,3.8%
		2025-03-31,net_premiums_written,fire,500億円 2025-03-31,capital,,700億円 2025-03-31,retained_earnings,,100億円
		2025-03-31,risk_general_insurance,,120億円 2025-03-31,risk_asset,,300億円 2025-03-31,risk_earthquake,,100億円`))
	return b
}

// has reports whether a finding has the severity and code, and says all the phrases.
func has(all []books.Finding, severity finding.Severity, code domain.Code, phrases ...string) bool {
	return slices.ContainsFunc(all, func(f books.Finding) bool {
		unsaid := func(phrase string) bool { return !strings.Contains(f.Message, phrase) }
		return f.Severity == severity && f.Code == code && !slices.ContainsFunc(phrases, unsaid)
	})
}

func TestSlipsInFinancialsAreFoundOnImportAndInTheFigures(t *testing.T) {
	for _, c := range []struct {
		name, rows, asOf string
		severity         finding.Severity
		code             domain.Code
		says             string
	}{
		{"balance sheet names", "2025-03-31,資本金,,200億円 2025-03-31,利益剰余金,,500億円", "2025-03-31",
			finding.Serious, "check.retained_earnings", "¥50,000,000,000|¥20,000,000,000"},
		{"a provision rate without its sign", "2024-04-01,reserve_rate,fire,0.5", "2025-03-31",
			finding.Serious, "check.rate", "50%|reserve_rate"},
		{"an interest rate without its sign", "2024-04-01,assumed_interest_rate,,0.5", "2025-03-31", finding.Serious, "check.rate", "50%"},
		{"a tax rate with one", "2024-04-01,tax_rate,,0.28%", "2025-03-31", finding.Serious, "check.rate", "0.28%"},
		{"a cap ratio with one", "2024-04-01,reserve_cap_ratio,fire,1.6%", "2025-03-31", finding.Serious, "check.rate", "1.6%"},
		{"premiums for a quarter alone",
			"2024-09-30,net_premiums_written,fire,250億円 2024-12-31,net_premiums_written,fire,125億円", "2024-12-31",
			finding.Serious, "check.fell", "from ¥25,000,000,000 on 2024-09-30 to ¥12,500,000,000"},
		{"premiums copied from last quarter",
			"2024-09-30,net_premiums_written,fire,250億円 2024-12-31,net_premiums_written,fire,250億円", "2024-12-31",
			finding.Serious, "check.unmoved", "¥25,000,000,000, exactly as on 2024-09-30"},
		{"balances copied from last quarter",
			`2025-06-30,net_premiums_written,fire,125億円 2025-06-30,capital,,700億円 2025-06-30,retained_earnings,,100億円
			2025-06-30,risk_general_insurance,,120億円 2025-06-30,risk_asset,,300億円 2025-06-30,risk_earthquake,,100億円`, "2025-06-30",
			finding.Serious, "check.copied", "All 5 balances"},
		{"earned premium for the year to date: 120 / (4 × 125)",
			"2025-06-30,net_premiums_written,fire,125億円 2025-06-30,正味既経過保険料,fire,120億円", "2025-06-30",
			finding.Serious, "check.earned_part_year", "24%"},
		{"debt of 200 times capital", "2025-03-31,capital,,10億円 2025-03-31,subordinated_debt,,2000億円", "2025-03-31",
			finding.Blocking, "check.absurd", "20,000%|subordinated_debt"},
		{"debt with capital gone", "2025-03-31,capital,,-5 2025-03-31,subordinated_debt,,20億円", "2025-03-31",
			finding.Serious, "check.subordinated_debt", "capital, -¥5."},
		{"premiums in millions: 20 billion / 50,000", "2025-03-31,net_premiums_written,fire,50000 2025-03-31,net_claims_paid,fire,200億円",
			"2025-03-31", finding.Blocking, "check.loss_ratio", "40,000,000%"},
		{"R1 in millions: 12,000 / 50 billion", "2025-03-31,risk_general_insurance,,12000", "2025-03-31",
			finding.Blocking, "check.absurd", "0.000024%|risk_general_insurance"},
		{"R4 in millions: 30,000 / 70 billion", "2025-03-31,risk_asset,,30000", "2025-03-31",
			finding.Blocking, "check.absurd", "0.000043%|risk_asset"},
		{"next quarter's capital in thousands", "2025-06-30,capital,,70000000", "2025-06-30",
			finding.Blocking, "check.jump", "¥70,000,000, against ¥70,000,000,000 on 2025-03-31"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			b, says := plain(t, 1e9), strings.Split(c.says, "|")
			asOf, _ := domain.ParseDate(c.asOf)
			preview, err := imports.Import(bookstest.As(t, "clerk"), b,
				imports.ImportRequest{Kind: event.Financials, Files: []table.File{financials(c.rows)}, DryRun: true})
			bookstest.Check(t, err)
			imported := bring(t, b, event.Financials, financials(c.rows))
			for where, found := range map[string][]books.Finding{
				"preview": preview.Findings, "import": imported.Findings, "figures": figuresOn(t, b, asOf).Findings,
			} {
				if !has(found, c.severity, c.code, says...) {
					t.Errorf("the %s lacks %s %s %q: %v", where, c.severity, c.code, says, found)
				}
			}
		})
	}
}

func TestALossTableInTheWrongUnit(t *testing.T) {
	// 91 trillion against 1 trillion insured, and 91 million against premiums of 50 billion.
	if found := figuresOn(t, plain(t, 1e12), march).Findings; !has(found, finding.Blocking, "check.loss_above_insured", "9,100%") {
		t.Error(found)
	}
	if found := figuresOn(t, plain(t, 1e6), march).Findings; !has(found, finding.Serious, "check.unlikely", "0.18%", "run:") {
		t.Error(found)
	}
	req := run(file("year,event,loss\n1,1,91000000000000\n"), domain.WindFlood, 70, april)
	req.DryRun = true
	tried, err := models.ImportRun(bookstest.As(t, "actuary"), plain(t, 1e9), req)
	bookstest.Check(t, err)
	if !slices.ContainsFunc(tried.Warnings, func(m domain.Message) bool { return m.Code == "check.loss_above_insured" }) {
		t.Errorf("a trial of the table warns of %v", tried.Warnings)
	}
}

func TestAKantoLossInItsTablesUnit(t *testing.T) {
	b := plain(t, 1e9)
	quake := func(kanto, unit domain.Yen) error {
		text := "year,event,loss\n"
		for i, billions := range []domain.Yen{250, 200, 180, 160, 150, 90} { // the fifth of 1,000 years is the 200-year loss
			text += fmt.Sprintf("%d,%d,%d\n", 100*(i+1), i+1, billions*1e9/unit)
		}
		req := run(file(text), domain.Earthquake, 1000, april)
		req.Kanto, req.Unit = &kanto, unit
		_, err := models.ImportRun(bookstest.As(t, "actuary"), b, req)
		return err
	}
	if err := quake(180_000, domain.Million); domain.CodeOf(err) != "check.kanto_unit" {
		t.Errorf("in millions, as its table is: %v", err)
	}
	bookstest.Check(t, quake(180e9, domain.Million))
	if got := figuresOn(t, b, march).Figures["solvency.earthquake_model"]; got != "180000000000" {
		t.Errorf("in yen it gives %s", got)
	}
	bookstest.Check(t, quake(180_000, 1))
	// 180,000 / 150 billion
	if found := figuresOn(t, b, march).Findings; !has(found, finding.Blocking, "check.absurd", "0.00012%", "kanto") {
		t.Error(found)
	}
}

func TestWhatAnImportAssumedLastsWhileItIsInUse(t *testing.T) {
	b := plain(t, 1e9)
	result := bring(t, b, event.Financials, financials("2025-03-31,資本金,,600億円"))
	want := "70000000000 60000000000"
	if len(result.Replaces) != 1 || fmt.Sprint(result.Replaces[0].Before, result.Replaces[0].After) != want {
		t.Errorf("it replaces %v, want %s", result.Replaces, want)
	}
	assumed := func(asOf domain.Date) bool {
		return has(figuresOn(t, b, asOf).Findings, finding.Serious, "check.share_capital")
	}
	if !assumed(march) || assumed(march.MonthEnd(3)) {
		t.Error("it should be a finding on its own date, and on no other")
	}
	bring(t, b, event.Financials, financials("2025-03-31,capital,,650億円"))
	if assumed(march) {
		t.Error("it outlasts its row")
	}
}

func TestAQuarterWithoutRows(t *testing.T) {
	b := plain(t, 1e9)
	bring(t, b, event.Claims, file("effective,claim,line,kind,amount\n2024-09-01,C1,fire,payment,100億円\n"))
	lacking := func() string {
		found := figuresOn(t, b, march).Findings
		return fmt.Sprint(has(found, finding.Serious, "check.no_claim_rows"), has(found, finding.Serious, "check.no_exposure_rows"))
	}
	before := lacking()
	bring(t, b, event.Financials, financials("2025-03-31,no_claim_rows,,1"))
	renewal := bring(t, b, event.Exposures, file("effective,policy,line,perils,sum_insured\n2025-01-01,F-1,fire,wind_flood,1兆円\n"))
	after := lacking()
	_, err := imports.Void(bookstest.As(t, "clerk"), b, imports.VoidRequest{Import: renewal.Files[0].Import, Reason: "Wrong file"})
	bookstest.Check(t, err)
	if got := before + ", " + after + ", " + lacking(); got != "true true, false false, false true" {
		t.Errorf("claims and exposures are lacking at first, once declared and renewed, and once the renewal is voided: %s", got)
	}
}

func TestAPreviewSaysWhatCannotBeComputedYet(t *testing.T) {
	req := imports.ImportRequest{Kind: event.Financials, Files: []table.File{financials("2025-06-30,capital,,700億円")}, DryRun: true}
	preview, err := imports.Import(bookstest.As(t, "clerk"), plain(t, 1e9), req)
	bookstest.Check(t, err)
	if !strings.Contains(fmt.Sprint(preview.Effect.Missing), "net_premiums_written") {
		t.Errorf("it needs %v", preview.Effect.Missing)
	}
}

func TestOnlyAPersonWithAReasonFilesAnImplausibleAmount(t *testing.T) {
	b, preparer := plain(t, 1e9), bookstest.As(t, "preparer")
	bring(t, b, event.Financials, financials("2025-03-31,risk_asset,,30000"))
	absurd, reason := []domain.Code{"check.absurd"}, "All assets are on deposit"
	for want, req := range map[domain.Code]filings.FileRequest{
		"finding.blocked":              {AsOf: march, Accept: []domain.Code{"check.jump"}, Reason: reason},
		"finding.accept_with_reason":   {AsOf: march, Accept: absurd, Reason: " "},
		"finding.missing_not_accepted": {AsOf: march.PriorQuarterEnd(), Accept: []domain.Code{"calc.item_missing"}, Reason: reason},
	} {
		if _, err := filings.File(preparer, b, req); domain.CodeOf(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	closed, err := filings.CloseQuarters(bookstest.As(t, "scheduler"), b, filings.CloseRequest{})
	bookstest.Check(t, err)
	notices, err := filings.Notices(preparer, b, 0)
	bookstest.Check(t, err)
	if said := fmt.Sprint(notices); len(closed.Prepared) > 0 || !strings.Contains(said, "risk_asset") || strings.Contains(said, "¥") {
		t.Errorf("the quarter-end run prepared %v, and its notice should name the input but no amount: %s", closed.Prepared, said)
	}

	draft, err := filings.File(preparer, b, filings.FileRequest{AsOf: march, Accept: absurd, Reason: reason})
	bookstest.Check(t, err)
	published, err := filings.Approve(bookstest.As(t, "approver"), b, filings.ApproveRequest{Filing: draft.Filing, Acknowledge: "Seen"})
	bookstest.Check(t, err)
	if first := published.Findings[0]; first.Code != absurd[0] || first.Accepted != reason || !first.New {
		t.Errorf("the filing's first finding is %+v", first)
	}

	bring(t, b, event.Financials, financials("2025-03-31,risk_asset,,31000 2024-04-01,tax_rate,,0.28%"))
	for _, f := range figuresOn(t, b, march).Findings {
		if f.New != (f.Code == "check.rate") {
			t.Errorf("%s has new = %v, but only the tax rate is new since the filing", f.Code, f.New)
		}
	}
}
