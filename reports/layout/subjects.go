package layout

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/rules"
	"github.com/isewan/isewan/projections/results"
	"github.com/isewan/isewan/reports/wording"
)

// subject is what a family of figures is about. Its key fills the * in their names.
type subject struct {
	key, label string
	// detail marks a part of the subject before, and total all of them together.
	detail, total bool
}

// sets lists the subjects that a table can run over.
var sets = map[string]func(*composer) []subject{
	"lines":  func(c *composer) []subject { return enumerated(c, domain.Lines()) },
	"perils": func(c *composer) []subject { return enumerated(c, domain.Perils()) },
	"parts":  func(c *composer) []subject { return enumerated(c, domain.Parts()) },
	"grades": func(c *composer) []subject { return enumerated(c, domain.Grades()) },
	"prefectures": func(c *composer) []subject {
		return append(enumerated(c, domain.Prefectures()), c.coded("figure.prefecture.", "unknown")...)
	},
	"zones":  (*composer).zones,
	"groups": func(c *composer) []subject { return c.coded("group.", c.Groups...) },
	"treaties": func(c *composer) (all []subject) {
		for _, t := range c.Treaties {
			all = append(all, subject{key: string(t.Stem), label: wording.Printable(t.Treaty.Treaty)})
		}
		return all
	},
	"stress": func(c *composer) (all []subject) {
		for _, s := range c.Stress {
			all = append(all, subject{key: string(s.Stem), label: c.Message(s.Label)})
		}
		return all
	},
	"ceded_lines":     ifCeding(func(c *composer) []subject { return enumerated(c, domain.Lines()) }),
	"ceded_disasters": ifCeding((*composer).disasters),
	"accounts":        (*composer).accounts,
	"cessions":        (*composer).cessions,
	"reinsurers":      (*composer).reinsurers,
	"bases":           (*composer).bases,
	"disasters":       (*composer).disasters,
	"earthquakes":     (*composer).earthquakes,
}

func enumerated[T interface {
	fmt.Stringer
	Label() domain.Code
}](c *composer, values []T) (all []subject) {
	for _, v := range values {
		all = append(all, subject{key: v.String(), label: c.Say(v.Label())})
	}
	return all
}

// coded returns subjects whose wording is the prefix followed by their key.
func (c *composer) coded(prefix string, keys ...string) (all []subject) {
	for _, key := range keys {
		all = append(all, subject{key: key, label: c.Say(domain.Code(prefix + key))})
	}
	return all
}

func (c *composer) zones() []subject {
	var keys []string
	for zone := range rules.Zones {
		keys = append(keys, strconv.Itoa(zone+1))
	}
	return c.coded("figure.zone.", append(keys, "unknown")...)
}

// bases returns both measures of solvency, the statutory one first, or neither
// if there is nothing to set side by side.
func (c *composer) bases() []subject {
	if !c.has("esr.ratio") || !c.has("solvency.ratio") {
		return nil
	}
	other := results.Standard200
	if c.Basis == other {
		other = results.EconomicValue
	}
	all := c.coded("filing.basis.", string(c.Basis), string(other))
	for i, s := range all {
		all[i].label = c.bracketed(s.label, c.legalStatus(results.Basis(s.key)))
	}
	return all
}

// disasterLabel names a disaster, with its date and any remarks.
func (c *composer) disasterLabel(id, name string, at time.Time, remarks ...string) string {
	if !at.IsZero() {
		remarks = append([]string{c.Date(domain.DateOf(at))}, remarks...)
	}
	return c.bracketed(wording.Printable(cmp.Or(name, id)), remarks...)
}

func (c *composer) disasters() (all []subject) {
	for _, d := range c.Disasters {
		all = append(all, subject{key: string(d.Stem), label: c.disasterLabel(d.ID, d.Name, d.OccurredAt)})
		for _, l := range d.Lines {
			all = append(all, subject{key: string(l.Stem), label: c.Say(l.Line.Label()), detail: true})
		}
	}
	return all
}

func (c *composer) earthquakes() (all []subject) {
	add := func(e results.Earthquake, remarks ...string) {
		if len(e.Joined) > 0 {
			remarks = append(remarks, c.Say("filing.earthquakes.joined", domain.Text("ids", c.list(e.Joined))))
		}
		if e.FromBooks {
			remarks = append(remarks, c.Say("filing.earthquakes.from_books"))
		}
		all = append(all, subject{key: string(e.Stem), label: c.disasterLabel(e.ID, e.Name, e.OccurredAt, remarks...)})
	}
	for _, e := range c.Earthquakes {
		add(e)
	}
	for _, e := range c.EarlierEarthquakes {
		add(e, c.Say("filing.earthquakes.earlier"))
	}
	return all
}
