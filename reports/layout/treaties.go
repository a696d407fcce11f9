package layout

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording"
)

// treaties lists the cover that the risk figures assume. Terms that have no column are in the notes.
func (c *composer) treaties() Table {
	t := Table{Columns: c.Columns(2, "filing.treaty", "filing.treaty.kind", "filing.treaty.priority", "filing.treaty.share",
		"filing.treaty.attachment", "filing.treaty.limit", "filing.treaty.reinstatements", "filing.treaty.expiry")}
	unlimited := text(c.Say("filing.treaty.unlimited"))
	for _, treaty := range c.Treaties {
		var attachment, limit, reinstatements Cell
		bottom, width := treaty.Layer()
		if !treaty.Kind.IsProportional() || bottom != 0 {
			attachment, limit = c.amount(bottom), unlimited
		}
		if width != 0 {
			limit = c.amount(width)
		}
		if treaty.Reinstatements != nil {
			reinstatements = text(strconv.Itoa(*treaty.Reinstatements))
		} else if treaty.Kind == event.CatXL && treaty.AnnualLimit == 0 {
			reinstatements = unlimited
		}
		name := wording.Printable(treaty.Treaty.Treaty)
		kind := c.bracketed(c.Say(domain.Code("filing.treaty."+treaty.Kind)), c.perils(&treaty.Treaty)...)
		t.addCells(text(name), text(kind), text(strconv.Itoa(treaty.Priority)),
			c.share(treaty.Share), attachment, limit, reinstatements, text(c.Date(treaty.Expiry)))
		if terms := c.otherTerms(&treaty.Treaty); len(terms) > 0 {
			t.Notes = append(t.Notes, c.Say("filing.treaty.terms", domain.Text("treaty", name), domain.Text("terms", c.list(terms))))
		}
	}
	if c.Method > 1 {
		t.Notes = append(t.Notes, c.Say("filing.treaty.ahead"))
	}
	return t
}

func (c *composer) perils(t *event.Treaty) (names []string) {
	if t.Perils == 0 {
		return []string{c.Say("filing.treaty.all_perils")}
	}
	for _, peril := range domain.Perils() {
		if peril == domain.WindFlood && t.Part != 0 {
			names = append(names, c.Say(t.Part.Label()))
		} else if t.Perils.Covers(peril) {
			names = append(names, c.Say(peril.Label()))
		}
	}
	return names
}

func (c *composer) otherTerms(t *event.Treaty) (terms []string) {
	say := func(present bool, term, value string) {
		if present {
			terms = append(terms, c.Say(domain.Code("filing.treaty.term."+term), domain.Text("value", value)))
		}
	}
	amount := func(term string, value domain.Yen) {
		say(value != 0, term, c.phrase(figure.Figure{Unit: figure.InYen, Value: c.amount(value).Value}))
	}
	share := func(term string, value domain.Ratio) { say(!value.IsZero(), term, value.Percent()) }
	if scope := t.Scope; scope != nil {
		say(len(scope.Lines) > 0, "only", labelsOf(c, scope.Lines))
		say(len(scope.Areas) > 0, "only", labelsOf(c, scope.Areas))
		say(len(scope.Risks) > 0, "risks", "")
	}
	say(t.Unranked && c.Method > 1, "unranked", "")
	say(t.RisksAttaching, "risks_attaching", "")
	share("ceded", t.Ceded)
	if t.Kind == event.PerRiskXL || t.Kind == event.Facultative {
		amount("event_attachment", t.Attachment)
	} else {
		amount("risk_attachment", t.RiskAttachment)
		amount("risk_limit", t.RiskLimit)
	}
	amount("franchise", t.Franchise)
	amount("event_limit", t.EventLimit)
	amount("annual_deductible", t.AnnualDeductible)
	amount("annual_limit", t.AnnualLimit)
	amount("premium", t.Premium)
	share("reinstatement_rate", t.ReinstatementRate)
	share("scope_share", t.ScopeShare)
	say(t.Currency != "", "currency", wording.Printable(t.Currency)+" = ¥"+t.ExchangeRate.String())
	return terms
}

func labelsOf[T interface{ Label() domain.Code }](c *composer, values []T) string {
	var labels []string
	for _, value := range values {
		labels = append(labels, c.Say(value.Label()))
	}
	return strings.Join(labels, " / ")
}

// ifCeding returns a set only for a company whose claims go through treaties.
func ifCeding(set func(*composer) []subject) func(*composer) []subject {
	return func(c *composer) []subject {
		if len(c.Accounts) == 0 {
			return nil
		}
		return set(c)
	}
}

func (c *composer) account(a results.Account) subject {
	if a.Treaty == results.OtherCovers {
		return subject{key: string(a.Stem), label: c.Say("filing.treaty.others")}
	}
	return subject{key: string(a.Stem), label: wording.Printable(a.Treaty)}
}

func (c *composer) accounts() (all []subject) {
	for _, a := range c.Accounts {
		all = append(all, c.account(a))
	}
	return all
}

// cessions returns each treaty, followed by the disasters that it has met and the ordinary claims.
func (c *composer) cessions() (all []subject) {
	for _, a := range c.Accounts {
		all = append(all, c.account(a))
		for _, cession := range a.Cessions {
			label := c.Say("filing.treaty.ordinary")
			if cession.Disaster != "" {
				label = c.disasterLabel(cession.Disaster, cession.Name, cession.OccurredAt)
			}
			all = append(all, subject{key: string(cession.Stem), label: label, detail: true})
		}
	}
	return all
}

// reinsurers returns each reinsurer, with its rating.
func (c *composer) reinsurers() (all []subject) {
	for _, r := range c.Reinsurers {
		label := c.bracketed(wording.Printable(r.Reinsurer), cmp.Or(string(r.Rating), c.Say("filing.reinsurance.no_rating")))
		if r.Reinsurer == reinsurance.Unnamed {
			label = c.Say("filing.reinsurance.unnamed")
		}
		all = append(all, subject{key: string(r.Stem), label: label})
	}
	return all
}
