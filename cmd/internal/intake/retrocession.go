package intake

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/burden"
	"github.com/isewan/isewan/domain/event"
)

func init() {
	kinds[event.Retrocessions] = kind{formats: []format{{retrocessionLayout, readRetrocession}}, check: checkRetrocession}
}

var retrocessionLayout = table.Layout{Name: "retrocession", Columns: []table.Column{
	required("effective", "適用日 適用開始日 基準日 効力発生日 発効日 日付 effective_date date"),
	required("basis", "基準 適用基準 方式"),
	required("from", "下限 下限額 | 下限金額").InYen(),
	required("to", "上限 上限額 | 上限金額").InYen(),
	required("insurers_share", "損保負担割合 損害保険会社負担割合 元受負担割合 元受社割合 | 損保割合 損保会社負担割合 保険会社負担割合"),
	optional("company_share", "当社割合 自社割合 当社シェア 当社負担割合 | 自社シェア 当社比率"),
}}

var retrocessionBases = table.Names(map[event.RetrocessionBasis]string{
	event.PerEvent: "event 1地震 一地震 地震 地震ごと per_event",
	event.PerYear:  "year 年度 年間 年度累計 per_year annual",
})

func readRetrocession(in *reading) {
	f := in.Field
	for in.Next() {
		layer := &event.Retrocession{
			Origin: in.origin(), Effective: in.effective(f("effective")), Basis: retrocessionBases.Read(f("basis")),
			From: nonNegative(f("from")), To: nonNegative(f("to")), InsurersShare: f("insurers_share").Ratio(),
		}
		if !f("company_share").Blank() {
			layer.CompanyShare = new(f("company_share").Ratio())
		}
		if layer.To <= layer.From {
			f("to").Refuse("intake.empty_layer")
		}
		in.set(layer)
	}
	layers := soundRows[*event.Retrocession](in)
	slices.SortFunc(layers, func(a, b *event.Retrocession) int {
		return cmp.Or(cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.From, b.From))
	})
	for i := 1; i < len(layers); i++ {
		below, layer := layers[i-1], layers[i]
		switch other := domain.Number("other", below.Row); {
		case layer.Effective != below.Effective:
		case layer.Basis != below.Basis:
			in.RefuseCell(layer.Row, f("basis"), domain.Say("intake.mixed_bases", other))
		case layer.From < below.To:
			in.RefuseCell(layer.Row, f("from"), domain.Say("intake.layers_overlap", other))
		}
	}
}

// checkRetrocession refuses a layer that cannot stand beside another of its date.
// A correction with a new lower bound would otherwise be added to the layer it was meant to replace.
func checkRetrocession(a *Addition) error {
	layers, places, err := afterAdding[event.Retrocession](a)
	byDate := map[domain.Date][]*event.Retrocession{}
	for _, layer := range layers {
		others := byDate[layer.Effective]
		byDate[layer.Effective] = append(others, layer)
		i := slices.IndexFunc(others, func(other *event.Retrocession) bool { return burden.Clash(layer, other) })
		if place, isNew := places[layer]; isNew && i >= 0 {
			a.Faults = append(a.Faults, domain.Say("calc.layer_clashes", domain.Value("date", layer.Effective),
				domain.Text("basis", others[i].Basis), domain.Value("from", others[i].From), domain.Value("to", others[i].To)).At(place))
		}
	}
	return err
}
