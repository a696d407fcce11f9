package quake

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/rating"
	"github.com/isewan/isewan/domain/seismic"
)

var (
	class = required("class", "構造 構造級別 structure")

	classLayout    = one(class, required("k0"), required("sigma", "σ"), required("spread", "延焼係数"), status)
	washoutLayout  = one(magnitude, required("distance", "距離"), required("share", "流失率"), status)
	districtLayout = one(required("district", "地区 地域 都道府県 prefecture location"), ifGiven(latitude), ifGiven(longitude),
		optional("density", "建物密度"), optional("coastal", "沿岸割合"), ifGiven(class), optional("sum_insured", "保険金額"), optional("effective", "基準日 発効日"), status)
	sourceLayout = one(required("source", "震源 断層"), latitude, longitude, magnitude, required("interval", "平均活動間隔 平均発生間隔"),
		required("elapsed", "経過年数"), optional("law", "分布"), optional("aperiodicity", "ばらつき"))
	industrialLayout = one(optional("risk", "物件"), required("intensity", "震度"), required("frequency", "頻度 発生頻度"),
		required("collapse", "倒壊損害率"), optional("neighbour", "隣接倒壊損害率 neighbor"),
		optional("fire_within", "自火頻度"), optional("fire_within_loss", "自火損害率"),
		optional("fire_premises", "構内延焼頻度"), optional("fire_premises_loss", "構内延焼損害率"),
		optional("fire_outside", "構外延焼頻度"), optional("fire_outside_loss", "構外延焼損害率"))

	laws = table.Names(map[rating.Law][]string{
		rating.BrownianPassage: {"bpt", "BPT分布"},
		rating.Lognormal:       {"lognormal", "対数正規", "対数正規分布"},
		rating.Poisson:         {"poisson", "ポアソン", "ポアソン過程"},
	})
)

func siteOf(r *table.Reader) seismic.Site {
	return seismic.Site{Latitude: r.Field("latitude").Float(), Longitude: r.Field("longitude").Float()}
}

// Classes reads construction classes, and reports whether any is marked illustrative.
func (f *Files) Classes(ctx context.Context, file table.File) (classes []rating.Class, marked bool, err error) {
	marked, err = f.read(ctx, file, 100, classLayout, func(r *table.Reader) (row, end func()) {
		names := unique{}
		return func() {
			c := rating.Class{Name: seismic.Structure.Name(r.Field("class").Text()), K0: r.Field("k0").Float(), Sigma: r.Field("sigma").Float(), Spread: r.Field("spread").Float()}
			if names.add(r, r.Field("class"), c.Name); accept(r, c.Check()) {
				classes = append(classes, c)
			}
		}, nil
	})
	return classes, marked, err
}

// WriteClasses returns built-in classes as Classes reads them.
func WriteClasses(classes []rating.Class) []byte {
	out := newSheet("class k0 sigma spread")
	for _, c := range classes {
		out.add([]string{c.Name}, c.K0, c.Sigma, c.Spread)
	}
	return out.bytes()
}

// Washouts reads the shares washed away, and reports whether any is marked illustrative.
func (f *Files) Washouts(ctx context.Context, file table.File) (washouts []rating.Washout, marked bool, err error) {
	marked, err = f.read(ctx, file, 100, washoutLayout, func(r *table.Reader) (row, end func()) {
		return func() {
			w := rating.Washout{Magnitude: r.Field("magnitude").Float(), Distance: r.Field("distance").Float(), Share: r.Field("share").Float()}
			if accept(r, w.Check()) {
				washouts = append(washouts, w)
			}
		}, nil
	})
	return washouts, marked, err
}

// WriteWashouts returns built-in washouts as Washouts reads them.
func WriteWashouts(washouts []rating.Washout) []byte {
	out := newSheet("magnitude distance share")
	for _, w := range washouts {
		out.add(nil, w.Magnitude, w.Distance, w.Share)
	}
	return out.bytes()
}

// Districts reads the places to rate. A row without a class stands for every
// class, and one named after a prefecture needs no coordinates.
func (f *Files) Districts(ctx context.Context, file table.File, classes []rating.Class) (holdings []rating.Holding, err error) {
	_, err = f.read(ctx, file, 200_000, districtLayout, func(r *table.Reader) (row, end func()) {
		rows, districts := unique{}, map[string]rating.District{}
		return func() {
			h := rating.Holding{District: readDistrict(r), SumInsured: r.Field("sum_insured").Yen(), From: r.Field("effective").Date()}
			if first, seen := districts[h.Name]; seen && first != h.District && r.OK() {
				r.Field("district").Refuse("rating.district_differs")
			} else if accept(r, h.Check()) {
				districts[h.Name] = h.District
			}
			if h.SumInsured < 0 {
				r.Field("sum_insured").Refuse("rating.negative_sum")
			}
			for _, h.Class = range readClasses(r, classes, h.SumInsured != 0) {
				if rows.add(r, r.Field("district"), h.Name+"\x00"+h.Class.Name+"\x00"+h.From.String()); r.OK() {
					holdings = append(holdings, h)
				}
			}
		}, nil
	})
	return holdings, err
}

func readDistrict(r *table.Reader) rating.District {
	d := rating.District{Name: strings.Clone(r.Field("district").ID()), Density: 1, Coastal: 1}
	prefecture, named := table.Prefectures.Find(d.Name)
	switch lat, lon := r.Field("latitude").Blank(), r.Field("longitude").Blank(); {
	case !lat && !lon:
		d.Site = siteOf(r)
	case lat && lon && named:
		d = rating.PrefectureDistrict(prefecture)
	default:
		r.Field("district").Refuse("rating.district_unplaced")
	}
	d.Density, d.Coastal = floatOr(r.Field("density"), d.Density), floatOr(r.Field("coastal"), d.Coastal)
	return d
}

func readClasses(r *table.Reader, classes []rating.Class, insured bool) []rating.Class {
	field := r.Field("class")
	if field.Blank() && (!insured || len(classes) == 1) {
		return classes
	}
	if field.Blank() {
		field.Refuse("rating.class_needed", rating.ClassNames(classes))
		return nil
	}
	if c, ok := rating.FindClass(classes, field.Text()); ok {
		return []rating.Class{c}
	}
	field.Refuse("rating.unknown_class", rating.ClassNames(classes))
	return nil
}

// WriteDistricts returns built-in districts as Districts reads them.
func WriteDistricts(districts []rating.District) []byte {
	out := newSheet("district latitude longitude density coastal class sum_insured effective")
	for _, d := range districts {
		out.add([]string{d.Name}, d.Latitude, d.Longitude, d.Density, d.Coastal)
	}
	return out.bytes()
}

// Renewals reads the sources for the term and whole-life rates.
func (f *Files) Renewals(ctx context.Context, file table.File) (sources []rating.Source, err error) {
	_, err = f.read(ctx, file, 1000, sourceLayout, func(r *table.Reader) (row, end func()) {
		names := unique{}
		return func() {
			s := rating.Source{
				Name: r.Field("source").ID(), Site: siteOf(r), Magnitude: r.Field("magnitude").Float(), Law: cmp.Or(laws.Read(r.Field("law")), rating.BrownianPassage),
				Interval: r.Field("interval").Float(), Aperiodicity: r.Field("aperiodicity").Float(), Elapsed: r.Field("elapsed").Float(),
			}
			if spread := r.Field("aperiodicity"); spread.Blank() && s.Law != rating.Poisson {
				spread.Refuse("rating.aperiodicity_needed")
			}
			if names.add(r, r.Field("source"), s.Name); accept(r, s.Check()) {
				sources = append(sources, s)
			}
		}, nil
	})
	return sources, err
}

// IndustrialRisk is what each intensity does to one plant.
type IndustrialRisk struct {
	Name   string
	Shocks []rating.Shock
}

// Industrial reads industrial risks, an intensity to a row.
func (f *Files) Industrial(ctx context.Context, file table.File) (risks []IndustrialRisk, err error) {
	_, err = f.read(ctx, file, 20_000, industrialLayout, func(r *table.Reader) (row, end func()) {
		rows := unique{}
		fire := func(column string) rating.Fire {
			chance, loss := r.Field(column), r.Field(column+"_loss")
			found := rating.Fire{Chance: chance.Float(), LossRatio: loss.Float()}
			if chance.Blank() && found.LossRatio != 0 || loss.Blank() && found.Chance != 0 {
				r.Refuse("rating.part_of_fire", domain.Text("column", column))
			}
			return found
		}
		return func() {
			name := r.Field("risk").Text()
			shock := rating.Shock{
				Frequency: frequency(r.Field("frequency")), Collapse: r.Field("collapse").Float(), Neighbour: r.Field("neighbour").Float(),
				Within: fire("fire_within"), Premises: fire("fire_premises"), Outside: fire("fire_outside"),
			}
			if rows.add(r, r.Field("intensity"), name+"\x00"+r.Field("intensity").Text()); !accept(r, shock.Check()) {
				return
			}
			i := slices.IndexFunc(risks, func(risk IndustrialRisk) bool { return risk.Name == name })
			if i < 0 {
				i, risks = len(risks), append(risks, IndustrialRisk{Name: name})
			}
			risks[i].Shocks = append(risks[i].Shocks, shock)
		}, nil
	})
	return risks, err
}
