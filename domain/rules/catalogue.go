// Package rules holds the law's rates, amounts and thresholds as dated data.
// The built-in set is copied into each company's log, and every calculation
// reads the log's copy, so a newer program never changes an old answer.
package rules

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/items"
)

// Spec describes one rule.
type Spec struct {
	ID    domain.RuleID
	Kind  items.Kind
	Label domain.Message
	// least and most bound a count.
	least, most int64
}

// Of returns the id of one member of a family of rules, such as "zone.tokyo".
func Of(family domain.RuleID, member fmt.Stringer) domain.RuleID {
	return family + "." + domain.RuleID(member.String())
}

var catalogue = sync.OnceValue(func() []Spec {
	return slices.Concat(
		between(2, 10_000, each(items.Count, "limit.return_period", "fund.return_period")),
		each(items.Multiple, "check.least_factor", "check.greatest_factor"),
		each(items.Rate, "check.mix_moved", "check.run_moved", "check.snapshot_ended", "check.cover_restated", "check.unreported"),
		between(0, 366, each(items.Count, "check.reporting_days")),
		between(2, 100_000, each(items.Count, "check.curve_reach")),
		each(items.Rate, "check.least_layer"),
		each(items.Rate, "reserve.minimum_share"),
		family(items.Multiple, "reserve.threshold", "group", groups...),
		each(items.Flag, "reserve.pooled"),
		family(items.Multiple, "reserve.balance_ratio", "group", groups...),
		each(items.Multiple, "reserve.notify_multiple"),
		family(items.Rate, "tax.rate", "group", groups...),
		family(items.Rate, "tax.special_rate", "group", groups...),
		each(items.Multiple, "tax.balance_limit"),
		each(items.Flag, "tax.pooled"),

		each(items.Rate, "solvency.securities_share", "solvency.land_share", "solvency.management_rate", "solvency.deficit_rate"),
		between(2, 10_000, each(items.Count, "solvency.quake_return_period")),
		each(items.Rate, "solvency.household_share"),
		each(items.Multiple, "solvency.floor0", "solvency.floor1", "solvency.floor2"),
		family(items.Rate, "r1.premium_factor", "line", riskClasses...),
		family(items.Rate, "r1.claims_factor", "line", riskClasses...),
		each(items.Rate, "r1.correlation"),
		each(items.Multiple, "short_term.floor0", "short_term.floor1", "cooperative.floor0", "cooperative.floor1", "cooperative.floor2"),
		each(items.Rate, "short_term.fire_provision"),

		each(items.Flag, "esr.in_force"),
		each(items.Rate, "esr.correlation", "esr.life_non_life_correlation", "esr.catastrophe_correlation",
			"esr.operational_cap", "esr.tax_cap", "esr.tax_profit_share", "esr.tax_asset_cap"),
		each(items.Rate, "esr.premium_reserve_correlation", "esr.class_correlation", "esr.area_correlation", "esr.equity_correlation"),
		family(items.Rate, "esr.product_correlation", "rule.of", "liability", "motor", "property", "other"),
		family(items.Rate, "esr.foreign_factor", "rule.of", "eea", "north_america", "elsewhere"),
		family(items.Multiple, "esr.trade_credit", "rule.of", "investment", "speculative"),
		family(items.Rate, "esr.fall", "form", holdings...),
		family(items.Rate, "esr.market_correlation", "rule.pair",
			"spread_equity", "spread_property", "equity_property", "spread_down", "other"),
		each(items.Rate, "esr.operational_factor"),
		each(items.Multiple, "esr.operational_growth"),
		between(2, 10_000, each(items.Count, "esr.return_period")),
		each(items.Multiple, "esr.floor0", "esr.floor1", "esr.floor2"),

		each(items.Amount, "scheme.first_top", "scheme.second_top", "scheme.limit"),
		each(items.Rate, "scheme.second_share", "scheme.third_share"),
		between(0, 8760, each(items.Count, "quake.hours")),
		each(items.Rate, "cover.least_share", "cover.greatest_share"),
		each(items.Amount, "cover.building_limit", "cover.contents_limit"),
		family(items.Rate, "grade", "grade", spelled(domain.Grades())...),

		between(1, 24, each(items.Count, "deadline.annual", "deadline.interim", "deadline.solvency", "deadline.disclosure",
			"deadline.solvency_disclosure", "deadline.branch_annual", "deadline.branch_interim", "deadline.branch_disclosure",
			"deadline.short_term_annual", "deadline.short_term_interim",
			"deadline.short_term_disclosure", "deadline.cooperative_disclosure")),
		between(1, Zones, family(items.Count, "zone", "prefecture", spelled(domain.Prefectures())...)),
		thresholds,
	)
})

var (
	groups      = []string{"fire", "cargo", "liability", "hull", "motor", "care", "surety", "nuclear", "life_reinsurance"}
	riskClasses = []string{"fire", "accident", "motor", "hull", "cargo", "other"}
	holdings    = []string{
		"holdings_developed", "holdings_developed_infrastructure", "holdings_emerging", "holdings_emerging_infrastructure",
		"holdings_other_equity", "holdings_hybrid_1_2", "holdings_hybrid_3", "holdings_hybrid_4", "holdings_hybrid_5",
		"holdings_hybrid_lower", "holdings_property",
	}
)

// Zones is the number of earthquake accumulation zones.
const Zones = 12

func each(kind items.Kind, ids ...domain.RuleID) (specs []Spec) {
	for _, id := range ids {
		specs = append(specs, Spec{ID: id, Kind: kind, Label: domain.Say(domain.Code("rule." + id))})
	}
	return specs
}

// family describes one rule for each member. The members are worded in area.
func family(kind items.Kind, name, area string, members ...string) (specs []Spec) {
	for _, member := range members {
		label := domain.Say(domain.Code("rule."+name), domain.Word("of", domain.Code(area+"."+member)))
		specs = append(specs, Spec{ID: domain.RuleID(name + "." + member), Kind: kind, Label: label})
	}
	return specs
}

// between bounds some counts.
func between(least, most int64, counts []Spec) []Spec {
	for i := range counts {
		counts[i].least, counts[i].most = least, most
	}
	return counts
}

func spelled[T fmt.Stringer](values []T) (names []string) {
	for _, v := range values {
		names = append(names, v.String())
	}
	return names
}

// All returns every rule that a calculation can use, by topic.
func All() []Spec { return slices.Clone(catalogue()) }

var positions = sync.OnceValue(func() map[domain.RuleID]int {
	all := make(map[domain.RuleID]int, len(catalogue()))
	for i, spec := range catalogue() {
		all[spec.ID] = i
	}
	return all
})

// position returns a rule's place in the catalogue, or -1.
func position(id domain.RuleID) int {
	if i, listed := positions()[id]; listed {
		return i
	}
	return -1
}

// Find returns the rule of that id.
func Find(id domain.RuleID) (Spec, bool) {
	i := position(id)
	if i < 0 {
		return Spec{}, false
	}
	return catalogue()[i], true
}

// Label returns a rule's name in each language.
func Label(id domain.RuleID) domain.Message {
	if spec, ok := Find(id); ok {
		return spec.Label
	}
	return domain.Say("calc.as_named", domain.Text("name", id))
}

// Show returns a rule's value as the law writes it: "50%", "72" or "115596/116193".
func Show(rule domain.Rule) string {
	spec, _ := Find(rule.ID)
	if _, decimal := rule.Value.Rat().FloatPrec(); !decimal {
		return rule.Value.String()
	}
	return spec.Kind.Show(rule.Value)
}

const citationBar = " | "

// Citation returns a rule's citation in one language. A citation written as
// "日本語 | English" has both; any other is shown as it is.
func Citation(rule domain.Rule, lang domain.Lang) string {
	japanese := func(text string) bool {
		return strings.ContainsFunc(text, func(r rune) bool { return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana) })
	}
	ja, en, both := strings.Cut(rule.Citation, citationBar)
	switch {
	case !both || !japanese(ja) || japanese(en):
		return rule.Citation
	case lang == domain.Japanese:
		return ja
	}
	return en
}
