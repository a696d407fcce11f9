package rating

import (
	"cmp"
	"context"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/domain/seismic"
)

// Holding is the sum insured on one class in one district. It holds from the
// date From until a later holding of the same district and class.
type Holding struct {
	District
	Class      Class
	SumInsured domain.Yen
	From       domain.Date
}

// Study is a request for rates.
type Study struct {
	Basis
	Holdings []Holding
	// Earthquakes give the rates from history, and Sources the term and
	// whole-life rates. Either may be empty.
	Earthquakes []seismic.Scenario
	Sources     []Source
	// Policies run for Months from the month of Start, under the schemes in Rules.
	Start  domain.Date
	Months int
	Rules  *rules.Book
	// Pooling applies to the rates from history.
	Pooling Pooling
}

// Rate holds one cover's rates, each a share of the sum insured. A rate that
// was not asked for is nil.
type Rate struct {
	District string `json:"district"`
	Class    string `json:"class"`
	// SumInsured is the mean over the month ends.
	SumInsured domain.Yen `json:"sum_insured,omitzero"`
	Risk       *float64   `json:"risk,omitempty"`
	Tariff     *float64   `json:"tariff,omitempty"`
	Term       *float64   `json:"term,omitempty"`
	WholeLife  *float64   `json:"whole_life,omitempty"`
	// Location and Construction are its tariff classes, and Pooled is their tariff.
	Location     int      `json:"location_class,omitempty"`
	Construction int      `json:"construction_class,omitempty"`
	Pooled       *float64 `json:"pooled_tariff,omitempty"`
}

// Month is the government's part at one month end. Amounts are annual expectations.
type Month struct {
	End        domain.Date `json:"end"`
	SumInsured domain.Yen  `json:"sum_insured"`
	Claims     domain.Yen  `json:"claims"`
	// Loaded is Claims with the load, and is what goes through the layers.
	Loaded domain.Yen `json:"loaded_claims"`
	// Scheme is the first day of the scheme in force. Without one there is no
	// Recovery or Rate, and without claims no Rate.
	Scheme   domain.Date `json:"scheme,omitzero"`
	Recovery *domain.Yen `json:"recovery,omitempty"`
	Rate     *float64    `json:"rate,omitempty"`
}

// SourceChance is one source's chance.
type SourceChance struct {
	Source string `json:"source"`
	Chance
}

// Findings is the result of a study. Rates are given to ten significant digits.
type Findings struct {
	Rates  []Rate  `json:"rates,omitempty"`
	Tariff *Tariff `json:"pooled,omitempty"`
	// Earthquakes counts those used, TooDeep those left out, and Deep those used
	// that lie below seismic.DepthCap.
	Earthquakes int            `json:"earthquakes"`
	TooDeep     int            `json:"too_deep"`
	Deep        int            `json:"deep"`
	Months      []Month        `json:"months,omitempty"`
	Sources     []SourceChance `json:"sources,omitempty"`
	// Figures holds the load and, given sums insured, the whole portfolio's
	// premium and the government's rate.
	Figures  figure.Values    `json:"figures"`
	Warnings []domain.Message `json:"warnings,omitempty"`
}

func tidy(rate float64) *float64 { return new(portable.Round10(rate)) }

// Run works out the rates. It reports progress in covers.
func (s *Study) Run(ctx context.Context, progress func(done, total int)) (Findings, error) {
	f := Findings{Figures: figure.Values{}}
	ends := MonthEnds(s.Start, s.Months)
	covers, insured, err := gather(s.Holdings, ends)
	if err != nil {
		return f, err
	}
	for _, cover := range covers {
		var sum domain.Yen
		for _, sumInsured := range cover.SumsInsured {
			sum += sumInsured
		}
		f.Rates = append(f.Rates, Rate{District: cover.Name, Class: cover.Class.Name, SumInsured: sum / domain.Yen(s.Months)})
	}
	bySource, byCover, err := s.renew(ctx, s.Sources, covers)
	if err != nil {
		return f, err
	}
	for i, chance := range bySource {
		f.Sources = append(f.Sources, SourceChance{s.Sources[i].Name, Chance{*tidy(chance.Term), *tidy(chance.WholeLife)}})
	}
	for c := 0; c < len(covers) && len(s.Sources) > 0; c++ {
		f.Rates[c].Term, f.Rates[c].WholeLife = tidy(byCover[c].Term), tidy(byCover[c].WholeLife)
	}
	if len(s.Earthquakes) == 0 {
		return f, nil
	}

	var earthquakes []seismic.Scenario
	earthquakes, f.TooDeep, f.Deep = seismic.Shallow(s.Earthquakes)
	f.Earthquakes = len(earthquakes)
	if f.Earthquakes == 0 {
		return f, domain.Refuse("seismic.no_scenarios", domain.Count("depth", seismic.MaxDepth))
	}
	h, err := s.repeat(ctx, earthquakes, covers, progress)
	if err != nil {
		return f, err
	}
	for c, risk := range h.risk {
		f.Rates[c].Risk, f.Rates[c].Tariff = tidy(risk), tidy(risk/s.RiskShare)
	}
	f.Tariff, err = s.pool(ctx, h, covers, f.Rates)
	if err != nil {
		return f, err
	}
	if f.TooDeep+f.Deep > 0 {
		f.warn("rating.deep", domain.Count("left_out", f.TooDeep), domain.Count("max", seismic.MaxDepth),
			domain.Count("deep", f.Deep), domain.Count("cap", seismic.DepthCap))
	}
	if h.unshaken > 0.05 {
		f.warn("rating.unshaken", domain.Number("percent", int(100*h.unshaken)))
	}
	return f, s.share(&f, h, ends, insured)
}

func (f *Findings) warn(code domain.Code, args ...domain.Arg) {
	f.Warnings = append(f.Warnings, domain.Say(code, args...))
}

// MonthEnds returns the last days of as many months, from that of start.
func MonthEnds(start domain.Date, months int) (ends []domain.Date) {
	for month := range months {
		ends = append(ends, start.MonthEnd(month))
	}
	return ends
}

// gather returns a cover for each district and class, in the order given, and
// the whole sum insured at each month end.
func gather(holdings []Holding, ends []domain.Date) (covers []cover, insured []domain.Yen, err error) {
	index := map[[2]string]int{}
	for _, h := range holdings {
		key := [2]string{h.Name, h.Class.Name}
		if _, seen := index[key]; !seen {
			index[key] = len(covers)
			covers = append(covers, cover{h.District, h.Class, make([]domain.Yen, len(ends))})
		}
	}
	for _, h := range slices.SortedStableFunc(slices.Values(holdings), func(a, b Holding) int { return cmp.Compare(a.From, b.From) }) {
		for month, end := range ends {
			if h.From <= end {
				covers[index[[2]string{h.Name, h.Class.Name}]].SumsInsured[month] = h.SumInsured
			}
		}
	}
	insured = make([]domain.Yen, len(ends))
	for _, c := range covers {
		for month, sumInsured := range c.SumsInsured {
			insured[month] += sumInsured
			if sumInsured > domain.MaxAmount || insured[month] > domain.MaxAmount {
				return nil, nil, domain.Refuse("rating.too_much", domain.Value("limit", domain.MaxAmount))
			}
		}
	}
	return covers, insured, nil
}

// share finds the portfolio's premium, and the government's rate: its expected
// recovery over the expected claims, both loaded, averaged over the month ends with cover.
func (s *Study) share(f *Findings, h *history, ends []domain.Date, insured []domain.Yen) error {
	var sheet figure.Sheet
	defer func() { f.Figures = new(sheet.Document()).Values() }()
	load := sheet.Factor("rate.load", figure.Int(1).Plus(figure.Int(s.Unrecorded).Over(figure.Int(10*s.Recorded))))
	if slices.Max(insured) == 0 {
		return nil
	}
	var allClaims, allRates float64
	var rated int
	var schemeless domain.Date
	for m, end := range ends {
		scheme := burden.SchemeOn(s.Rules, end)
		claims, recovery := h.expected(m, s.load(), scheme.Layers(scheme.Limit()))
		loaded := claims * s.load()
		if loaded/s.RiskShare > float64(domain.MaxAmount) {
			return domain.Refuse("rating.too_much", domain.Value("limit", domain.MaxAmount))
		}
		month := Month{End: end, SumInsured: insured[m], Claims: domain.Yen(claims), Loaded: domain.Yen(loaded), Scheme: scheme.From}
		if scheme.From != 0 {
			month.Recovery = new(domain.Yen(recovery))
		}
		if claims > 0 && scheme.From == 0 {
			schemeless = cmp.Or(schemeless, end)
		} else if claims > 0 {
			month.Rate = tidy(recovery / loaded)
			allRates += recovery / loaded
			rated++
		}
		f.Months = append(f.Months, month)
		allClaims += claims
	}
	government := figure.Int(0)
	if schemeless != 0 {
		f.warn("rating.no_scheme", domain.Value("date", schemeless))
		government = figure.Term{}
	} else if rated > 0 {
		government = exact(allRates / float64(rated))
		sheet.Percent("rate.government", government.Times(figure.Int(100)))
	}
	claims := sheet.Yen("rate.claims", figure.Int(domain.Yen(allClaims/float64(len(ends)))))
	retained, _ := s.divide(&sheet, sheet.Yen("rate.risk_premium", claims.Times(load)), government).Yen()
	if retained < 0 {
		f.warn("rating.overspent", domain.Value("amount", -retained))
	}
	return nil
}

// divide records the tariff premium for a risk premium, and where it goes. JER pays the government its rate of the risk
// premium, as well as the retrocession premium, and retains the remainder. That is missing if the rate is.
func (l Loadings) divide(sheet *figure.Sheet, risk, government figure.Term) (retained figure.Term) {
	tariff := sheet.Yen("rate.tariff_premium", risk.Over(exact(l.RiskShare)))
	rest := tariff.Minus(sheet.Yen("rate.commission", tariff.Times(exact(l.Commission)))).
		Minus(sheet.Yen("rate.handling", tariff.Times(exact(l.Handling))))
	return sheet.Yen("rate.retained", rest.Minus(sheet.Yen("rate.retrocession", rest.Times(exact(l.Retroceded)))).
		Minus(sheet.Yen("rate.government_premium", risk.Times(government))))
}

// exact takes a share to twelve decimals, so that 0.198 is just that.
func exact(share float64) figure.Term {
	return figure.Exact(domain.Fraction(int64(share*1e12+0.5), 1e12))
}
