package plausible

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/internal/example"
)

// sound is a company with nothing to doubt. What is given is written as in package example.
const sound = `on=2025-03-31 net_premiums_written.fire=50000 capital=70000 retained_earnings=10000 risk_general_insurance=12000
	risk_asset=30000 risk_earthquake=10000 reserve_rate.fire=3.8% limit70.gross=91000 limit70.net=91000
	reserve.fire.opening=40000 reserve.fire.closing=41900 reserve.fire.ceiling=91000`

// The premiums of a company that renews most of its business on 1 April.
const (
	lastYear  = "net_premiums_written.fire@2025-03-31=50000 "
	lastApril = "net_premiums_written.fire@2024-06-30=35000 "
)

// The examples. Each wants the codes of all its findings, in the order raised, and may want some of the first one's arguments.
var examples = []struct{ shows, given, want string }{
	{"a sound company", "", ""},

	{"a loss equal to the 1,000,000 insured", "limit70.gross=1000000", "loss_above_insured share=100%"},
	{"claims of ten years' premiums", "net_claims_paid.fire=500000", "loss_ratio share=1,000%"},
	{"just under ten years' is only unlikely", "net_claims_paid.fire=499999", "unlikely bound=300%"},
	{"a first quarter's claims are set against a year's premiums: 130,000 / (4 × 12,500)",
		"on=2025-06-30 net_premiums_written.fire=12500 net_claims_paid.fire=130000", ""},
	{"one large claim in a tiny line does not block", "net_premiums_written.hull=2 net_claims_paid.hull=60", "unlikely"},
	{"a reserve of 20 × 91,000", "reserve.fire.closing=1820000", "reserve_above_ceiling share=2,000%"},

	{"a hundredth of last quarter's", "risk_assumed_interest@2024-12-31=10000 risk_assumed_interest=100", "jump then=10,000 amount=100"},
	{"a little more than a hundredth", "risk_assumed_interest@2024-12-31=10000 risk_assumed_interest=101", ""},
	{"a hundredfold move of less than 0.1% of capital", "land_gains@2024-12-31=-60 land_gains=0", ""},
	{"a disaster's claims may be a hundred times last quarter's", "net_claims_paid.fire@2024-12-31=300 net_claims_paid.fire=40000", ""},
	{"a first quarter at 100 times last year's pace",
		"on=2025-06-30 net_premiums_written.fire@2025-03-31=500 net_premiums_written.fire=12500", "jump"},

	{"R1 of 1.8% of premiums", "risk_general_insurance=900", "unlikely share=1.8% bound=2%"},
	{"R1 of a hundredth of 2% is 10, and less is absurd", "risk_general_insurance=9", "absurd share=0.018%"},
	{"R1 of nil is doubted, but does not block", "risk_general_insurance=0", "unlikely"},
	{"a company may have no earthquake risk", "risk_earthquake=0", ""},
	{"retained earnings above the line that holds them", "capital=20000 retained_earnings=50000", "retained_earnings"},
	{"a deficit is no such slip", "retained_earnings=-90000", ""},
	{"debt of more than capital", "subordinated_debt=70001", "subordinated_debt"},
	{"debt with no capital left", "capital=-5 retained_earnings=-9 subordinated_debt=1000", "subordinated_debt other=-5"},
	{"a very small amount is only a note", "securities_gains=20", "slight"},
	{"premiums, R1 and R4 all point at capital", "capital=700 retained_earnings=0", "out_of_scale amount=700"},

	{"a wind risk entered at less than half the run's 91,000", "risk_wind_flood=45499", "unlikely bound=50%"},
	{"and at half", "risk_wind_flood=45500", ""},
	{"a catastrophe risk of nil beside a run", "risk_catastrophe=0", "unlikely share=0%"},
	{"the same in the ESR", "esr_catastrophe=9100", "unlikely share=10%"},
	{"the ESR's earthquake risk of nil beside a run", "esr_earthquake=0 esr.earthquake.derived=3000", "unlikely other=3,000"},
	{"its wind risk at a tenth", "esr_wind_flood=12000 esr.wind_flood.derived=120000", "unlikely share=10%"},
	{"an earthquake risk of a tenth of the run's", "solvency.earthquake_model=100000", "unlikely share=10%"},

	{"premiums as a ledger's credit", "net_premiums_written.fire=-50000", "negative amount=-50,000"},
	{"claims with a minus", "net_claims_paid.fire=-31000", "negative"},
	{"a small line's refunds may exceed its premiums", "net_premiums_written.hull=-69", ""},
	{"a loss on securities that became an equal gain", "securities_gains@2024-12-31=-9000 securities_gains=9500", "sign_turned"},
	{"one that became a small gain", "securities_gains@2024-12-31=-9000 securities_gains=2000", ""},
	{"claims with no premiums", "net_premiums_written.fire=0 net_claims_paid.fire=31000", "no_premiums"},

	{"0.5 for 0.5%", "reserve_rate.fire=0.5", "rate rate=50%"},
	{"0.28% for 0.28", "tax_rate=0.28%", "rate rate=0.28%"},
	{"a rate of nil is believed", "assumed_interest_rate=0", ""},
	{"a threshold is a rule", "reserve_rate.fire=0.5 rule.check.most.reserve_rate=50%", ""},

	{"a third quarter alone", "on=2024-12-31 net_premiums_written.fire@2024-09-30=25000 net_premiums_written.fire=12500", "fell"},
	{"a second quarter alone does not fall, but halves the pace",
		"on=2024-09-30 net_premiums_written.fire@2024-06-30=12500 net_premiums_written.fire=12600", "pace"},
	{"a year's premiums at the half-year double the pace",
		"on=2024-09-30 net_premiums_written.fire@2024-06-30=12500 net_premiums_written.fire=50000", "pace"},
	{"70% of a year's premiums in April, with no earlier April to go by",
		"on=2025-06-30 " + lastYear + "net_premiums_written.fire=36000", "pace"},
	{"the same, as it was a year before", "on=2025-06-30 " + lastYear + lastApril + "net_premiums_written.fire=36000", ""},
	{"a year's premiums in that company's first quarter",
		"on=2025-06-30 " + lastYear + lastApril + "net_premiums_written.fire=50000", "pace"},
	{"its earned premium is set against last year's, and not against 4 × 36,000", "on=2025-06-30 " + lastYear + lastApril +
		"net_premiums_written.fire=36000 net_earned_premium.fire@2025-03-31=49000 net_earned_premium.fire=49500", ""},
	{"a new year starts again", "on=2025-06-30 net_premiums_written.fire@2025-03-31=50000 net_premiums_written.fire=12500", ""},
	{"earned premium for one quarter: 12,000 / 50,000",
		"on=2025-06-30 net_premiums_written.fire=12500 net_earned_premium.fire=12000", "earned_part_year share=24%"},
	{"earned premium for nine months, against the last year-end's twelve",
		"on=2025-12-31 net_premiums_written.fire=37500 net_earned_premium.fire@2025-03-31=48000 net_earned_premium.fire=36000",
		"part_year"},

	{"category 1", "solvency.ratio=199 solvency.category=1", "corrective_action category=1 floor=200%"},
	{"within 125% of 200%", "solvency.ratio=249 solvency.category=0 solvency.headroom=7", "near_corrective_action"},
	{"at 250%", "solvency.ratio=250 solvency.category=0", ""},
	{"a shortfall under a plan", "reserve.fire.shortfall=49100", "shortfall"},
}

func TestTheChecks(t *testing.T) {
	for _, e := range examples {
		t.Run(e.shows, func(t *testing.T) {
			b := example.Given(sound + " " + e.given)
			company := Company{Sheet: b.Sheet, AsOf: b.AsOf, Rules: b.Rules, Entered: b.Entered, Statutory: "solvency"}
			company.Wind = Run{IDs: []domain.Seq{7}, Insured: 1_000_000}
			figures := len(b.Sheet.Document().Figures)
			company.Check()
			found := b.Sheet.Document().Warnings
			var got []string
			for _, m := range found {
				got = append(got, strings.TrimPrefix(string(m.Code), "check."))
			}
			for _, field := range strings.Fields(e.want) {
				name, value, isArg := strings.Cut(field, "=")
				if isArg && len(found) > 0 && slices.Contains(found[0].Args, domain.Text(name, value)) {
					got = append(got, field)
				}
			}
			if strings.Join(got, " ") != e.want {
				t.Errorf("found %v, want %s", found, e.want)
			}
			if len(b.Sheet.Document().Figures) != figures {
				t.Error("a check recorded a figure")
			}
		})
	}
}

func TestAShareOfHouseholdClaimsIsSetAgainstTheBurden(t *testing.T) {
	for amount, want := range map[domain.Yen]int{1200: 0, 1201: 1} {
		b := example.Given(sound + " burden.company=600")
		c := Company{Sheet: b.Sheet, AsOf: b.AsOf, Rules: b.Rules, Entered: b.Entered}
		row := event.LargeRow{Line: domain.HouseholdQuake, Amount: amount, Next: 10}
		c.CheckClaim(LargeRow{LargeRow: row, Insured: func() domain.Yen { return 0 }})
		if found := b.Sheet.Document().Warnings; len(found) != want {
			t.Errorf("a claim of %d has the findings %v", amount, found)
		}
	}
}

// A check whose rule is misspelt would find nothing, and say nothing of it.
func TestEveryCheckHasAThreshold(t *testing.T) {
	b := example.Given(sound)
	c := Company{AsOf: b.AsOf, Rules: b.Rules}
	for _, row := range impossible {
		if !c.threshold(row.rule).Known() {
			t.Errorf("there is no rule check.%s", row.rule)
		}
	}
	for _, row := range comparisons {
		if !c.threshold("least." + row.rule).Or(c.threshold("most." + row.rule)).Known() {
			t.Errorf("no rule bounds %s", row.rule)
		}
	}
	for _, item := range rates {
		if !c.threshold("least." + string(item)).Below(c.threshold("most." + string(item))).Holds() {
			t.Errorf("%s has no range", item)
		}
	}
}

func TestAShareShowsTwoDigitsAtLeast(t *testing.T) {
	for want, share := range map[string]domain.Ratio{
		"40,000,000%": domain.Whole(400_000), "12.3%": domain.Fraction(1234, 10_000),
		"0.000024%": domain.Fraction(24, 100_000_000), "0%": {},
	} {
		if got := percent("", figure.Exact(share)).Value; got != want {
			t.Error(fmt.Sprint(share), "is shown as", got, "and not", want)
		}
	}
}
