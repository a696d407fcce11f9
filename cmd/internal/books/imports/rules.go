package imports

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/projections/results"
)

// RulesRequest asks for the rules in force on a date.
type RulesRequest struct {
	// AsOf is today, if it is not given.
	AsOf    domain.Date   `json:"as_of,omitzero"`
	KnownAt books.KnownAt `json:"known_at,omitempty"`
	// All asks for the values of every date, and for the rules that have none.
	All bool `json:"all,omitempty"`
	// Prefix keeps the rules whose ids begin with it.
	Prefix string `json:"prefix,omitempty"`
}

// RuleValue is one dated value of a rule, in the caller's language. For a rule
// that has no value, only Rule and Name are set.
type RuleValue struct {
	Rule domain.RuleID `json:"rule"`
	Name string        `json:"name"`
	From domain.Date   `json:"from,omitzero"`
	// Until is its last day, whether it ends or a later value takes over.
	Until    domain.Date   `json:"until,omitzero"`
	Value    string        `json:"value,omitempty"`
	Status   domain.Status `json:"status,omitempty"`
	Citation string        `json:"citation,omitempty"`
	// Seq is the event that holds it, and Own marks one that the company imported.
	Seq domain.Seq `json:"seq,omitempty"`
	Own bool       `json:"own,omitempty"`
}

// RuleOffers is what this program brings that the books lack.
type RuleOffers struct {
	Newer []RuleValue `json:"newer"`
	// Withheld would displace the company's own rules, so they are never adopted.
	Withheld []RuleValue `json:"withheld"`
}

// RulesResult lists rules by topic, then by date.
type RulesResult struct {
	AsOf  domain.Date `json:"as_of"`
	Rules []RuleValue `json:"rules"`
	RuleOffers
}

// Rules lists the rules in the books, and any newer ones that this program brings.
func Rules(ctx context.Context, b *books.Books, req RulesRequest) (RulesResult, error) {
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return RulesResult{}, err
	}
	book, own, err := ruleBook(view)
	if err != nil {
		return RulesResult{}, err
	}
	specs := slices.DeleteFunc(rules.All(), func(s rules.Spec) bool { return !strings.HasPrefix(string(s.ID), req.Prefix) })
	if len(specs) == 0 {
		return RulesResult{}, domain.Fail(domain.NotFound, "calc.rule_unknown", domain.Text("rule", req.Prefix))
	}
	result := RulesResult{AsOf: cmp.Or(req.AsOf, b.Today()), Rules: []RuleValue{}}
	for _, spec := range specs {
		history := book.History(spec.ID)
		if req.All && len(history) == 0 {
			result.Rules = append(result.Rules, RuleValue{Rule: spec.ID, Name: books.Words(ctx).Message(spec.Label)})
		}
		inForce, _ := book.InForce(spec.ID, result.AsOf)
		for i, rule := range history {
			if !req.All && rule != inForce {
				continue
			}
			value := ruleValue(ctx, rule.Rule)
			value.Seq, value.Own = rule.Seq, own(rule)
			if i+1 < len(history) && (value.Until == 0 || value.Until >= history[i+1].From) {
				value.Until = history[i+1].From - 1
			}
			result.Rules = append(result.Rules, value)
		}
	}
	result.RuleOffers, _ = sortOffers(ctx, book.Offers(rules.BuiltIn(), own))
	return result, nil
}

// AdoptRulesRequest asks to record the newer rules that this program brings.
type AdoptRulesRequest struct{}

// AdoptRulesResult lists, as Newer, the rules recorded.
type AdoptRulesResult struct {
	RuleOffers
	Head     domain.Seq       `json:"head"`
	Warnings []domain.Message `json:"warnings,omitempty"`
}

// AdoptRules records the newer rules, except those that would displace the
// company's own. Filings already made keep the rules that they knew.
func AdoptRules(ctx context.Context, b *books.Books, _ AdoptRulesRequest) (result AdoptRulesResult, err error) {
	result.Head, result.Warnings, err = b.WriteInput(ctx, func(view *projections.View) ([]event.Event, error) {
		book, own, err := ruleBook(view)
		if err != nil {
			return nil, err
		}
		var adopted, held []domain.Rule
		result.RuleOffers, adopted = sortOffers(ctx, book.Offers(rules.BuiltIn(), own))
		if len(adopted) == 0 {
			return nil, nil
		}
		for _, spec := range rules.All() {
			for _, rule := range book.History(spec.ID) {
				held = append(held, rule.Rule)
			}
		}
		return books.BuiltInImport(adopted), rules.CheckTogether(held, adopted)
	})
	return result, err
}

// ruleBook returns a view's rules, and a test for those that the company imported itself.
func ruleBook(view *projections.View) (book *rules.Book, own func(figure.Rule) bool, err error) {
	recorded, err := projections.All[event.Import](view)
	if err != nil {
		return nil, nil, err
	}
	recorded = slices.DeleteFunc(recorded, func(i projections.Recorded[*event.Import]) bool { return !i.Event.BuiltIn })
	own = func(rule figure.Rule) bool {
		return rule.Seq != 0 && !slices.ContainsFunc(recorded, func(i projections.Recorded[*event.Import]) bool {
			return i.Seq < rule.Seq && rule.Seq <= i.Seq+domain.Seq(i.Event.Added)
		})
	}
	book, err = results.Rules(view)
	return book, own, err
}

func sortOffers(ctx context.Context, offers []rules.Offer) (shown RuleOffers, adoptable []domain.Rule) {
	shown = RuleOffers{[]RuleValue{}, []RuleValue{}}
	for _, offer := range offers {
		if offer.Withheld {
			shown.Withheld = append(shown.Withheld, ruleValue(ctx, offer.Rule))
		} else {
			shown.Newer = append(shown.Newer, ruleValue(ctx, offer.Rule))
			adoptable = append(adoptable, offer.Rule)
		}
	}
	return shown, adoptable
}

func ruleValue(ctx context.Context, rule domain.Rule) RuleValue {
	return RuleValue{
		Rule: rule.ID, Name: books.Words(ctx).Message(rules.Label(rule.ID)), From: rule.From, Until: rule.Until,
		Value: rules.Show(rule), Status: rule.Status, Citation: rules.Citation(rule, books.Words(ctx).Lang),
	}
}
