package slips

import (
	"fmt"
	"math"
	"math/rand/v2"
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
	yearStart = domain.NewDate(2025, time.April, 1)
	yearEnd   = domain.NewDate(2026, time.March, 31)
)

// row is a line of a file, with a %d for each of its amounts.
type row struct {
	text    string
	amounts []int64
}

func csv(header string, rows []row) table.File {
	var text strings.Builder
	text.WriteString(header + "\n")
	for _, r := range rows {
		var amounts []any
		for _, amount := range r.amounts {
			amounts = append(amounts, amount)
		}
		fmt.Fprintf(&text, r.text+"\n", amounts...)
	}
	return file(text.String())
}

func file(text string) table.File {
	return table.File{Name: "input.csv", Content: strings.NewReader(text)}
}

// company is the files of a small insurer's first year in the books.
type company struct{ financials, exposures, claims, losses, treaties []row }

// enter adds financial items, written as ITEM[.LINE]=MILLIONS, or with a rate or flag after a colon.
func (c *company) enter(items string) *company {
	for field := range strings.FieldsSeq(items) {
		name, value, isAmount := strings.Cut(field, "=")
		if !isAmount {
			name, value, _ = strings.Cut(field, ":")
		}
		item, line, _ := strings.Cut(name, ".")
		date := yearEnd
		if item == "reserve_opening" || !isAmount {
			date = yearStart
		}
		r := row{text: fmt.Sprintf("%s,%s,%s,", date, item, line)}
		var millions float64
		if _, err := fmt.Sscan(value, &millions); isAmount && err == nil {
			r.text, r.amounts = r.text+"%d", []int64{int64(millions * 1e6)}
		} else {
			r.text += strings.ReplaceAll(value, "%", "%%")
		}
		c.financials = append(c.financials, r)
	}
	return c
}

// write adds a line's policies and claims, of lognormal sizes about their means. Each policy is renewed in some quarter.
func (c *company) write(line, perils string, policies int, insured float64, claims int, paid float64) *company {
	random := rand.New(rand.NewPCG(15, uint64(policies)))
	around := func(mean float64) int64 { return int64(mean * math.Exp(0.8*random.NormFloat64()-0.32)) }
	for i := range policies {
		sum := around(insured)
		if line == "household_quake" {
			sum = min(sum, 50e6)
		}
		for _, date := range []domain.Date{yearStart, yearStart + 1 + domain.Date(random.IntN(360))} {
			c.exposures = append(c.exposures, row{fmt.Sprintf("%s,%s-%d,%s,%s,東京都,%%d", date, line, i, line, perils), []int64{sum}})
		}
	}
	for i := range claims {
		text := fmt.Sprintf("%s,%s-C%d,%s,payment,%%d,%s-%d", yearStart+domain.Date(random.IntN(365)), line, i, line, line, i)
		c.claims = append(c.claims, row{text, []int64{around(paid)}})
	}
	return c
}

// model adds 3,500 years, whose 50th largest loss is the 70-year loss.
func (c *company) model(loss70 float64) *company {
	for rank := 1; rank <= 500; rank++ {
		loss := int64(loss70 * math.Pow(50/float64(rank), 0.5))
		c.losses = append(c.losses, row{fmt.Sprintf("%d,%d,%%d", 7*rank, rank), []int64{loss}})
	}
	return c
}

const (
	everyCompany = `capital=1500 retained_earnings=600 price_fluctuation_reserve=20 general_bad_debt_reserve=1 securities_gains=500
		land_gains=-40 risk_price=300 risk_credit=60 risk_reinsurance=8 tax_rate:28%
		esr_eligible_capital=3000 esr_market=500 esr_credit=70 esr_operational=60
		esr_five_year_profit=400 esr_deferred_tax_assets=150 esr_deferred_tax_liabilities=120 `
	fireBusiness = `net_premiums_written.fire=300 reserve_opening.fire=330 reserve_rate.fire:3.8% reserve_cap_ratio.fire:160%
		net_earned_premium.fire=290 mean_incurred_claims.fire=170 risk_earthquake=120 esr_earthquake=150 `
	motorBusiness = `net_premiums_written.motor=1200 net_claims_paid.motor=660 reserve_opening.motor=150 reserve_rate.motor:3.2%
		net_earned_premium.motor=1180 mean_incurred_claims.motor=700 `
)

func withFire(c *company) *company {
	c.treaties = []row{{"XL,2025-04-01,2027-03-31,cat_xl,wind_flood,1,100%%,%d,%d,1", []int64{200e6, 600e6}}}
	return c.enter(fireBusiness).write("fire", "wind_flood", 1500, 100e6, 200, 0.9e6).model(500e6)
}

func mostlyMotor() *company {
	return withFire(new(company)).enter(everyCompany + motorBusiness + "esr_non_life=320 subordinated_debt=200 risk_assumed_interest=6")
}

func (c *company) books(t *testing.T) *books.Books {
	t.Helper()
	b := bookstest.New(t)
	for _, f := range []struct {
		kind   event.Kind
		header string
		rows   []row
	}{
		{event.Financials, "effective,item,line,value", c.financials},
		{event.Exposures, "effective,policy,line,perils,prefecture,sum_insured", c.exposures},
		{event.Claims, "effective,claim,line,kind,amount,policy", c.claims},
		{event.Treaties, "treaty,inception,expiry,kind,perils,priority,share,attachment,limit,reinstatements", c.treaties},
	} {
		if len(f.rows) > 0 {
			bring(t, b, f.kind, csv(f.header, f.rows))
		}
	}
	if len(c.losses) > 0 {
		_, err := models.ImportRun(bookstest.As(t, "actuary"), b, run(csv("year,event,loss", c.losses), domain.WindFlood, 3500, yearStart))
		bookstest.Check(t, err)
	}
	return b
}

func run(losses table.File, peril domain.Peril, years int64, effective domain.Date) (req models.ImportRunRequest) {
	req.RunOptions = models.RunOptions{Effective: effective, Approach: event.Engineering, AttestedBy: "Chief actuary"}
	req.File, req.Peril = losses, peril
	req.Years = years
	return req
}

func bring(t *testing.T, b *books.Books, kind event.Kind, f table.File) imports.ImportResult {
	t.Helper()
	result, err := imports.Import(bookstest.As(t, "clerk"), b, imports.ImportRequest{Kind: kind, Files: []table.File{f}})
	bookstest.Check(t, err)
	return result
}

func figuresOn(t *testing.T, b *books.Books, asOf domain.Date) filings.FiguresResult {
	t.Helper()
	result, err := filings.Figures(bookstest.As(t, "actuary"), b, filings.FiguresRequest{AsOf: asOf})
	bookstest.Check(t, err)
	return result
}

func withoutNotes(all []books.Finding) []books.Finding {
	return slices.DeleteFunc(slices.Clone(all), func(f books.Finding) bool { return f.Severity == finding.Note })
}

func TestACleanCompanyHasNothingSerious(t *testing.T) {
	for name, c := range map[string]*company{
		"fire only":    withFire(new(company)).enter(everyCompany + "esr_non_life=80"),
		"mostly motor": mostlyMotor(),
		"no catastrophe business": new(company).model(0).
			enter(everyCompany + motorBusiness + "esr_non_life=300 risk_earthquake=0 esr_catastrophe=0"),
		"JER": new(company).write("household_quake", "earthquake", 300, 9e6, 0, 0).enter(`is_jer:1 tax_rate:28%
			capital=1600 retained_earnings=600 reserve_opening.household_quake=600000 quake_pure_premium=95000
			quake_investment_income=900 securities_gains=-3000 risk_general_insurance=0 risk_asset=11000 risk_catastrophe=0
			esr_eligible_capital=590000 esr_non_life=0 esr_catastrophe=0 esr_market=9000 esr_credit=1500 esr_operational=500
			esr_five_year_profit=20 esr_deferred_tax_assets=0 esr_deferred_tax_liabilities=0`),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, f := range withoutNotes(figuresOn(t, c.books(t), yearEnd).Findings) {
				t.Errorf("%s %s: %s", f.Severity, f.Code, f.Message)
			}
		})
	}
}
