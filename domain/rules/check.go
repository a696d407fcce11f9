package rules

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/items"
)

// schemeParts are the rules that change together when a new earthquake scheme starts.
var schemeParts = []domain.RuleID{"scheme.first_top", "scheme.second_top", "scheme.limit", "scheme.third_share"}

// ascending lists the rules whose values must not fall from left to right.
var ascending = [][]domain.RuleID{
	{"scheme.first_top", "scheme.second_top", "scheme.limit"},
	{"solvency.floor2", "solvency.floor1", "solvency.floor0"},
	{"esr.floor2", "esr.floor1", "esr.floor0"},
	{"short_term.floor1", "short_term.floor0"},
	{"cooperative.floor2", "cooperative.floor1", "cooperative.floor0"},
	{"cover.least_share", "cover.greatest_share"},
}

// Check refuses a user's rule that is unknown, out of range, undated or
// uncited. It also returns the column at fault.
func Check(rule domain.Rule) (column string, err error) {
	id := domain.Text("rule", rule.ID)
	spec, known := Find(rule.ID)
	statuses := []domain.Status{domain.Confirmed, domain.Secondary, domain.Unconfirmed}
	switch {
	case !known:
		return "rule", domain.Refuse("calc.rule_unknown", id)
	case rule.From == 0:
		return "from", domain.Refuse("calc.rule_dates", id)
	case rule.Until != 0 && rule.Until < rule.From:
		return "until", domain.Refuse("calc.rule_dates", id)
	case !slices.Contains(statuses, rule.Status):
		return "status", domain.Refuse("domain.not_one_of", domain.Text("value", rule.Status),
			domain.Text("choices", "confirmed, secondary, unconfirmed"))
	case strings.TrimSpace(rule.Citation) == "":
		return "citation", domain.Refuse("calc.rule_citation", id)
	}
	if err := spec.checkValue(rule.Value); err != nil {
		return "value", err
	}
	return "", nil
}

func (s Spec) checkValue(value domain.Ratio) error {
	if err := s.Kind.Check(string(s.ID), value, s.least, s.most); err != nil || s.Kind != items.Amount {
		return err
	}
	found := domain.Text("value", s.Kind.Show(value))
	if value.Rat().Sign() < 0 {
		return domain.Refuse("calc.item_negative", domain.Text("item", s.ID), found)
	}
	// Schemes are published in oku, and a layer typed that way would put nearly every claim above the limit.
	if slices.Contains(schemeParts, s.ID) && !value.IsZero() && value.Cmp(domain.Whole(int64(domain.Oku))) < 0 {
		return domain.Refuse("calc.scheme_too_small", domain.Text("rule", s.ID), found)
	}
	return nil
}

// CheckTogether refuses rules which, added to those held (in log order), would
// leave an earthquake scheme incomplete, or layers or thresholds out of order.
func CheckTogether(held, added []domain.Rule) error {
	book := bookOf(slices.Concat(held, added))
	for _, rule := range added {
		if !slices.Contains(schemeParts, rule.ID) {
			continue
		}
		for _, part := range schemeParts {
			if other, _ := book.InForce(part, rule.From); other.From != rule.From {
				return domain.Refuse("calc.scheme_incomplete", domain.Value("date", rule.From), domain.Text("rule", part))
			}
		}
	}
	for _, ids := range ascending {
		if slices.ContainsFunc(added, func(rule domain.Rule) bool { return slices.Contains(ids, rule.ID) }) {
			if err := book.checkAscending(ids); err != nil {
				return err
			}
		}
	}
	return nil
}

// Caveats tells where rules which are added to those held (in log order) stop
// sooner than their author may expect: at a later value that was already held,
// or at an end that leaves the rule with no value. There is at most one message
// for each rule added, under its index. Earthquake schemes are meant to follow
// one another and may have gaps, so they have none.
func Caveats(held, added []domain.Rule) map[int]domain.Message {
	before, book := bookOf(held), bookOf(slices.Concat(held, added))
	caveats := map[int]domain.Message{}
	for i, rule := range added {
		if slices.Contains(schemeParts, rule.ID) {
			continue
		}
		id, values := domain.Text("rule", rule.ID), book.values[rule.ID]
		next, _ := slices.BinarySearchFunc(values, rule.From+1, byFrom)
		if next < len(values) && (rule.Until == 0 || values[next].From <= rule.Until) {
			if later := values[next].Rule; !slices.Contains(added, later) {
				caveats[i] = domain.Say("calc.rule_superseded", id, domain.Value("date", later.From), domain.Text("value", Show(later)))
			}
			continue
		}
		_, had := before.InForce(rule.ID, rule.Until+1)
		if _, has := book.InForce(rule.ID, rule.Until+1); rule.Until != 0 && had && !has {
			caveats[i] = domain.Say("calc.rule_leaves_gap", id, domain.Value("date", rule.Until+1))
		}
	}
	return caveats
}

func bookOf(rules []domain.Rule) *Book {
	all := make([]figure.Rule, len(rules))
	for i, rule := range rules {
		all[i].Rule = rule
	}
	return NewBook(all)
}

func (b *Book) checkAscending(ids []domain.RuleID) error {
	for i := range len(ids) - 1 {
		for _, change := range slices.Concat(b.values[ids[i]], b.values[ids[i+1]]) {
			lower, hasLower := b.InForce(ids[i], change.From)
			upper, hasUpper := b.InForce(ids[i+1], change.From)
			if hasLower && hasUpper && lower.Value.Cmp(upper.Value) > 0 {
				return domain.Refuse("calc.rules_out_of_order", domain.Value("date", change.From),
					domain.Text("lower", lower.ID), domain.Text("lower_value", Show(lower.Rule)),
					domain.Text("upper", upper.ID), domain.Text("upper_value", Show(upper.Rule)))
			}
		}
	}
	return nil
}
