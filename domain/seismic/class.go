package seismic

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// Class is the facilities of a category that were built in or after a year, until the next class of that category.
// The category's earliest class also takes whatever is older.
type Class struct {
	Category  Category
	BuiltFrom int
}

// YearsBuilt returns the first and last years of construction that a class takes. Either is 0 if there is no bound.
func (m *Model) YearsBuilt(c Class) (from, to int) {
	for _, other := range m.classes() {
		switch {
		case other.Category != c.Category:
		case other.BuiltFrom < c.BuiltFrom:
			from = c.BuiltFrom
		case other.BuiltFrom > c.BuiltFrom && (to == 0 || other.BuiltFrom <= to):
			to = other.BuiltFrom - 1
		}
	}
	return from, to
}

// defaultYearBuilt is the last before the building code of 1981 took hold, so that a blank does not flatter.
const defaultYearBuilt = 1981

// era returns the index of the class that takes a facility of the same category as the given class.
func (p *Portfolio) era(class int, built int32) int {
	eras := p.eras[class]
	for _, later := range slices.Backward(eras[1:]) {
		if p.builtFrom[later] <= int(cmp.Or(built, defaultYearBuilt)) {
			return later
		}
	}
	return eras[0]
}

// lightSteel is steel in the vocabulary, and a structure of its own in a model of velocity that names it.
const lightSteel = "light_steel"

func (p *Portfolio) isLightSteel(structure string) bool {
	return p.measure == Velocity && p.named[Structure][lightSteel] && strings.HasPrefix(structure, "軽量鉄骨")
}

// reading is what the model makes of one way of describing a facility.
type reading struct {
	category                int   // −1: none fits
	avs30                   int32 // typical of its soil; 0: not known
	blankSoil               bool
	defaulted, unrecognised [attributes]bool
}

// maxReadings bounds the memory that free text in the attributes can take.
const maxReadings = 100_000

func (p *Portfolio) classify(described Category) reading {
	c, seen := p.readings[described]
	if seen {
		return c
	}
	var names Category
	for a := range attributes {
		name, matters := a.Name(described[a]), len(p.named[a]) > 0
		names[a] = cmp.Or(name, a.fallback())
		c.defaulted[a] = matters && name == ""
		c.unrecognised[a] = matters && !a.knows(names[a]) && !p.named[a][names[a]]
		described[a] = strings.Clone(described[a]) // so as not to hold the block it came from
	}
	if p.isLightSteel(described[Structure]) {
		names[Structure] = lightSteel
	}
	c.category = match(p.categories, names)
	c.avs30 = typicalAVS30(names[Soil])
	c.blankSoil = Soil.Name(described[Soil]) == ""
	if len(p.readings) < maxReadings {
		p.readings[described] = c
	}
	return c
}

// unknown says why no category fits, naming the attribute at fault if one alone is.
func (p *Portfolio) unknown(e *event.Exposure, described Category) domain.Message {
	if p.refusal != nil && len(p.refusal.Details) == maxListed {
		return domain.Message{} // only counted
	}
	var names Category
	for a := range attributes {
		names[a] = cmp.Or(a.Name(described[a]), a.fallback())
	}
	for a := range attributes {
		var choices []string
		for _, name := range slices.Sorted(maps.Keys(p.named[a])) {
			other := names
			other[a] = name
			if match(p.categories, other) >= 0 {
				choices = append(choices, name)
			}
		}
		if len(choices) == 0 || p.named[a][names[a]] {
			continue
		}
		code, value := domain.Code("seismic.unknown_attribute"), strings.Clone(described[a])
		if a.Name(value) == "" {
			code, value = "seismic.blank_attribute", names[a]
		}
		return domain.Say(code, policy(e), domain.Text("column", a.String()),
			domain.Text("choices", strings.Join(choices[:min(len(choices), 20)], ", ")), domain.Text("value", value))
	}
	return domain.Say("seismic.unknown_category", policy(e), domain.Value("category", names))
}

// ground gives a facility the amplification of its AVS30, or else of its soil, if the model is of velocity.
// It reports whether the facility can be modelled.
func (p *Portfolio) ground(f *facility, e *event.Exposure, c *reading) bool {
	if p.measure != Velocity {
		return true
	}
	avs30 := cmp.Or(e.AVS30, c.avs30)
	if avs30 == 0 {
		p.refuse(domain.Say("seismic.unknown_soil", policy(e), domain.Text("value", strings.Clone(e.Soil))))
		return false
	}
	c.defaulted[Soil] = c.defaulted[Soil] || e.AVS30 == 0 && c.blankSoil
	f.gain = float32(logGain(float64(avs30)))
	p.mostGain = max(p.mostGain, f.gain)
	return true
}
