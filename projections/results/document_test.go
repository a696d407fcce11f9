package results_test

import (
	"bytes"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording" //nolint:depguard // only to check that every message has wording
)

// checkDocument checks that each figure comes after all that its formula names,
// that whatever is absent says why, and that everything has wording.
func checkDocument(t testing.TB, r *results.Results) {
	t.Helper()
	defined := map[string]bool{}
	for _, rule := range r.Rules {
		defined[rule.Key()] = true
	}
	for _, f := range r.Figures {
		f.Expand(func(reference string) string {
			if !defined[reference] || (!slices.Contains(f.Uses, figure.Name(reference)) && !slices.Contains(f.Rules, reference)) {
				t.Errorf("%s = %s: %s is not defined before it, or is not cited", f.Name, f.Formula, reference)
			}
			return ""
		})
		if defined[string(f.Name)] {
			t.Errorf("%s is defined twice", f.Name)
		}
		defined[string(f.Name)] = true
		checkWorded(t, results.Label(f.Name))
	}
	for _, absent := range r.Absent {
		if len(absent.Lacks) == 0 {
			t.Errorf("%s is absent without a reason", absent.Name)
		}
		checkWorded(t, append(absent.Lacks, results.Label(absent.Name))...)
	}
	checkWorded(t, slices.Concat(r.Missing, r.Warnings)...)
}

var placeholder = regexp.MustCompile(`\{\w+\}`)

func checkWorded(t testing.TB, messages ...domain.Message) {
	t.Helper()
	for _, m := range messages {
		worded, blank := wording.Has(m.Code), slices.Clone(m.Args)
		for i, arg := range m.Args {
			worded = worded && (!arg.Worded || wording.Has(domain.Code(arg.Value)))
			blank[i] = domain.Text(arg.Name, "")
		}
		for _, lang := range []domain.Lang{domain.English, domain.Japanese} {
			worded = worded && !placeholder.MatchString(wording.In(lang).Say(m.Code, blank...))
		}
		if !worded {
			t.Errorf("%s is not fully worded", m)
		}
	}
}

func TestWorkedExample(t *testing.T) {
	example(t).at("2025-03-31").lacks().is(`
		limit70.net=91e9 limit70.gross=91e9 claims.net_paid=31e9 reserve.fund=2924285714
		reserve.fire.drawdown=6e9 reserve.fire.provision=1.9e9 reserve.fire.closing=35.9e9 reserve.fire.shortfall=55.1e9
		solvency.margin=235.9e9 solvency.r5=2.68e9 solvency.r6=91e9 solvency.total_risk=126921540277
		solvency.ratio=371.7 solvency.category=0
		burden.government=217687036224 burden.private=282312963776 burden.jer=282312963776 burden.company=0
		exposure.count=3 exposure.sum_insured=1000020e6 esr.ratio=-`).
		warns("no_plan no_treaty_b no_retained_earnings run_not_attested household_not_assessed !run_old !large_move !scheme_old")
}

func TestEmptyBooksNameWhatIsMissing(t *testing.T) {
	newCompany(t).at("2025-03-31").is("exposure.count=0 burden.claims=0 limit70.net=- reserve.total=- solvency.margin=- solvency.ratio=-").
		lacks("no_wind_run", "capital", "risk_general_insurance", "risk_asset", "no_earthquake_risk")
}

func TestResultsSurviveJSONAndRepeat(t *testing.T) {
	c := example(t)
	c.treaty("XL {1}", event.CatXL, 1, "100%", 50*billion, 20*billion)
	c.enter("2025-06-30", "net_premiums_written.fire=12e9 "+exampleRisks)
	encode := func(r *results.Results) []byte {
		text, err := json.Marshal(r)
		check(t, err)
		return text
	}
	for _, asOf := range []string{"2025-03-31", "2025-06-30"} {
		first := encode(c.at(asOf).Results)
		var decoded results.Results
		check(t, json.Unmarshal(first, &decoded))
		if !bytes.Equal(first, encode(&decoded)) || !bytes.Equal(first, encode(c.at(asOf).Results)) {
			t.Errorf("%s: the JSON differs after decoding, or after deriving again", asOf)
		}
		brief, full := c.derive(asOf, results.Options{Brief: true}), c.at(asOf)
		if !bytes.Equal(encode(&results.Results{Document: brief.Document}), encode(&results.Results{Document: full.Document})) {
			t.Errorf("%s: Brief changes the figures", asOf)
		}
	}
}

func TestPriorQuartersAreThoseDatesOwnFigures(t *testing.T) {
	c := example(t)
	c.enter("2025-06-30", "net_premiums_written.fire=12e9 "+exampleRisks+" capital=100e9")
	june, march := c.at("2025-06-30").warns("large_move"), c.at("2025-03-31")
	for name, value := range june.Prior.Figures {
		if value != march.Values()[name] {
			t.Errorf("prior %s is %s, but %s on its own date", name, value, march.Values()[name])
		}
	}
	if len(june.History) != 4 || june.History[0].AsOf != date("2024-06-30") || june.History[3].Figures["solvency.ratio"] != "371.7" {
		t.Errorf("history is %v, want the four quarters of fiscal 2024", june.History)
	}
}

func TestUnknownMethodIsRefused(t *testing.T) {
	_, err := results.Derive(newCompany(t).view(), date("2025-03-31"), results.Options{Method: results.Method + 1})
	if domain.CodeOf(err) != "calc.unknown_method" {
		t.Errorf("got %v", err)
	}
}

func TestSumsAgreeWithTheRowsTheyCite(t *testing.T) {
	c := example(t)
	for _, f := range c.at("2025-06-30").Figures {
		if len(f.Rows) != 1 || !strings.HasPrefix(f.Formula, "Σ") {
			continue
		}
		rows, err := c.view().Select(f.Rows[0])
		check(t, err)
		var total int64
		for _, row := range rows {
			total += row.Amount
		}
		if value, _ := f.Value.Int64(); value != total {
			t.Errorf("%s is %d, but its rows come to %d", f.Name, value, total)
		}
	}
}

func TestIDsStayText(t *testing.T) {
	c, id := example(t), "a.{solvency.ratio}%7B.derived"
	c.quake(id, "2025-01-10 00:00")
	c.estimate("2025-01-10", id, billion)
	c.claim("2025-01-11", "C-9", domain.Fire, event.Payment, 5, id)
	r := c.at("2025-03-31")
	name := r.Earthquakes[1].Stem.Figure("claims")
	got, want := wording.In(domain.English).Message(results.Label(name)), "Market claims ("+id+")"
	if got != want || r.yen(name) != billion {
		t.Errorf("%s is labelled %q, want %q", name, got, want)
	}
}

func TestItemsAndRulesAreWordedAndDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/financials.md")
	check(t, err)
	ofForms, err := os.ReadFile("../../docs/form-items.md")
	check(t, err)
	listed := func(name string) bool { return bytes.Contains(slices.Concat(page, ofForms), []byte("`"+name+"`")) }
	for _, item := range items.All() {
		checkWorded(t, domain.Say(item.Label()))
		// The cells of a form are listed by row and by column.
		name, found := string(item.Name), false
		for i := range name {
			found = found || listed(name[:i]) && listed(name[i:])
		}
		if !found && !listed(name) {
			t.Errorf("docs/financials.md lacks %s", item.Name)
		}
	}
	for _, rule := range rules.All() {
		checkWorded(t, rule.Label)
	}
}

func TestAccumulation(t *testing.T) {
	c := example(t)
	c.cover("2024-04-01", "F-3", domain.Fire, domain.Earthquake, 14, 7*billion)
	c.cover("2024-04-01", "F-4", domain.Fire, domain.Earthquake, 0, billion)
	c.add(&event.Exposure{Effective: date("2024-04-01"), Policy: "Q-9",
		Line: domain.HouseholdQuake, Prefecture: 45, SumInsured: 60 * domain.Million, OutsideLimits: true})
	c.at("2025-03-31").is(`exposure.prefecture.tokyo.sum_insured=600e9 exposure.zone.5.sum_insured=607e9 exposure.zone.5.earthquake=7e9
		exposure.zone.6.sum_insured=400e9 exposure.zone.11.earthquake=80e6 exposure.zone.unknown.sum_insured=1e9
		exposure.zone.1.sum_insured=- exposure.outside_limits=1`).warns("outside_limits unconfirmed_rules fund_without_earthquake")
}

func TestClaimsByLineDisasterAndGrade(t *testing.T) {
	c := example(t)
	c.add(&event.Claim{Effective: date("2024-09-01"), Claim: "Q", Line: domain.HouseholdQuake,
		Kind: event.Payment, Amount: 6e6, Grade: domain.SmallHalfLoss, Policy: "nobody"})
	c.claim("2024-09-01", "C-8", domain.Fire, event.Reserve, 3*billion, "TY-9")
	c.at("2025-03-31").is(`claims.net_paid=31006e6 claims.outstanding=4e9 claims.line.fire.incurred=35e9 claims.grade.small_half.paid=6e6
		claims.disaster.TY-1.net_paid=22e9 claims.disaster.TY-1.incurred=23e9 claims.disaster_line.fire.TY-1.outstanding=1e9`).
		warns("unknown_disasters unknown_policies household_unassigned")
	c.at("2025-04-01").is("claims.net_paid=0.7e9 claims.incurred=0.7e9 claims.disaster.TY-1.incurred=23e9")
}
