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

	classLayout    = onlyLayout(class, required("k0"), required("sigma", "σ"), required("spread", "延焼係数"), status)
	washoutLayout  = onlyLayout(magnitude, required("distance", "距離"), required("share", "流失率"), status)
	districtLayout = onlyLayout(required("district", "地区 地域 都道府県 prefecture location"), ifGiven(latitude), ifGiven(longitude),
		optional("density", "建物密度"), optional("coastal", "沿岸割合"), ifGiven(class),
		optional("sum_insured", "保険金額"), optional("effective", "基準日 発効日"), status)
	sourceLayout = onlyLayout(required("source", "震源 断層"), latitude, longitude, magnitude, required("interval", "平均活動間隔 平均発生間隔"),
		required("elapsed", "経過年数"), optional("law", "分布"), optional("aperiodicity", "ばらつき"))
	industrialLayout = onlyLayout(optional("risk", "物件"), required("intensity", "震度"), required("frequency", "頻度 発生頻度"),
		required("collapse", "倒壊損害率"), optional("neighbour", "隣接倒壊損害率 neighbor"),
		optional("fire_within", "自火頻度"), optional("fire_within_loss", "自火損害率"),
		optional("fire_premises", "構内延焼頻度"), optional("fire_premises_loss", "構内延焼損害率"),
		optional("fire_outside", "構外延焼頻度"), optional("fire_outside_loss", "構外延焼損害率"))

	laws = table.Names(map[rating.Law]string{
		rating.BrownianPassage: "bpt BPT分布",
		rating.Lognormal:       "lognormal 対数正規 対数正規分布",
		rating.Poisson:         "poisson ポアソン ポアソン過程",
	})
)

func siteOf(r *rows) seismic.Site {
	return seismic.Site{Latitude: r.float("latitude"), Longitude: r.float("longitude")}
}

// Classes reads construction classes, and reports whether any is marked illustrative.
func (f *Files) Classes(ctx context.Context, file table.File) (classes []rating.Class, marked bool, err error) {
	return readList(ctx, f, file, 100, classLayout, (*rating.Class).Check, func(r *rows) rating.Class {
		name := seismic.Structure.Name(r.Field("class").Text())
		c := rating.Class{Name: name, K0: r.float("k0"), Sigma: r.float("sigma"), Spread: r.float("spread")}
		r.unique("class", name)
		return c
	})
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
	return readList(ctx, f, file, 100, washoutLayout, (*rating.Washout).Check, func(r *rows) rating.Washout {
		return rating.Washout{Magnitude: r.float("magnitude"), Distance: r.float("distance"), Share: r.float("share")}
	})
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
	_, err = f.read(ctx, file, 200_000, districtLayout, func(r *rows) (row, end func()) {
		districts := map[string]rating.District{}
		return func() {
			h := rating.Holding{District: readDistrict(r), SumInsured: r.Field("sum_insured").Yen(), From: r.Field("effective").Date()}
			if first, seen := districts[h.Name]; seen && first != h.District && r.OK() {
				r.Field("district").Refuse("rating.district_differs")
			} else if r.accept(h.Check()) {
				districts[h.Name] = h.District
			}
			if h.SumInsured < 0 {
				r.Field("sum_insured").Refuse("rating.negative_sum")
			}
			for _, h.Class = range readClasses(r, classes, h.SumInsured != 0) {
				r.unique("district", h.Name+"\x00"+h.Class.Name+"\x00"+h.From.String())
				if r.OK() {
					holdings = append(holdings, h)
				}
			}
		}, nil
	})
	return holdings, err
}

func readDistrict(r *rows) rating.District {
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
	d.Density = r.floatOr("density", d.Density)
	d.Coastal = r.floatOr("coastal", d.Coastal)
	return d
}

func readClasses(r *rows, classes []rating.Class, insured bool) []rating.Class {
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
	sources, _, err = readList(ctx, f, file, 1000, sourceLayout, (*rating.Source).Check, func(r *rows) rating.Source {
		s := rating.Source{
			Name: r.Field("source").ID(), Site: siteOf(r), Magnitude: r.float("magnitude"),
			Law:      cmp.Or(laws.Read(r.Field("law")), rating.BrownianPassage),
			Interval: r.float("interval"), Aperiodicity: r.float("aperiodicity"), Elapsed: r.float("elapsed"),
		}
		if spread := r.Field("aperiodicity"); spread.Blank() && s.Law != rating.Poisson {
			spread.Refuse("rating.aperiodicity_needed")
		}
		r.unique("source", s.Name)
		return s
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
	_, err = f.read(ctx, file, 20_000, industrialLayout, func(r *rows) (row, end func()) {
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
				Frequency: frequency(r.Field("frequency")), Collapse: r.float("collapse"), Neighbour: r.float("neighbour"),
				Within: fire("fire_within"), Premises: fire("fire_premises"), Outside: fire("fire_outside"),
			}
			r.unique("intensity", name+"\x00"+r.Field("intensity").Text())
			if !r.accept(shock.Check()) {
				return
			}
			i := slices.IndexFunc(risks, func(risk IndustrialRisk) bool { return risk.Name == name })
			if i < 0 {
				i = len(risks)
				risks = append(risks, IndustrialRisk{Name: name})
			}
			risks[i].Shocks = append(risks[i].Shocks, shock)
		}, nil
	})
	return risks, err
}
