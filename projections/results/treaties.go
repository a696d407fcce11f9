package results

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/catastrophe"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/reinsurance"
)

var (
	treatyFigures = figure.Declare("treaty.{id}.{part}", "figure.treaty")
	// A cession's id is TREATY/DISASTER, or for ordinary claims only TREATY.
	cessionFigures = figure.Declare("cession.{id}.{part}", "figure.treaty")
)

// OtherCovers stands for the name of the covers for named policies that have no figures of their own.
const OtherCovers = "(others)"

// mostCoversNamed bounds the covers for named policies that have figures of their own. They are those that bear most.
const mostCoversNamed = 50

// Account is what the treaties of one name bear of actual claims, over all their terms. Its figures are paid,
// outstanding, reinstatement_premium, received and owed, and cover_left if it is in force and has an annual limit.
type Account struct {
	Treaty string `json:"treaty"`
	Stem   Stem   `json:"stem"`
	// Cessions are in the order in which the disasters occurred.
	Cessions []Cession `json:"cessions,omitempty"`
	// Layer is the term in force on the base date, if the treaty is a layer over disasters.
	Layer *event.Treaty `json:"layer_in_force,omitempty"`
}

// Cession is what an account bears of one disaster or, if that is blank, of ordinary claims. Its
// figures are subject_paid, paid, subject, incurred, outstanding and any reinstatement_premium.
type Cession struct {
	Disaster   string    `json:"disaster,omitempty"`
	Name       string    `json:"name,omitempty"`
	OccurredAt time.Time `json:"occurred_at,omitzero"`
	Stem       Stem      `json:"stem"`
}

// treatyAccount gathers an Account.
type treatyAccount struct {
	name string
	reinsurance.Share
	// latest is the last term to have begun by the base date, and seqs cites those that have met any claim.
	latest   catastrophe.Treaty
	seqs     []domain.Seq
	cessions []reinsurance.Cession
}

// treatyAccounts returns an account for each treaty that has begun, and for the covers of named policies that have met a claim.
func (d *day) treatyAccounts() []*treatyAccount {
	if d.accounts != nil || d.reinsured() == nil {
		return d.accounts
	}
	treaties, cessions := d.reinsured().Treaties, d.ceded().Cessions
	named := d.coversNamed()
	d.accounts = []*treatyAccount{}
	byName := map[string]*treatyAccount{}
	accountOf := func(name string) *treatyAccount {
		if byName[name] == nil {
			byName[name] = &treatyAccount{name: name}
			d.accounts = append(d.accounts, byName[name])
		}
		return byName[name]
	}
	for _, t := range treaties {
		if t.Event.Inception > d.asOf || reinsurance.NamesPolicies(t.Event) && !named[t.Event.Treaty] {
			continue
		}
		if account := accountOf(t.Event.Treaty); account.latest.Treaty == nil || t.Event.Inception > account.latest.Inception {
			account.latest = catastrophe.Treaty{Treaty: t.Event, Seq: t.Seq}
		}
	}
	slices.SortStableFunc(d.accounts, func(a, b *treatyAccount) int { return reinsurance.Compare(a.latest.Treaty, b.latest.Treaty) })
	for _, c := range cessions {
		t := treaties[c.Treaty]
		account := byName[t.Event.Treaty]
		if account == nil {
			account = accountOf(OtherCovers)
		} else if !slices.Contains(account.seqs, t.Seq) {
			account.seqs = append(account.seqs, t.Seq)
		}
		account.add(c)
	}
	return d.accounts
}

// coversNamed returns the names of the covers for named policies that have figures of their own.
func (d *day) coversNamed() map[string]bool {
	treaties := d.reinsured().Treaties
	borne := make([]domain.Yen, len(treaties))
	for _, c := range d.ceded().Cessions {
		borne[c.Treaty] += c.Incurred
	}
	var places []int
	for i, t := range treaties {
		if reinsurance.NamesPolicies(t.Event) && (borne[i] != 0 || len(treaties) <= mostCoversNamed) {
			places = append(places, i)
		}
	}
	slices.SortFunc(places, func(a, b int) int { return cmp.Or(cmp.Compare(borne[b], borne[a]), cmp.Compare(a, b)) })
	named := map[string]bool{}
	for _, i := range places[:min(len(places), mostCoversNamed)] {
		named[treaties[i].Event.Treaty] = true
	}
	return named
}

func (a *treatyAccount) add(c reinsurance.Cession) {
	a.Add(c.Share)
	i := slices.IndexFunc(a.cessions, func(earlier reinsurance.Cession) bool { return earlier.Disaster == c.Disaster })
	if i < 0 {
		a.cessions = append(a.cessions, c)
		return
	}
	a.cessions[i].Add(c.Share)
	a.cessions[i].Subject.Paid += c.Subject.Paid
	a.cessions[i].Subject.Incurred += c.Subject.Incurred
}

func cessionStem(treaty, disaster string) Stem {
	id := strings.ReplaceAll(treaty, "/", `\/`)
	if disaster != "" {
		id += "/" + disaster
	}
	return Stem(cessionFigures.Name(id))
}

// describeCession names the disaster, since one of an earlier year may be nowhere else in the document.
func (d *day) describeCession(treaty, disaster string) Cession {
	c := Cession{Disaster: disaster, Stem: cessionStem(treaty, disaster)}
	if known := d.disaster(disaster); known != nil {
		c.Name, c.OccurredAt = known.Name, known.OccurredAt.In(domain.Japan)
	}
	return c
}

// recordTreaties records what each treaty bears of each disaster, and its account.
func (d *day) recordTreaties() {
	var owed []figure.Term
	for _, a := range d.treatyAccounts() {
		account := Account{Treaty: a.name, Stem: Stem(treatyFigures.Name(a.name))}
		for _, c := range a.cessions {
			account.Cessions = append(account.Cessions, d.describeCession(a.name, c.Disaster))
			d.recordCession(a, c)
		}
		total := func(part string) figure.Term {
			var parts []figure.Term
			for _, c := range account.Cessions {
				parts = appendKnown(parts, d.sheet.Term(c.Stem.Figure(part)))
			}
			return d.sheet.Yen(account.Stem.Figure(part), figure.Sum(parts...))
		}
		owed = append(owed, total("paid").Plus(total("outstanding")))
		total("reinstatement_premium")
		if a.name != OtherCovers {
			received := d.sheet.Yen(account.Stem.Figure("received"), d.cash(a.name))
			d.sheet.Yen(account.Stem.Figure("owed"), owed[len(owed)-1].Minus(received))
			d.recordCoverLeft(a.latest)
			if a.latest.Kind.IsCatastrophe() && a.latest.Expiry >= d.asOf {
				account.Layer = a.latest.Treaty
			}
		}
		if d.isShown(a) {
			d.results.Accounts = append(d.results.Accounts, account)
		}
	}
	if received := d.cash(""); len(owed) > 0 || isPositive(received) {
		d.sheet.Yen("claims.reinsurers_owe", figure.Sum(owed...).Minus(d.sheet.Yen("claims.reinsurance_received", received)))
	}
}

func appendKnown(terms []figure.Term, term figure.Term) []figure.Term {
	if term.Known() {
		return append(terms, term)
	}
	return terms
}

func isPositive(t figure.Term) bool { return t.Above(figure.Int(0)).Holds() }

// isShown reports whether an account belongs in the filing: it has been in force this year, or has claims that are still alive.
func (d *day) isShown(a *treatyAccount) bool {
	return a.latest.Treaty == nil || a.latest.Expiry >= d.yearStart() || a.Incurred != a.Paid ||
		slices.ContainsFunc(a.cessions, func(c reinsurance.Cession) bool {
			return c.Paid != 0 && d.hasClaims(figure.Rows{Disaster: c.Disaster})
		})
}

// cash is what reinsurers have paid under a treaty, or under any. Japan Earthquake Reinsurance is not among them.
func (d *day) cash(treaty string) figure.Term {
	return d.sum(upTo(d.asOf, figure.ReinsuranceCash, figure.Rows{Treaty: treaty, ExceptLine: domain.HouseholdQuake}))
}

func (d *day) recordCession(a *treatyAccount, c reinsurance.Cession) {
	stem, terms := cessionStem(a.name, c.Disaster), d.reinsured().Treaties[c.Treaty].Event
	record := func(subjectPart, part string, subject, amount domain.Yen, gross func(figure.Rows) figure.Term) figure.Term {
		seen := d.sheet.Yen(stem.Figure(subjectPart), d.subject(c, part, subject, gross).From(a.seqs...))
		return d.sheet.Yen(stem.Figure(part), recovery(terms, seen, amount).From(a.seqs...))
	}
	paid := record("subject_paid", "paid", c.Subject.Paid, c.Paid, d.grossPaid)
	incurred := record("subject", "incurred", c.Subject.Incurred, c.Incurred, d.grossIncurred)
	d.sheet.Yen(stem.Figure("outstanding"), incurred.Minus(paid))
	if c.Premium != 0 {
		premium := figure.Call("reinstatement_premium", domain.Whole(int64(c.Premium)), incurred)
		d.sheet.Yen(stem.Figure("reinstatement_premium"), premium.From(a.seqs...))
	}
}

// recovery spells out a treaty's share and layer where they alone give what the engine found. Otherwise the formula only names the terms.
func recovery(t *event.Treaty, subject figure.Term, amount domain.Yen) figure.Term {
	plain := subject
	if t.Kind == event.CatXL {
		plain = figure.Max(subject.Minus(figure.Int(t.Attachment)), figure.Int(0))
	}
	if t.Kind == event.CatXL && t.Limit != 0 {
		plain = figure.Min(plain, figure.Int(t.Limit))
	}
	plain = figure.Exact(t.Share).Times(plain)
	if value, _ := plain.Yen(); value == amount && (t.Kind == event.CatXL || t.Kind == event.QuotaShare) {
		return plain
	}
	return figure.Call("by_treaty_terms", domain.Whole(int64(amount)), subject)
}

// recordCoverLeft records what a treaty in force on the base date can still pay in its year, before its share.
func (d *day) recordCoverLeft(t catastrophe.Treaty) {
	whole, limited := reinsurance.CoverLeft(t.Treaty, 0)
	if !limited || t.Expiry < d.asOf {
		return
	}
	used := d.usedOf(t, reinsurance.YearOf(t.Treaty, d.asOf))
	if deductible := reinsurance.AnnualDeductible(t.Treaty); deductible != 0 {
		used = figure.Max(used.Minus(figure.Int(deductible)), figure.Int(0))
	}
	d.sheet.Yen(treatyFigures.Name(t.Treaty.Treaty, "cover_left"), figure.Max(figure.Int(whole).Minus(used), figure.Int(0)).From(t.Seq))
}

// sumOfCessions adds up one figure of each treaty's part in a disaster.
func (d *day) sumOfCessions(disaster, part string) figure.Term {
	var parts []figure.Term
	for _, a := range d.treatyAccounts() {
		parts = appendKnown(parts, d.sheet.Term(cessionStem(a.name, disaster).Figure(part)))
	}
	return figure.Sum(parts...)
}

// checkCeded raises the findings about claims that go through the treaties.
func (d *day) checkCeded() {
	ceded := d.ceded()
	for _, kind := range []struct {
		code   domain.Code
		doubts []reinsurance.Doubt
	}{
		{"reinsurance.claims_untold", ceded.Untold},
		{"reinsurance.taken_as_wind", ceded.TakenAsWind},
		{"reinsurance.cut_short", ceded.CutShort},
	} {
		var names []string
		for _, doubt := range kind.doubts {
			name := d.reinsured().Treaties[doubt.Treaty].Event.Treaty
			if doubt.Disaster != "" {
				name += " (" + doubt.Disaster + ")"
			}
			names = append(names, name)
		}
		d.warnOf(kind.code, names)
	}
	if owed := d.sheet.Term("claims.reinsurers_owe"); owed.Below(figure.Int(0)).Holds() {
		excess, _ := owed.Yen()
		d.sheet.Warn(domain.Say("reinsurance.cash_above_share", domain.Value("amount", -excess)))
	}
	var overpaid []string
	for _, a := range d.treatyAccounts() {
		if d.sheet.Term(treatyFigures.Name(a.name, "owed")).Below(figure.Int(0)).Holds() {
			overpaid = append(overpaid, a.name)
		}
	}
	d.warnOf("reinsurance.treaty_cash_above_share", overpaid)
}
