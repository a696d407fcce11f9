package seismic

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Tally counts facilities and their sums insured.
type Tally struct {
	Count      int64      `json:"count"`
	SumInsured domain.Yen `json:"sum_insured"`
}

// add counts one facility. The sum stops short of overflowing, at a size that Run refuses.
func (t *Tally) add(sumInsured domain.Yen) {
	t.Count, t.SumInsured = t.Count+1, min(t.SumInsured+sumInsured, maxSumInsured)
}

// maxSumInsured keeps every sum of losses well inside an int64.
const maxSumInsured = 100 * domain.MaxAmount

// Intake says what became of the exposures offered to a portfolio.
type Intake struct {
	// Modelled is every facility in the run.
	Modelled Tally `json:"modelled"`
	// ByPrefecture were placed at the seat of their prefecture, and Unplaced left
	// out for want of even that.
	ByPrefecture Tally `json:"by_prefecture"`
	Unplaced     Tally `json:"unplaced"`
	// Household is household earthquake cover, which is wholly ceded.
	Household Tally `json:"household"`

	// defaulted had a blank, and unrecognised an unknown word, in an attribute
	// by which the model's categories differ.
	defaulted, unrecognised [attributes]Tally
	// withTerms has a deductible, or a limit below the largest loss.
	withTerms Tally
	// undated had no year built, in a category whose damage depends on it.
	undated Tally
}

// facility is an exposure reduced to what the model needs, in 56 bytes.
type facility struct {
	terms
	key                 uint64 // of its random numbers
	latitude, longitude event.Degrees
	gain                float32 // of ln motion, by its ground
	category            uint16
	prefecture          domain.Prefecture
}

func (f *facility) site() Site { return Site{f.latitude.Float(), f.longitude.Float()} }

// Portfolio gathers the facilities for one run of a model.
type Portfolio struct {
	model   *Model
	measure Measure
	// categories, builtFrom and eras are those of each class. Its eras are the classes of its category, the earliest first.
	categories []Category
	builtFrom  []int
	eras       [][]int
	named      [attributes]map[string]bool // the values that categories name
	readings   map[Category]reading
	mostGain   float32
	facilities []facility
	intake     Intake
	insured    struct {
		byCategory   []Tally
		byPrefecture [48]Tally
	}
	refusal *domain.Fault
}

// NewPortfolio returns an empty portfolio for a model.
func NewPortfolio(m *Model) (*Portfolio, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	p := &Portfolio{model: m, measure: m.Measure(), readings: map[Category]reading{}}
	eras := map[Category][]int{}
	for i, class := range m.classes() {
		p.categories, p.builtFrom = append(p.categories, class.Category), append(p.builtFrom, class.BuiltFrom)
		eras[class.Category] = append(eras[class.Category], i)
	}
	for _, category := range p.categories {
		slices.SortStableFunc(eras[category], func(a, b int) int { return cmp.Compare(p.builtFrom[a], p.builtFrom[b]) })
		sameEra := func(a, b int) bool { return p.builtFrom[a] == p.builtFrom[b] }
		p.eras = append(p.eras, slices.CompactFunc(slices.Clone(eras[category]), sameEra))
	}
	p.insured.byCategory = make([]Tally, len(p.categories))
	for a := range attributes {
		p.named[a] = map[string]bool{}
		for _, c := range p.categories {
			if c[a] != "" {
				p.named[a][c[a]] = true
			}
		}
	}
	return p, nil
}

// Add takes an exposure in force, if it is earthquake cover that the company
// keeps. Run reports all those that cannot be modelled.
func (p *Portfolio) Add(e *event.Exposure) {
	if e.SumInsured <= 0 || !e.Perils.Covers(domain.Earthquake) {
		return
	}
	if e.Line == domain.HouseholdQuake {
		p.intake.Household.add(e.SumInsured)
		return
	}
	f := facility{terms: termsOf(e), latitude: e.Latitude, longitude: e.Longitude, prefecture: e.Prefecture}
	if !p.place(&f, e) {
		return
	}
	described := Category{e.Structure, e.Use, e.Soil, e.FireHazard}
	c := p.classify(described)
	if c.category < 0 {
		p.refuse(p.unknown(e, described))
		return
	}
	if !p.ground(&f, e, &c) {
		return
	}
	f.category = uint16(p.era(c.category, e.YearBuilt))
	if e.YearBuilt == 0 && len(p.eras[c.category]) > 1 {
		p.intake.undated.add(e.SumInsured)
	}
	if p.model.Sampling.Draws() {
		f.key = xxhash.Sum64String(e.Policy + "\x00" + e.Location)
	}
	p.facilities = append(p.facilities, f)

	p.intake.Modelled.add(e.SumInsured)
	p.insured.byCategory[f.category].add(e.SumInsured)
	p.insured.byPrefecture[f.prefecture].add(e.SumInsured)
	if f.deductible > 0 || f.limit < f.value*f.share {
		p.intake.withTerms.add(e.SumInsured)
	}
	for a := range attributes {
		if c.defaulted[a] {
			p.intake.defaulted[a].add(e.SumInsured)
		}
		if c.unrecognised[a] {
			p.intake.unrecognised[a].add(e.SumInsured)
		}
	}
}

func termsOf(e *event.Exposure) terms {
	t := terms{
		value:      float64(cmp.Or(e.Value, e.SumInsured)),
		deductible: float64(e.Deductible),
		limit:      float64(min(cmp.Or(e.Limit, e.SumInsured), e.SumInsured)),
		share:      1,
	}
	if num, den := e.PayoutShare.Terms(); num != 0 {
		t.share = float64(num) / float64(den)
	}
	if num, den := e.Participation.Terms(); num != 0 {
		participation := float64(num) / float64(den)
		t.share, t.limit = t.share*participation, t.limit*participation
	}
	return t
}

// place gives f coordinates if it lacks them, and reports whether it has a place.
func (p *Portfolio) place(f *facility, e *event.Exposure) bool {
	switch seat, known := Seat(e.Prefecture); {
	case e.Latitude != 0 || e.Longitude != 0:
		if site := f.site(); len(site.Check()) > 0 {
			p.refuse(domain.Say("seismic.bad_site", policy(e), decimal("latitude", site.Latitude), decimal("longitude", site.Longitude)))
			return false
		}
		return true
	case known:
		f.latitude, f.longitude = degrees(seat.Latitude), degrees(seat.Longitude)
		p.intake.ByPrefecture.add(e.SumInsured)
		return true
	case p.model.SkipUnplaced:
		p.intake.Unplaced.add(e.SumInsured)
	default:
		p.refuse(domain.Say("seismic.unplaced", policy(e)))
	}
	return false
}

func degrees(angle float64) event.Degrees {
	return event.Degrees(float64(angle*float64(event.PerDegree)) + 0.5)
}

func policy(e *event.Exposure) domain.Arg {
	if e.Location == "" {
		return domain.Text("policy", strings.Clone(e.Policy))
	}
	return domain.Text("policy", e.Policy+" ("+e.Location+")")
}

const maxListed = 20

func (p *Portfolio) refuse(why domain.Message) {
	if p.refusal == nil {
		p.refusal = domain.Refuse("seismic.bad_exposures")
	}
	if len(p.refusal.Details) == maxListed {
		p.refusal.Omitted++
		return
	}
	p.refusal.Details = append(p.refusal.Details, why)
}
