package results

import (
	"cmp"
	"maps"
	"slices"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rules"
)

const unknownPlace = "unknown"

var (
	lineExposure = figure.Declare("exposure.line.{line}.{part}", "figure.exposure")
	zoneExposure = figure.Declare("exposure.zone.{figure.zone}.{part}", "figure.exposure")
	// Cover in no known prefecture is named like the rest, but worded in another area.
	_                  = figure.Declare("exposure.prefecture.{figure.prefecture}.{part}", "figure.exposure", unknownPlace)
	prefectureExposure = figure.Declare("exposure.prefecture.{prefecture}.{part}", "figure.exposure")
)

// recordExposure records the cover in force: in all, by line, and by place.
func (d *day) recordExposure() {
	d.sheet.Count("exposure.count", d.sum(figure.Rows{Measure: figure.Locations, To: d.asOf}))
	d.sheet.Yen("exposure.sum_insured", d.sum(figure.Rows{Measure: figure.SumInsured, To: d.asOf}))
	for _, line := range domain.Lines() {
		rows := figure.Rows{Measure: figure.SumInsured, To: d.asOf, Line: line}
		if d.total(rows) != 0 {
			d.sheet.Yen(lineExposure.Name(line.String(), "sum_insured"), d.sum(rows))
		}
	}
	if !d.filed {
		return
	}
	d.recordAccumulation("sum_insured", 0)
	d.recordAccumulation("earthquake", domain.Earthquake)
	outside := figure.Rows{Measure: figure.Locations, To: d.asOf, OutsideLimits: true}
	if count := d.total(outside); count != 0 {
		d.sheet.Count("exposure.outside_limits", d.sum(outside))
		d.sheet.Warn(domain.Say("calc.outside_limits", domain.Count("count", count)))
	}
}

// recordAccumulation records the sums insured against a peril, or against any,
// in each prefecture and zone that has cover.
func (d *day) recordAccumulation(part string, against domain.Peril) {
	const noZone = rules.Zones + 1
	zones := map[domain.Yen][]figure.Term{}
	for _, place := range append(domain.Prefectures(), 0) {
		rows := figure.Rows{Measure: figure.SumInsured, To: d.asOf, Prefecture: place, NoPrefecture: place == 0}
		if d.total(rows) == 0 {
			continue
		}
		rows.Peril = against
		insured := d.sheet.Yen(prefectureExposure.Name(cmp.Or(place.String(), unknownPlace), part), d.sum(rows))
		assigned := d.rule(rules.Of("zone", place))
		zone, _ := assigned.Yen()
		if zone < 1 || zone > rules.Zones {
			zones[noZone] = append(zones[noZone], insured)
			continue
		}
		zones[zone] = append(zones[zone], figure.Call("in_zone", domain.Whole(int64(d.total(rows))), insured, assigned))
	}
	for _, zone := range slices.Sorted(maps.Keys(zones)) {
		name := zone.String()
		if zone == noZone {
			name = unknownPlace
		}
		d.sheet.Yen(zoneExposure.Name(name, part), figure.Sum(zones[zone]...))
	}
}
