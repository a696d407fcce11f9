package rules_test

import (
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/rules"
)

func TestBuiltInRulesPassTheChecksOnAUsersRules(t *testing.T) {
	type slot struct {
		id   domain.RuleID
		from domain.Date
	}
	seen := map[slot]bool{}
	for _, rule := range rules.BuiltIn() {
		if column, err := rules.Check(rule); err != nil {
			t.Errorf("%s from %s, %s: %v", rule.ID, rule.From, column, err)
		}
		if seen[slot{rule.ID, rule.From}] {
			t.Errorf("%s has two values from %s", rule.ID, rule.From)
		}
		seen[slot{rule.ID, rule.From}] = true
		if rules.Citation(rule, domain.Japanese) == rules.Citation(rule, domain.English) {
			t.Errorf("%s is cited in one language: %s", rule.ID, rule.Citation)
		}
	}
	if err := rules.CheckTogether(nil, rules.BuiltIn()); err != nil {
		t.Error(err)
	}
}
