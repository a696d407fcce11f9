package rules_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rules"
)

func date(text string) (d domain.Date) {
	if err := d.UnmarshalText([]byte(text)); err != nil {
		panic(err)
	}
	return d
}

// parse reads rules written as "ID FROM VALUE; ...". They cite "ours".
func parse(text string) (parsed []domain.Rule) {
	for entry := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' }) {
		fields := strings.Fields(entry)
		value, err := domain.ParseRatio(fields[2])
		if err != nil {
			panic(err)
		}
		parsed = append(parsed, domain.Rule{ID: domain.RuleID(fields[0]), From: date(fields[1]),
			Value: value, Status: domain.Secondary, Citation: "ours"})
	}
	return parsed
}

func bookOf(sets ...[]domain.Rule) *rules.Book {
	var all []figure.Rule
	for _, rule := range slices.Concat(sets...) {
		all = append(all, figure.Rule{Rule: rule})
	}
	return rules.NewBook(all)
}

func TestEachValueHoldsFromItsFirstDayToItsLast(t *testing.T) {
	book := bookOf(rules.BuiltIn())
	for _, rule := range rules.BuiltIn() {
		holds := func(on domain.Date) bool {
			found, _ := book.InForce(rule.ID, on)
			return found.Rule == rule
		}
		if !holds(rule.From) || holds(rule.From-1) {
			t.Errorf("%s does not start on %s", rule.ID, rule.From)
		}
		if last, _ := book.Latest(rule.ID, rule.Until+1); rule.Until != 0 && last.Rule == rule {
			if !holds(rule.Until) || book.Term(rule.ID, rule.Until+1).Known() {
				t.Errorf("%s does not end on %s", rule.ID, rule.Until)
			}
		}
	}
}

func TestUsersRulesAreChecked(t *testing.T) {
	const tops = "scheme.first_top 2027-04-01 200000000000; scheme.second_top 2027-04-01 600000000000; scheme.third_share 2027-04-01 99%"
	for text, want := range map[string]domain.Code{
		"reserve.treshold.fire 2025-04-01 55%":            "calc.rule_unknown",
		"reserve.threshold.fire 2025-04-01 55":            "calc.not_multiple",
		"solvency.management_rate 2025-04-01 2":           "calc.not_rate",
		"limit.return_period 2025-04-01 70.5":             "calc.not_count",
		"zone.tokyo 2025-04-01 13":                        "calc.not_count",
		"reserve.pooled 2025-04-01 2":                     "calc.not_flag",
		"cover.building_limit 2025-04-01 -1":              "calc.item_negative",
		"scheme.limit 2026-04-02 120000":                  "calc.scheme_too_small",
		"scheme.limit 2026-04-02 13000000000000":          "",
		"solvency.floor1 2025-04-01 201%":                 "calc.rules_out_of_order",
		tops:                                              "calc.scheme_incomplete",
		tops + "; scheme.limit 2027-04-01 500000000000":   "calc.rules_out_of_order",
		tops + "; scheme.limit 2027-04-01 12000000000000": "",
	} {
		added := parse(text)
		_, err := rules.Check(added[0])
		if err == nil {
			err = rules.CheckTogether(rules.BuiltIn(), added)
		}
		if domain.CodeOf(err) != want {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestOffersNeverDisplaceTheCompanysOwn(t *testing.T) {
	for _, c := range []struct{ own, newer, want string }{
		{"", "", ""},
		{"", "tax.rate.fire 2030-04-01 3%", "adopt"},
		{"", "tax.rate.fire 2022-04-01 3%", "adopt"},
		{"tax.rate.fire 2030-04-01 4%", "tax.rate.fire 2030-04-01 3%", "withhold"},
		{"tax.rate.fire 2029-04-01 4%", "tax.rate.fire 2030-04-01 3%", "withhold"},
		{"tax.rate.fire 2031-04-01 4%", "tax.rate.fire 2030-04-01 3%", "adopt"},
		{"tax.rate.fire 2030-04-01 3%", "tax.rate.fire 2030-04-01 3%", ""},
		{"scheme.limit 2027-04-01 1", "scheme.limit 2028-04-01 2", "adopt"},
		{"scheme.limit 2027-04-01 1", "scheme.first_top 2027-04-01 2", "withhold"},
	} {
		newer := parse(c.newer)
		for i := range newer {
			newer[i].Citation = "the law"
		}
		got := ""
		own := func(rule figure.Rule) bool { return rule.Citation == "ours" }
		for _, offer := range bookOf(rules.BuiltIn(), parse(c.own)).Offers(append(rules.BuiltIn(), newer...), own) {
			got += map[bool]string{false: "adopt", true: "withhold"}[offer.Withheld]
		}
		if got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestCitationIsSplitOnlyIfItHasBothLanguages(t *testing.T) {
	for citation, want := range map[string]string{"告示 | Notice": "Notice", "Board | 12 May": "Board | 12 May", "取締役会 | 5月": "取締役会 | 5月"} {
		if got := rules.Citation(domain.Rule{Citation: citation}, domain.English); got != want {
			t.Errorf("%q in English is %q, want %q", citation, got, want)
		}
	}
}
