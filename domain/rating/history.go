package rating

import (
	"context"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/seismic"
)

// Loadings turn the recorded loss into a premium, and share that out.
type Loadings struct {
	// Unrecorded damaging events, each at a tenth of the mean loss, are added for
	// every Recorded ones.
	Unrecorded int `json:"unrecorded"`
	Recorded   int `json:"recorded"`
	// RiskShare is the part of the tariff that is risk premium.
	RiskShare float64 `json:"risk_share"`
	// Commission and Handling are parts of the tariff premium, and Retroceded is
	// the part of the rest that JER pays to its reinsurers.
	Commission float64 `json:"commission"`
	Handling   float64 `json:"handling"`
	Retroceded float64 `json:"retroceded"`
	// Interest discounts the whole-life rate.
	Interest float64 `json:"interest"`
}

// PaperLoadings returns those of 1976: 135 eruptions, tsunamis and landslides
// and 36 earthquakes in Hokkaido, on 331 recorded.
func PaperLoadings() Loadings {
	return Loadings{Unrecorded: 135 + 36, Recorded: 331, RiskShare: 0.8, Commission: 0.198, Handling: 0.002, Retroceded: 0.5}
}

// Check returns what is wrong with the loadings. Its columns are the flags' names.
func (l Loadings) Check() (problems seismic.Problems) {
	problems.Within("unrecorded", float64(l.Unrecorded), 0, 1e6)
	problems.Within("recorded", float64(l.Recorded), 1, 1e6)
	problems.Within("risk-share", l.RiskShare, 0.01, 1)
	problems.Within("handling", l.Handling, 0, 1)
	problems.Within("commission", l.Commission, 0, max(0, 1-l.Handling))
	problems.Within("retroceded", l.Retroceded, 0, 1)
	problems.Within("interest", l.Interest, 0, 0.2)
	return problems
}

// load is the factor for unrecorded events.
func (l Loadings) load() float64 { return 1 + float64(l.Unrecorded)/10/float64(l.Recorded) }

// Basis is the assumptions behind the rates.
type Basis struct {
	Washouts []Washout
	Loadings
}

// cover is one construction class in one district.
type cover struct {
	District
	Class Class
	// SumsInsured has one for each month end.
	SumsInsured []domain.Yen
}

// history is what the earthquakes of a record would do today.
type history struct {
	// risk is each cover's loaded risk premium rate.
	risk []float64
	// claims holds, for each month end, the claims from each earthquake.
	claims [][]float64
	// unshaken is the part of all the rates that the collapse curves give at no
	// shaking at all. It is small unless a class's Sigma is large beside its K0.
	unshaken float64

	earthquakes []seismic.Scenario
}

// maxPairs bounds covers times earthquakes, to about two minutes' work.
const maxPairs = 1_000_000_000

// repeat sets each earthquake on every cover. An earthquake of a catalogue has
// the rate 1/years, so a cover's rate is its loaded loss / (years × sum insured).
func (s *Study) repeat(ctx context.Context, earthquakes []seismic.Scenario, covers []cover, progress func(int, int)) (*history, error) {
	if len(covers)*len(earthquakes) > maxPairs || s.Months*len(earthquakes) > maxPairs/10 {
		return nil, domain.Refuse("rating.too_large", domain.Count("covers", len(covers)), domain.Count("earthquakes", len(earthquakes)))
	}
	h := &history{risk: make([]float64, len(covers)), claims: make([][]float64, s.Months), earthquakes: earthquakes}
	for month := range h.claims {
		h.claims[month] = make([]float64, len(earthquakes))
	}
	var all float64
	for c := range covers {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		cover, mean := &covers[c], 0.0
		atRest := cover.Class.collapsed(0)
		for q := range earthquakes {
			quake := &earthquakes[q]
			d := s.lossRatio(cover, quake.Site, quake.Magnitude)
			mean += quake.Rate * d
			h.unshaken += quake.Rate * atRest
			for month, sumInsured := range cover.SumsInsured {
				h.claims[month][q] += float64(sumInsured) * d
			}
		}
		h.risk[c] = mean * s.load()
		all += mean
		progress(c+1, len(covers))
	}
	if all > 0 {
		h.unshaken /= all
	}
	return h, nil
}

// expected returns the expected annual claims on the sums insured of one month
// end, and the government's recovery under a scheme's layers. The claims are
// not loaded, but each earthquake's are before they go through the layers.
func (h *history) expected(month int, load float64, layers []burden.Layer) (claims, recovery float64) {
	for q, loss := range h.claims[month] {
		claims += h.earthquakes[q].Rate * loss
		for _, layer := range layers {
			num, den := layer.GovernmentShare.Terms()
			inLayer := max(0, min(load*loss, float64(layer.To))-float64(layer.From))
			recovery += h.earthquakes[q].Rate * inLayer * float64(num) / float64(den)
		}
	}
	return claims, recovery
}
