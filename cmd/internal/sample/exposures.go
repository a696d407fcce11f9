package sample

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

// cover is one insured location.
type cover struct {
	policy     string
	line       domain.Line
	earthquake bool
	prefecture domain.Prefecture
	sumInsured domain.Yen
	// property holds the columns from latitude onward.
	property []any
}

// portfolio is the business written.
type portfolio struct {
	ledger
	dice
	places []domain.Prefecture
	// lasting are the covers in force throughout, on which claims may fall.
	lasting []cover
	written int
}

func (c *company) portfolio(d dice) *portfolio {
	p := &portfolio{dice: d, ledger: ledger{header: "effective,policy,line,perils,prefecture,sum_insured," +
		"latitude,longitude,structure,use,soil,fire_hazard,deductible,limit,inception,year_built,payout_share"}}
	for _, prefecture := range domain.Prefectures() {
		p.places = append(p.places, slices.Repeat([]domain.Prefecture{prefecture}, cmp.Or(c.Weights[prefecture.String()], 1))...)
	}
	for _, prefecture := range domain.Prefectures() {
		// Motor cover is given as one total for each prefecture, which is enough to scale the wind and flood run's motor losses.
		vehicles := cover{policy: "M-" + prefecture.String(), line: domain.Motor, prefecture: prefecture}
		vehicles.property = slices.Repeat([]any{""}, 11)
		vehicles.sumInsured = c.Vehicles.yen() * domain.Yen(cmp.Or(c.Weights[prefecture.String()], 1))
		p.record(c.Start, vehicles)
	}
	var lapsing []cover
	for i := range c.Locations {
		if location := p.commercial(c.Start); i%10 == 0 {
			lapsing = append(lapsing, location)
		} else {
			p.lasting = append(p.lasting, location)
		}
	}
	for range c.Households {
		p.lasting = append(p.lasting, p.household(c.Start))
	}
	// New business comes in about twice as fast as old business lapses.
	for day := c.Start + 1; day <= c.LastFiling; day++ {
		if p.chance(40) {
			p.commercial(day)
		}
		if p.chance(10) {
			p.household(day)
		}
		if p.chance(20) && len(lapsing) > 0 {
			lapsing[0].sumInsured = 0
			p.record(day, lapsing[0])
			lapsing = lapsing[1:]
		}
	}
	return p
}

func (p *portfolio) commercial(from domain.Date) cover {
	c := p.newCover("F", domain.Fire)
	c.sumInsured, c.earthquake = (p.skewed()+10)*14*domain.Million, p.chance(45)
	var deductible, limit domain.Yen
	share := ""
	if c.earthquake { // commercial earthquake cover commonly pays a reduced share of the loss
		deductible, limit = c.sumInsured/50, c.sumInsured/10
		share = "15%"
	}
	c.property = append(c.property,
		pick(&p.dice, "concrete", "concrete", "steel", "steel", "steel"), pick(&p.dice, "commercial", "commercial", "warehouse", "plant"),
		p.soil(), pick(&p.dice, "normal", "normal", "normal", "none", "dangerous"), deductible, limit, from, p.yearBuilt(), share)
	p.record(from, c)
	return c
}

func (p *portfolio) household(from domain.Date) cover {
	c := p.newCover("H", domain.HouseholdQuake)
	c.sumInsured = domain.Yen(p.between(12, 40)) * domain.Million / 2
	c.property = append(c.property, pick(&p.dice, "wood", "wood", "concrete"), "residential", p.soil(), "normal", "", "",
		from, p.yearBuilt(), "")
	p.record(from, c)
	return c
}

// yearBuilt spreads the buildings evenly over the fifty years from 1970.
func (p *portfolio) yearBuilt() int { return 1970 + p.written*37%50 }

func (p *portfolio) soil() string {
	return pick(&p.dice, "hill", "gravel_terrace", "loam_terrace", "fan", "valley", "delta", "reclaimed")
}

// newCover places a location within about ten kilometres of its prefecture's seat.
func (p *portfolio) newCover(prefix string, line domain.Line) cover {
	p.written++
	c := cover{policy: fmt.Sprintf("%s-%05d", prefix, p.written), line: line, prefecture: pick(&p.dice, p.places...)}
	seat, _ := seismic.Seat(c.prefecture)
	near := func(degrees float64) string {
		thousandths := int(degrees*1000) + p.between(-90, 90)
		return fmt.Sprintf("%d.%03d", thousandths/1000, thousandths%1000)
	}
	c.property = []any{near(seat.Latitude), near(seat.Longitude)}
	return c
}

func (c cover) perils() domain.PerilSet {
	var none domain.PerilSet
	switch {
	case c.line == domain.HouseholdQuake:
		return none.With(domain.Earthquake)
	case c.earthquake:
		return none.With(domain.WindFlood).With(domain.Earthquake)
	}
	return none.With(domain.WindFlood)
}

func (p *portfolio) record(on domain.Date, c cover) {
	// A sum insured of 0 ends the cover, so it must not be left blank.
	p.add(on, append([]any{on, c.policy, c.line, c.perils(), c.prefecture, int64(c.sumInsured)}, c.property...)...)
}

// exposed returns the lasting covers of a line that a disaster reaches.
func (p *portfolio) exposed(line domain.Line, d disaster) []cover {
	return slices.DeleteFunc(slices.Clone(p.lasting), func(c cover) bool {
		return c.line != line || !c.perils().Covers(d.Peril) || d.Areas != nil && !slices.Contains(d.Areas, c.prefecture)
	})
}
