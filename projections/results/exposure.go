package results

import (
	"fmt"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/domain/rules"
)

// recordExposure records the cover in force: in all, by line, and by place.
func (d *day) recordExposure() {
	inForce := figure.Rows{Measure: figure.SumInsured, To: d.asOf}
	d.sheet.Count("exposure.count", d.sum(figure.Rows{Measure: figure.Locations, To: d.asOf}))
	d.sheet.Yen("exposure.sum_insured", d.sum(inForce))
	for _, line := range domain.Lines() {
		rows := inForce
		if rows.Line = line; d.total(rows) != 0 {
			d.sheet.Yen(figure.Name("exposure.line."+line.String()+".sum_insured"), d.sum(rows))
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
	const unknown = 0
	var zones [rules.Zones + 1][]figure.Term
	for _, place := range append(domain.Prefectures(), unknown) {
		rows := figure.Rows{Measure: figure.SumInsured, To: d.asOf, Prefecture: place, NoPrefecture: place == unknown}
		if d.total(rows) == 0 {
			continue
		}
		rows.Peril = against
		name := place.String()
		if place == unknown {
			name = "unknown"
		}
		insured := d.sheet.Yen(figure.Name("exposure.prefecture."+name+"."+part), d.sum(rows))
		assigned := d.rule(rules.Of("zone", place))
		zone, _ := assigned.Yen()
		if zone < 1 || zone > rules.Zones {
			zones[unknown] = append(zones[unknown], insured)
			continue
		}
		zones[zone] = append(zones[zone], figure.Call("in_zone", domain.Whole(int64(d.total(rows))), insured, assigned))
	}
	for zone := 1; zone <= rules.Zones; zone++ {
		if len(zones[zone]) > 0 {
			d.sheet.Yen(figure.Name(fmt.Sprintf("exposure.zone.%d.%s", zone, part)), figure.Sum(zones[zone]...))
		}
	}
	if len(zones[unknown]) > 0 {
		d.sheet.Yen(figure.Name("exposure.zone.unknown."+part), figure.Sum(zones[unknown]...))
	}
}
