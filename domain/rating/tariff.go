package rating

import (
	"cmp"
	"context"
	"math"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

// Pooling is the most tariff classes into which the rates are pooled. A 0 takes the number in the tariff
// of 1977, which had three classes of location and two of construction.
type Pooling struct {
	Locations     int `json:"location_classes,omitempty"`
	Constructions int `json:"construction_classes,omitempty"`
}

const maxTariffClasses = 20

// Check returns what is wrong with the pooling. Its columns are the flags' names.
func (p Pooling) Check() (problems seismic.Problems) {
	problems.Within("location-classes", float64(p.Locations), 0, maxTariffClasses)
	problems.Within("construction-classes", float64(p.Constructions), 0, maxTariffClasses)
	return problems
}

// Tariff is the rates from history, pooled into classes. Classes count from 1, in rising order of risk.
type Tariff struct {
	// Locations lists the districts of each class, and Constructions the structures of each.
	Locations     [][]string   `json:"location_classes"`
	Constructions [][]string   `json:"construction_classes"`
	Rates         []PooledRate `json:"rates"`
}

// PooledRate is the one rate of all the covers of a class of location and of construction. It is their mean,
// weighted by sum insured if they have any, so that pooling leaves the whole premium as it was.
type PooledRate struct {
	Location     int        `json:"location_class"`
	Construction int        `json:"construction_class"`
	SumInsured   domain.Yen `json:"sum_insured,omitzero"`
	Risk         float64    `json:"risk"`
	Tariff       float64    `json:"tariff"`
	// Lowest and Highest are the least and the greatest of the risk premium rates that were pooled.
	Lowest  float64 `json:"lowest_risk"`
	Highest float64 `json:"highest_risk"`
}

// pool places each of the rates, which are those of the covers, in its tariff class.
func (s *Study) pool(ctx context.Context, h *history, covers []cover, rates []Rate) (*Tariff, error) {
	districts, structures, err := s.riskiness(ctx, h, covers)
	if err != nil {
		return nil, err
	}
	t := &Tariff{
		Locations:     classify(districts, cmp.Or(s.Pooling.Locations, 3)),
		Constructions: classify(structures, cmp.Or(s.Pooling.Constructions, 2)),
	}
	locationOf, constructionOf := numbered(t.Locations), numbered(t.Constructions)
	members := map[[2]int][]*Rate{}
	for i := range rates {
		r := &rates[i]
		r.Location, r.Construction = locationOf[r.District], constructionOf[r.Class]
		members[[2]int{r.Location, r.Construction}] = append(members[[2]int{r.Location, r.Construction}], r)
	}
	for location := range t.Locations {
		for construction := range t.Constructions {
			if pooled := members[[2]int{location + 1, construction + 1}]; pooled != nil {
				t.Rates = append(t.Rates, s.pooledRate(pooled))
			}
		}
	}
	return t, nil
}

// pooledRate also gives each of the rates its pooled tariff.
func (l Loadings) pooledRate(rates []*Rate) PooledRate {
	p := PooledRate{Location: rates[0].Location, Construction: rates[0].Construction, Lowest: math.Inf(1)}
	var premium, total float64
	for _, r := range rates {
		p.SumInsured += r.SumInsured
		premium += *r.Risk * float64(r.SumInsured)
		total += *r.Risk
		p.Lowest, p.Highest = min(p.Lowest, *r.Risk), max(p.Highest, *r.Risk)
	}
	risk := total / float64(len(rates))
	if p.SumInsured > 0 {
		risk = premium / float64(p.SumInsured)
	}
	p.Risk, p.Tariff = *tidy(risk), *tidy(risk / l.RiskShare)
	for _, r := range rates {
		r.Pooled = new(p.Tariff)
	}
	return p
}

// riskiness returns each district's mean risk premium rate over every structure, and each structure's over every district.
// It rates the pairs that are not insured too, or a district with only concrete homes would pass for a safe one.
func (s *Study) riskiness(ctx context.Context, h *history, covers []cover) (byDistrict, byStructure map[string]float64, err error) {
	var districts []District
	var classes []Class
	byDistrict, byStructure = map[string]float64{}, map[string]float64{}
	rated := map[[2]string]float64{}
	for i, c := range covers {
		if _, seen := byDistrict[c.Name]; !seen {
			districts = append(districts, c.District)
		}
		if _, seen := byStructure[c.Class.Name]; !seen {
			classes = append(classes, c.Class)
		}
		byDistrict[c.Name], byStructure[c.Class.Name] = 0, 0
		rated[[2]string{c.Name, c.Class.Name}] = h.risk[i]
	}
	if pairs := len(districts) * len(classes); pairs*len(h.earthquakes) > maxPairs {
		return nil, nil, domain.Refuse("rating.too_large", domain.Count("covers", pairs), domain.Count("earthquakes", len(h.earthquakes)))
	}
	for _, district := range districts {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		for _, class := range classes {
			risk, done := rated[[2]string{district.Name, class.Name}]
			if !done {
				risk = s.riskOf(&cover{District: district, Class: class}, h.earthquakes)
			}
			byDistrict[district.Name] += risk / float64(len(classes))
			byStructure[class.Name] += risk / float64(len(districts))
		}
	}
	return byDistrict, byStructure, nil
}

func (b *Basis) riskOf(c *cover, earthquakes []seismic.Scenario) (risk float64) {
	for q := range earthquakes {
		risk += earthquakes[q].Rate * b.lossRatio(c, earthquakes[q].Site, earthquakes[q].Magnitude)
	}
	return risk * b.load()
}

func numbered(classes [][]string) map[string]int {
	numbers := map[string]int{}
	for i, names := range classes {
		for _, name := range names {
			numbers[name] = i + 1
		}
	}
	return numbers
}
