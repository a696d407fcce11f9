package earthquake

import (
	"context"
	"math"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/portable"
	"github.com/isewan/isewan/domain/seismic"
	"github.com/isewan/isewan/reports/layout"
	"github.com/isewan/isewan/reports/wording"
)

// SiteHazard is the chance that a site feels intensity 6-lower or more within 30 years.
type SiteHazard struct {
	Site    string  `json:"site"`
	Percent float64 `json:"percent"`
	AVS30   float64 `json:"avs30"`
	// Published is the chance that the user gave to compare with, or 0.
	Published float64 `json:"published_pct,omitempty"`
	// Scenario adds most to the chance, and Intensity is its median at the site.
	Scenario  string  `json:"main_scenario,omitempty"`
	Intensity float64 `json:"intensity,omitempty"`
}

// Hazards are the chances at some sites.
type Hazards struct {
	Sites []SiteHazard `json:"hazard,omitempty"`
	// Agreement is there if any site has a published chance.
	Agreement *Agreement `json:"agreement,omitempty"`
}

// Agreement says how near the chances come to the published ones.
type Agreement struct {
	Compared    int     `json:"sites_compared"`
	WithinTwo   int     `json:"within_factor_2"`
	MedianRatio float64 `json:"median_ratio"`
}

// NewHazards sets the sites' chances against those published for them.
func NewHazards(sites []SiteHazard) Hazards {
	var ratios []float64
	agreement := new(Agreement)
	for _, site := range sites {
		if site.Published > 0 {
			ratio := site.Percent / site.Published
			ratios = append(ratios, ratio)
			if ratio >= 0.5 && ratio <= 2 {
				agreement.WithinTwo++
			}
		}
	}
	n := len(ratios)
	if n == 0 {
		return Hazards{Sites: sites}
	}
	slices.Sort(ratios)
	agreement.Compared, agreement.MedianRatio = n, math.Round((ratios[n/2]+ratios[(n-1)/2])*50)/100
	return Hazards{sites, agreement}
}

// Layout returns the chances as a table, for the 30 years from a date.
func (h Hazards) Layout(lang domain.Lang, from domain.Date) *layout.Table {
	return h.table(writer{layout.In(lang)}, from)
}

func (h Hazards) table(w writer, from domain.Date) *layout.Table {
	headings := []domain.Code{"seismic.site", "seismic.main_scenario", "seismic.its_intensity", "seismic.avs30", "seismic.chance"}
	if h.Agreement != nil {
		headings = append(headings, "seismic.published", "seismic.ratio")
	}
	table := w.NewTable("", 2, headings...)
	table.Title = w.Say("seismic.hazard_title", domain.Text("date", w.Date(from)))
	for _, site := range h.Sites {
		cells := []string{wording.Printable(site.Site), w.Nil(), w.Nil(), w.Float(site.AVS30, 0), w.chance(site.Percent)}
		if site.Scenario != "" {
			cells[1], cells[2] = w.scenario(site.Scenario), w.Float(site.Intensity, 1)
		}
		if site.Published > 0 {
			cells = append(cells, w.chance(site.Published), w.Float(site.Percent/site.Published, 2))
		}
		table.Add(cells...)
	}
	if a := h.Agreement; a != nil {
		table.Notes = append(table.Notes, w.Say("seismic.agreement", domain.Count("count", a.Compared),
			domain.Count("within", a.WithinTwo), domain.Text("ratio", w.Float(a.MedianRatio, 2))))
	}
	table.Notes = append(table.Notes, w.Say("seismic.hazard_note"))
	return table
}

func (w writer) chance(percent float64) string {
	if percent < 1 {
		return w.Float(percent, 2) + "%"
	}
	return w.Float(percent, 1) + "%"
}

// greatCities fill the table of hazard if the exposures name few prefectures: Tokyo, Osaka, Aichi, Kanagawa,
// Shizuoka, Hokkaido, Miyagi, Hiroshima, Kochi and Fukuoka.
var greatCities = []domain.Prefecture{13, 27, 23, 14, 22, 1, 4, 34, 39, 40}

// ordinaryAVS30 is that of the ground at a prefecture's seat, for want of its own.
const ordinaryAVS30 = 250

// hazardCheck gives the hazard at the user's sites or else, from the run's own scenarios, at the seats of the prefectures that matter most.
func (r Run) hazardCheck(ctx context.Context, w writer) (*layout.Table, error) {
	if len(r.Hazards.Sites) > 0 {
		return r.Hazards.table(w, r.Effective), nil
	}
	var named []domain.Prefecture
	for _, part := range r.Result.Prefectures() {
		named = append(named, part.Key)
	}
	var sites []SiteHazard
	var grounds []seismic.Ground
	for _, prefecture := range append(named, greatCities...) {
		seat, known := seismic.Seat(prefecture)
		ground := seismic.Ground{Site: seat, AVS30: ordinaryAVS30}
		if known && len(sites) < listed && !slices.Contains(grounds, ground) {
			sites, grounds = append(sites, SiteHazard{Site: w.prefecture(prefecture), AVS30: ordinaryAVS30}), append(grounds, ground)
		}
	}
	found, err := seismic.HazardAt(ctx, portable.Runner{}, r.Model.HazardRelation(), r.Result.Scenarios, grounds)
	for i, hazard := range found {
		sites[i].Percent = 100 * hazard.Chance
		sites[i].Scenario, sites[i].Intensity = hazard.Scenario, hazard.Intensity
	}
	table := NewHazards(sites).table(w, r.Effective)
	table.Notes = append(table.Notes, w.Say("seismic.hazard_at_seats"))
	return table, err
}
