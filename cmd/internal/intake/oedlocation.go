package intake

import (
	"math/big"
	"slices"
	"strings"
	"unique"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/internal/lazy"
)

// maxOEDLocations bounds an OED file, which is held in memory because a
// location's rows may lie anywhere in it.
const maxOEDLocations = 5_000_000

var oedLocationLayout = table.Layout{Name: "oed-locations", Extra: true, Quiet: true, Columns: oedColumns(
	"PortNumber AccNumber LocNumber", `
	LocCurrency
	LocPerilsCovered LocPeril
	BuildingTIV OtherTIV ContentsTIV BITIV
	CountryCode AreaCode Latitude Longitude
	ConstructionCode OccupancyCode YearBuilt LocInceptionDate LocExpiryDate
	LocDed6All LocDedType6All LocDedCode6All
	LocLimit6All LocLimitType6All LocLimitCode6All
	LocParticipation LocGroup ReinsTag`,
)}

// oedTerm matches the other columns that change what a location is paid.
var oedTerm = lazy.Regexp(`(?i)^(Loc(Min|Max)?(Ded|Limit)\d|CondTag|CondNumber|BIWaitingPeriod)`)

// oedKey is the policy, made of PortNumber and AccNumber, and the LocNumber.
type oedKey struct{ policy, location string }

type oedLocation struct {
	oedKey
	row                      int32
	inception, expiry        domain.Date
	latitude, longitude      event.Degrees
	perils                   oedPeril
	prefecture               domain.Prefecture
	quakeTerms               bool // whether the deductible and limit are those for earthquake
	value, deductible, limit domain.Yen
	participation            domain.Ratio
	built                    int32
	class                    unique.Handle[[2]string] // structure and use
	tags                     unique.Handle[event.Tags]
}

func readOEDLocations(in *reading) {
	fields := newOEDLocationFields(in)
	if in.options.Effective == 0 || in.options.Line == 0 {
		in.RefuseRow(0, "intake.oed_needs_options")
	}
	if !slices.ContainsFunc(fields.values[:], (*table.Field).Present) {
		in.RefuseRow(0, "intake.oed_no_value")
	}
	if !fields.currency.Present() {
		in.Warn("intake.oed_no_currency")
	}
	var locations []*oedLocation
	index := map[oedKey]*oedLocation{}
	for in.Next() {
		l := fields.read(in)
		switch earlier := index[l.oedKey]; {
		case !in.OK():
		case earlier != nil:
			earlier.merge(l, in)
		case len(locations) == maxOEDLocations:
			in.tooMany(maxOEDLocations)
			return
		default:
			locations = append(locations, l)
			index[l.oedKey] = l
		}
	}
	in.subtotalByLine()
	var current *oedLocation
	if joint := in.options.joint; joint != nil {
		in.send = func(event.Row) error { return joint.holdLocation(current, in.options) }
	}
	var e event.Exposure
	outside := 0
	for _, l := range locations {
		if l.perils == 0 {
			outside++
			continue
		}
		current, e = l, l.exposure(in.options)
		in.count(int(e.Line), e.SumInsured, fields.values[0])
		in.blank |= event.AllColumns &^ e.Given() // an OED file states the whole of each location
		in.emit(&e)
	}
	if outside > 0 {
		in.Warn("intake.oed_other_perils", domain.Count("count", outside))
	}
}

// merge adds a location's row for another peril. The books hold one set of
// terms, and only the seismic model uses them, so those for earthquake win.
func (l *oedLocation) merge(again *oedLocation, in *reading) {
	if again.value != l.value {
		in.Refuse("intake.oed_two_values", domain.Number("other", int(l.row)))
	}
	in.Warn("intake.oed_repeated")
	if again.deductible != l.deductible || again.limit != l.limit {
		in.Warn("intake.oed_terms_by_peril")
	}
	if again.quakeTerms && !l.quakeTerms {
		l.deductible = again.deductible
		l.limit = again.limit
		l.participation = again.participation
		l.quakeTerms = true
	}
	l.perils |= again.perils
}

func (l *oedLocation) exposure(options Options) event.Exposure {
	e := event.Exposure{
		Origin: event.Origin{Row: int(l.row)}, Effective: options.Effective, Policy: l.policy, Location: l.location,
		Line: options.Line, Perils: inBooks(l.perils), Prefecture: l.prefecture, SumInsured: l.value,
		Inception: l.inception, Expiry: l.expiry,
		Risk: event.Risk{Latitude: l.latitude, Longitude: l.longitude, Structure: l.class.Value()[0], Use: l.class.Value()[1]},
	}
	e.Participation, e.YearBuilt = l.participation, l.built
	if l.quakeTerms || l.perils&oedQuake == 0 {
		e.Deductible, e.Limit = l.deductible, l.limit
	}
	return e
}

type oedLocationFields struct {
	port, account, location, currency, covered, peril *table.Field
	country, area, latitude, longitude                *table.Field
	construction, occupancy, inception, expiry        *table.Field
	participation, group, tag, built                  *table.Field
	values                                            [4]*table.Field // building, other, contents, interruption
	deductible, limit                                 oedTermFields
	otherTerms                                        []*table.Field
}

type oedTermFields struct{ amount, basis, code *table.Field }

func newOEDLocationFields(in *reading) *oedLocationFields {
	f := in.Field
	return &oedLocationFields{
		port: f("PortNumber"), account: f("AccNumber"), location: f("LocNumber"), currency: f("LocCurrency"),
		covered: f("LocPerilsCovered"), peril: f("LocPeril"),
		country: f("CountryCode"), area: f("AreaCode"), latitude: f("Latitude"), longitude: f("Longitude"),
		construction: f("ConstructionCode"), occupancy: f("OccupancyCode"),
		inception: f("LocInceptionDate"), expiry: f("LocExpiryDate"), participation: f("LocParticipation"),
		group: f("LocGroup"), tag: f("ReinsTag"), built: f("YearBuilt"),
		values:     [...]*table.Field{f("BuildingTIV"), f("OtherTIV"), f("ContentsTIV"), f("BITIV")},
		deductible: oedTermFields{f("LocDed6All"), f("LocDedType6All"), f("LocDedCode6All")},
		limit:      oedTermFields{f("LocLimit6All"), f("LocLimitType6All"), f("LocLimitCode6All")},
		otherTerms: slices.DeleteFunc(in.Extra(), func(f *table.Field) bool { return !oedTerm().MatchString(f.Header()) }),
	}
}

func (f *oedLocationFields) read(in *reading) *oedLocation {
	l := &oedLocation{
		oedKey: oedKey{event.OEDPolicy(f.port.ID(), f.account.ID()), strings.Clone(f.location.ID())},
		row:    int32(in.Row()), inception: date(f.inception), expiry: f.expiry.Date(), perils: readOEDPerils(f.covered),
	}
	l.latitude, l.longitude = position(f.latitude, f.longitude)
	// A file that names no country is taken to be of Japan, if it is in yen.
	inJapan := strings.EqualFold(f.country.Text(), "JP") ||
		!f.country.Present() && (!f.currency.Present() || strings.EqualFold(f.currency.Text(), "JPY"))
	if inJapan {
		l.prefecture = oedPrefecture(f.area)
	}
	if l.expiry != 0 && l.expiry < max(l.inception, earliest) {
		f.expiry.Refuse("intake.ends_first")
	}

	rate := exchange{domain.Whole(1)}
	if f.currency.Blank() && (f.currency.Present() || !inJapan || len(in.options.FX) > 0) {
		f.currency.Refuse("intake.oed_currency")
	} else if f.currency.Present() {
		rate = in.exchangeFor(f.currency)
	}
	var values [4]domain.Yen
	for i, value := range f.values {
		values[i] = rate.yen(value)
		l.value += values[i]
		if l.value > domain.MaxAmount {
			value.Refuse("table.amount_too_large")
		}
	}
	use := oedUse(f.occupancy)
	if in.options.Line == domain.HouseholdQuake && l.value > 0 && values[2] == l.value {
		use = event.UseContents
	}
	l.class = unique.Make([2]string{oedStructure(f.construction), use})

	l.tags = unique.Make(event.Tags("").
		With("CountryCode", strings.ToUpper(f.country.Text())).With("LocGroup", f.group.Text()).With("ReinsTag", f.tag.Text()))

	l.quakeTerms = readOEDPerils(f.peril)&oedQuake != 0
	l.deductible, l.limit = f.deductible.read(rate, l.value), f.limit.read(rate, l.value)
	if !l.quakeTerms && l.perils&oedQuake != 0 && l.deductible+l.limit > 0 {
		in.Warn("intake.oed_terms_by_peril")
	}
	for _, term := range f.otherTerms {
		if hasTerm(term) {
			term.Warn("intake.oed_term")
		}
	}
	l.participation = oedShare(f.participation)
	l.built = yearBuilt(f.built)
	return l
}

// read returns an ordinary deductible or limit, given as an amount or as a part
// of the location's value. It names any other sort in a warning.
func (t oedTermFields) read(rate exchange, value domain.Yen) domain.Yen {
	const amount, partOfValue = 0, 2
	switch basis, code := t.basis.Int(), t.code.Int(); {
	case code == 0 && basis == amount:
		return rate.yen(t.amount)
	case code == 0 && basis == partOfValue:
		part := new(big.Rat).Mul(t.amount.Ratio().Rat(), big.NewRat(int64(value), 1))
		return domain.Yen(new(big.Int).Quo(part.Num(), part.Denom()).Int64())
	case hasTerm(t.amount):
		t.amount.Warn("intake.oed_term")
	}
	return 0
}
