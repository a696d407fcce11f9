package rating

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// blankStructure is what a home of no stated structure is taken to be.
const blankStructure = "wood"

// Homes sums household earthquake cover by prefecture and class, at month ends.
type Homes struct {
	classes []Class
	ends    []domain.Date
	classOf map[string]int // by structure, as it is written
	sums    map[homesKey]domain.Yen
	// unplaced has no prefecture, and blank no structure; each by month.
	unplaced, blank []domain.Yen
}

type homesKey struct {
	prefecture   domain.Prefecture
	class, month int
}

// NewHomes returns empty sums.
func NewHomes(classes []Class, ends []domain.Date) *Homes {
	return &Homes{classes, ends, map[string]int{}, map[homesKey]domain.Yen{}, make([]domain.Yen, len(ends)), make([]domain.Yen, len(ends))}
}

// Add counts an exposure in force at one of the month ends, if it is household earthquake cover.
func (h *Homes) Add(month int, e *event.Exposure) (err error) {
	if e.Line != domain.HouseholdQuake {
		return nil
	}
	if e.Prefecture == 0 {
		h.unplaced[month], err = h.unplaced[month].Add(e.SumInsured)
		return err
	}
	class, seen := h.classOf[e.Structure]
	if !seen {
		structure := cmp.Or(e.Structure, blankStructure)
		found, ok := FindClass(h.classes, structure)
		if !ok {
			return domain.Refuse("rating.unknown_structure", domain.Text("policy", e.Policy), domain.Text("value", structure),
				ClassNames(h.classes))
		}
		class = slices.Index(h.classes, found)
		h.classOf[strings.Clone(e.Structure)] = class
	}
	if e.Structure == "" {
		h.blank[month], err = h.blank[month].Add(e.SumInsured)
		if err != nil {
			return err
		}
	}
	key := homesKey{e.Prefecture, class, month}
	h.sums[key], err = h.sums[key].Add(e.SumInsured)
	return err
}

// Holdings returns the sums of every prefecture and class, and what a reader must be told of them.
func (h *Homes) Holdings() (holdings []Holding, warnings []domain.Message, err error) {
	if len(h.sums) == 0 {
		return nil, nil, domain.Refuse("rating.no_homes", domain.Value("from", h.ends[0]), domain.Value("to", h.ends[len(h.ends)-1]))
	}
	for _, p := range domain.Prefectures() {
		for c, class := range h.classes {
			for month, end := range h.ends {
				holdings = append(holdings, Holding{PrefectureDistrict(p), class, h.sums[homesKey{p, c, month}], end})
			}
		}
	}
	warnings = append(warnings, domain.Say("rating.own_books"))
	if most := slices.Max(h.unplaced); most > 0 {
		warnings = append(warnings, domain.Say("rating.unplaced", domain.Value("sum_insured", most)))
	}
	if most := slices.Max(h.blank); most > 0 {
		warnings = append(warnings, domain.Say("rating.blank_structure", domain.Value("sum_insured", most)))
	}
	return holdings, warnings, nil
}
