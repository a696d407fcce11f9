package intake

import (
	"cmp"
	"slices"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

var retrocessionLayout = table.Layout{Name: "retrocession", Columns: []table.Column{
	required("effective", "適用日 適用開始日 基準日 効力発生日 発効日 日付 effective_date date"),
	required("basis", "基準 適用基準 方式"),
	required("from", "下限 下限額 | 下限金額"),
	required("to", "上限 上限額 | 上限金額"),
	required("insurers_share", "損保負担割合 損害保険会社負担割合 元受負担割合 元受社割合 | 損保割合 損保会社負担割合 保険会社負担割合"),
	optional("company_share", "当社割合 自社割合 当社シェア 当社負担割合 | 自社シェア 当社比率"),
}}

var retrocessionBases = table.NewVocabulary(func() map[event.RetrocessionBasis][]string {
	return map[event.RetrocessionBasis][]string{
		event.PerEvent: {"event", "1地震", "一地震", "地震", "地震ごと", "per event"},
		event.PerYear:  {"year", "年度", "年間", "年度累計", "per year", "annual"},
	}
})

func readRetrocession(in *reading) error {
	effective, basis, from, to := in.Field("effective"), in.Field("basis"), in.Field("from"), in.Field("to")
	insurers, company := in.Field("insurers_share"), in.Field("company_share")
	var layers []*event.Retrocession
	for in.Next() {
		layer := &event.Retrocession{
			Origin: in.origin(), Effective: in.effective(effective), Basis: retrocessionBases.Read(basis),
			From: size(from), To: size(to), InsurersShare: insurers.Ratio(),
		}
		if !company.Blank() {
			layer.CompanyShare = new(company.Ratio())
		}
		if layer.To <= layer.From {
			to.Refuse("intake.empty_layer")
		}
		if _, again := in.slots[layer.Slot()]; in.OK() && !again {
			layers = append(layers, layer)
		}
		if err := in.set(layer); err != nil {
			return err
		}
	}
	slices.SortFunc(layers, func(a, b *event.Retrocession) int {
		return cmp.Or(cmp.Compare(a.Effective, b.Effective), cmp.Compare(a.From, b.From))
	})
	for i := 1; i < len(layers); i++ {
		below, layer := layers[i-1], layers[i]
		switch other := domain.Number("other", below.Row); {
		case layer.Effective != below.Effective:
		case layer.Basis != below.Basis:
			in.RefuseCell(layer.Row, basis, domain.Say("intake.mixed_bases", other))
		case layer.From < below.To:
			in.RefuseCell(layer.Row, from, domain.Say("intake.layers_overlap", other))
		}
	}
	return nil
}
