package reinsurance

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
	"github.com/isewan/isewan/domain/event"
)

// Claim is what treaties need to know of an actual claim, to tell whether they cover it.
type Claim struct {
	// Disaster is blank for an ordinary claim. Occurred counts only if the books do not have the disaster.
	Disaster string
	Occurred domain.Date
	Line     domain.Line
	// Policy and Location are blank if the claim names none.
	Policy, Location string
	Insured
}

// Insured is what the exposures say of a claim's risk when its loss occurred. A field is zero if they do not say.
type Insured struct {
	Prefecture domain.Prefecture
	Inception  domain.Date
	// SumInsured is the location's, and PolicySumInsured that of all the policy's locations on the line.
	SumInsured, PolicySumInsured domain.Yen
	Tags                         event.Tags
}

// Actual is an engine's treaties, of all dates, laid over a company's claims. It is safe for concurrent use.
type Actual struct {
	engine    *Engine
	disasters map[string]occurrence
	// named has, by policy, the scope rows of the treaties that cover only named policies. general lists the other treaties.
	named   map[string][]namedRisk
	general []int
	// small is the largest loss, in one event on one policy, that reaches no bound of any general treaty.
	small domain.Yen
}

type occurrence struct {
	*event.Disaster
	day domain.Date
}

type namedRisk struct {
	treaty int
	risks  *event.ScopedRisks
}

// NewActual refuses a treaty whose terms cannot be applied. Results name each treaty by its place in the list.
func NewActual(treaties []*event.Treaty, disasters []*event.Disaster) (*Actual, error) {
	e, err := NewEngine(treaties)
	if err != nil {
		return nil, err
	}
	handed := handovers(treaties)
	a := &Actual{engine: e, disasters: map[string]occurrence{}, named: make(map[string][]namedRisk, len(treaties)), small: unlimited}
	for _, d := range disasters {
		a.disasters[d.Disaster] = occurrence{d, domain.DateOf(d.OccurredAt)}
	}
	for i := range e.treaties {
		t := &e.treaties[i]
		if handed[t.Treaty] {
			t.lastDay--
		}
		if NamesPolicies(t.Treaty) {
			for n, risks := range t.Scope.Risks {
				a.named[risks.Policy] = append(a.named[risks.Policy], namedRisk{i, &t.Scope.Risks[n]})
			}
			continue
		}
		a.general = append(a.general, i)
		a.small = min(a.small, cmp.Or(t.risk.attachment, t.risk.limit))
		if coversOrdinary(t.Treaty) {
			a.small = min(a.small, cmp.Or(t.event.attachment, t.Franchise, t.event.limit))
		}
	}
	return a, nil
}

// NamesPolicies reports whether a treaty covers only policies that it names, as facultative cover does.
func NamesPolicies(t *event.Treaty) bool {
	risks := scopeOf(t).Risks
	return len(risks) > 0 && !slices.ContainsFunc(risks, func(r event.ScopedRisks) bool { return r.Policy == "" })
}

// coversOrdinary reports whether a treaty covers the claims that belong to no disaster.
func coversOrdinary(t *event.Treaty) bool { return t.Perils == 0 && !t.Kind.IsCatastrophe() }

func (a *Actual) anyTreaty(is func(*event.Treaty) bool) bool {
	for i := range a.engine.treaties {
		if is(a.engine.treaties[i].Treaty) {
			return true
		}
	}
	return false
}

// NeedsClaims reports whether the totals of each disaster and line are not enough, so that single claims must be read.
func (a *Actual) NeedsClaims() bool {
	return a.anyTreaty(func(t *event.Treaty) bool { return needsRisks(t) || coversOrdinary(t) || len(scopeOf(t).Areas) > 0 })
}

// NeedsSizes reports whether a Sorter must be told the size of a policy's loss in a disaster.
func (a *Actual) NeedsSizes() bool { return a.small != unlimited }

// NeedsInsured reports whether any treaty looks at a claim's Insured.
func (a *Actual) NeedsInsured() bool {
	return a.anyTreaty(func(t *event.Treaty) bool {
		return t.RisksAttaching || t.Retention > 0 || t.RiskLevel == event.EachOEDPolicy || len(scopeOf(t).Areas) > 0 ||
			slices.ContainsFunc(scopeOf(t).Risks, func(r event.ScopedRisks) bool { return r.Tags != "" })
	})
}

// DayOf returns the day on which a claim's loss occurred.
func (a *Actual) DayOf(c *Claim) domain.Date { return cmp.Or(a.disasters[c.Disaster].day, c.Occurred) }

// doubt is why a treaty's cover of a claim is not certain.
type doubt byte

const (
	certain    doubt = iota
	cannotTell       // so the treaty pays nothing
	takenAsWind
)

// appendCover appends, for each treaty that covers a claim or might, its place in the engine, its doubt, its share and its year.
// Claims with the same bytes are treated alike.
func (a *Actual) appendCover(data []byte, c *Claim) []byte {
	disaster := a.disasters[c.Disaster]
	if c.Line == domain.HouseholdQuake {
		return data
	}
	day := cmp.Or(disaster.day, c.Occurred)
	add := func(treaty int, ofRisks verdict, share fraction) {
		t := &a.engine.treaties[treaty]
		found, why := t.coversClaim(c, disaster.Disaster, day)
		if t.Retention > 0 {
			var ofSurplus verdict
			share, ofSurplus = t.surplus(c.Insured)
			found = min(found, ofSurplus)
		}
		switch min(found, ofRisks) {
		case outside:
			return
		case untold:
			share, why = fraction{0, 1}, cannotTell
		case inside:
		}
		var year domain.Date
		if t.year != everything {
			year = YearOf(t.Treaty, day) - t.Inception
		}
		for _, n := range [...]int64{int64(treaty), int64(why), int64(share.num), int64(share.den), int64(year)} {
			data = binary.AppendUvarint(data, uint64(n))
		}
	}
	for _, treaty := range a.general {
		rows := scopeOf(a.engine.treaties[treaty].Treaty).Risks
		found := selection{inside, whole}
		if len(rows) > 0 {
			found = selection{}
		}
		for i := range rows {
			found = found.or(&rows[i], c)
		}
		add(treaty, found.verdict, found.share)
	}
	for rest := a.named[c.Policy]; len(rest) > 0; {
		var found selection
		treaty := rest[0].treaty
		for ; len(rest) > 0 && rest[0].treaty == treaty; rest = rest[1:] {
			found = found.or(rest[0].risks, c)
		}
		add(treaty, found.verdict, found.share)
	}
	return data
}

// coverIn reads what appendCover wrote. It passes each doubt to doubted, with the treaty's place in the engine.
func coverIn(data string, doubted func(int, doubt)) (reaches []reach) {
	for rest := []byte(data); len(rest) > 0; {
		var numbers [5]uint64
		for i := range numbers {
			n, size := binary.Uvarint(rest)
			numbers[i], rest = n, rest[size:]
		}
		treaty, why := int(numbers[0]), doubt(numbers[1])
		if why != certain {
			doubted(treaty, why)
		}
		if numbers[2] != 0 {
			reaches = append(reaches, reach{treaty, fraction{domain.Yen(numbers[2]), domain.Yen(numbers[3])}})
		}
	}
	return reaches
}

// coversClaim tests all of a treaty's scope but its list of risks. The disaster is nil if the books have none for the claim.
func (t *terms) coversClaim(c *Claim, disaster *event.Disaster, day domain.Date) (found verdict, why doubt) {
	start := day
	if t.RisksAttaching {
		start = c.Inception
	}
	if day < t.Inception || start != 0 && (start < t.Inception || start > t.lastDay) {
		return outside, certain
	}
	segment, peril := curve.Segment{Line: c.Line, Prefecture: c.Prefecture}, domain.Peril(0)
	switch {
	case disaster == nil && !coversOrdinary(t.Treaty), disaster != nil && !t.Perils.Covers(disaster.Peril):
		return outside, certain
	case disaster != nil:
		peril, segment.Part = disaster.Peril, cmp.Or(disaster.Part, domain.Wind)
		segment.Prefecture = cmp.Or(segment.Prefecture, t.standIn(disaster.Areas))
		if peril == domain.WindFlood && t.Part != 0 && disaster.Part == 0 {
			why = takenAsWind
		}
	}
	if why == takenAsWind && t.Part == domain.Flood {
		segment.Part = 0
	}
	found = inSegment(t.Treaty, peril, segment)
	if scopeIsUnnamed(t.Treaty) {
		found = min(found, untold)
	}
	if start == 0 && day <= t.lastDay+longestPolicy {
		found = min(found, untold)
	} else if start == 0 {
		found = outside
	}
	if t.RiskLevel == event.EachOEDPolicy {
		if _, policies := c.Tags.Find(event.PolicyTag, ""); policies > 1 {
			found = min(found, untold)
		}
	}
	return found, why
}

// longestPolicy is the days after which a treaty of risks attaching is no longer doubted for a claim whose policy has no inception.
const longestPolicy = 366

// standIn returns one of a disaster's prefectures if they are all in the treaty's areas, or all outside them. Otherwise it returns 0.
func (t *terms) standIn(damaged []domain.Prefecture) domain.Prefecture {
	areas := scopeOf(t.Treaty).Areas
	if len(damaged) == 0 || len(areas) == 0 {
		return 0
	}
	for _, p := range damaged[1:] {
		if slices.Contains(areas, p) != slices.Contains(areas, damaged[0]) {
			return 0
		}
	}
	return damaged[0]
}

// surplus returns the share of a risk that a surplus treaty takes:
//
//	share = the part of the sum insured between the retention and retention + capacity ÷ the sum insured
func (t *terms) surplus(of Insured) (fraction, verdict) {
	insured := of.SumInsured
	if t.RiskLevel != "" {
		insured = of.PolicySumInsured
	}
	ceded := band{t.Retention, cmp.Or(t.Capacity, unlimited)}.of(insured)
	switch {
	case insured == 0:
		return fraction{}, untold
	case ceded == 0:
		return fraction{}, outside
	}
	return fraction{ceded, insured}, inside
}

// selection is what some scope rows say of a claim. Any row will do. If several match, the least share holds.
type selection struct {
	verdict verdict
	share   fraction
}

func (s selection) or(risks *event.ScopedRisks, c *Claim) selection {
	next := selection{inRisks(risks, c), whole}
	if !risks.Ceded.IsZero() {
		next.share = fractionOf(risks.Ceded)
	}
	if next.verdict > s.verdict || next.verdict == inside && next.share.of(domain.MaxAmount) < s.share.of(domain.MaxAmount) {
		return next
	}
	return s
}

func inRisks(risks *event.ScopedRisks, c *Claim) verdict {
	if c.Policy == "" {
		return untold
	}
	if risks.Policy != "" && risks.Policy != c.Policy ||
		risks.Portfolio != "" && !strings.HasPrefix(c.Policy, event.OEDPolicy(risks.Portfolio, "")) ||
		risks.Account != "" && !strings.HasSuffix(c.Policy, "/"+risks.Account) {
		return outside
	}
	found := inside
	if risks.Location != "" {
		found = among(c.Location, risks.Location)
	}
	for name, value := range risks.Tags.All() {
		switch has, values := c.Tags.Find(name, value); {
		case c.Tags == "" && name == event.PolicyTag && risks.Policy != "":
			// Without an account file, the account is taken to hold only the policy that the row names.
		case c.Tags == "", has && values > 1:
			found = min(found, untold)
		case !has:
			return outside
		}
	}
	return found
}
