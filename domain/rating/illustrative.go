package rating

import (
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/seismic"
)

// IllustrativeClasses returns round figures of a plausible size. They are not calibrated.
func IllustrativeClasses() []Class {
	return []Class{{"wood", 1, 0.2, 1}, {"steel", 1.15, 0.22, 0.3}, {"concrete", 1.25, 0.24, 0.1}}
}

// IllustrativeWashouts returns round figures of a plausible size. They are not calibrated.
func IllustrativeWashouts() []Washout {
	return []Washout{{7.5, 100, 0.001}, {8, 200, 0.005}, {8.5, 300, 0.03}}
}

// landlocked holds Tochigi, Gunma, Saitama, Yamanashi, Nagano, Gifu, Shiga and Nara.
var landlocked = []domain.Prefecture{9, 10, 11, 19, 20, 21, 25, 29}

// PrefectureDistrict returns a known prefecture as a district of typical density at its seat.
func PrefectureDistrict(p domain.Prefecture) District {
	seat, _ := seismic.Seat(p)
	d := District{Name: p.String(), Site: seat, Density: 1, Coastal: 1}
	if slices.Contains(landlocked, p) {
		d.Coastal = 0
	}
	return d
}
