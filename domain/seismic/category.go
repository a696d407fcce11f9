package seismic

import (
	"strings"

	"github.com/isewan/isewan/domain"
)

// Attribute is one of the four things by which facilities are grouped.
type Attribute int

// The attributes, in the order that a category is written.
const (
	Structure Attribute = iota
	Use
	Soil
	FireHazard
	attributes
)

// String returns the name of the attribute's column in an exposure file.
func (a Attribute) String() string { return [...]string{"structure", "use", "soil", "fire_hazard"}[a] }

// Label returns the code of its name in each language.
func (a Attribute) Label() domain.Code { return domain.Code("seismic.attribute." + a.String()) }

// Category is a group of facilities with one loss function. An empty attribute
// matches any.
type Category [attributes]string

// ParseCategory reads "structure/use/soil/fire_hazard". A part that is "*" or
// left off matches anything, so "*" is every facility and "wood" every wooden one.
func ParseCategory(text string) (Category, error) {
	var c Category
	parts := strings.Split(strings.ReplaceAll(text, "／", "/"), "/")
	if len(parts) > len(c) || strings.TrimSpace(text) == "" {
		return c, domain.Refuse("seismic.bad_category", domain.Text("value", text))
	}
	for a, part := range parts {
		if name := Attribute(a).Name(part); name != "*" {
			c[a] = name
		}
	}
	return c, nil
}

// String returns what ParseCategory reads.
func (c Category) String() string {
	last := 0
	for a, name := range c {
		if name == "" {
			c[a] = "*"
		} else {
			last = a
		}
	}
	return strings.Join(c[:last+1], "/")
}

// MarshalText writes c as String does.
func (c Category) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads what ParseCategory reads.
func (c *Category) UnmarshalText(text []byte) (err error) {
	*c, err = ParseCategory(string(text))
	return err
}

// match returns the index of the category that fits a facility and names the
// most attributes, the first of equals, or −1 if none fits.
func match(categories []Category, facility Category) int {
	best, most := -1, -1
	for i, c := range categories {
		named, fits := 0, true
		for a, name := range c {
			if name != "" {
				named, fits = named+1, fits && name == facility[a]
			}
		}
		if fits && named > most {
			best, most = i, named
		}
	}
	return best
}
