package intake

import (
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
)

func init() {
	kinds[event.Reinsurers] = kind{formats: []format{{reinsurerLayout, readReinsurers}}, check: checkReinsurers}
}

var reinsurerLayout = table.Layout{Name: "reinsurers", Columns: []table.Column{
	required("treaty", "特約名 特約 特約番号 treaty_id treaty_name | 再保険特約 特約名称"),
	required("reinsurer", "再保険者 再保険会社 出再先 reinsurer_name | 受再者"),
	required("share", "引受割合 シェア 割合 | 参加割合 引受シェア"),
	optional("rating", "格付 格付け credit_rating | 信用格付"),
	optional("inception", "始期 始期日 inception_date | 特約始期"),
}}

func readReinsurers(in *reading) {
	f := in.Field
	for in.Next() {
		row := &event.Participation{
			Origin: in.origin(), Treaty: f("treaty").ID(), Inception: date(f("inception")),
			Reinsurer: f("reinsurer").ID(), Share: f("share").Ratio(), Rating: creditRating(f("rating")),
		}
		if row.Reinsurer == reinsurance.Unnamed {
			f("reinsurer").Refuse("input_reinsurers.name_kept")
		}
		// Two equal rows may be two lines of one reinsurer, which would be counted once.
		if earlier, twice := in.slots[row.Slot()]; twice && in.OK() {
			in.Refuse("input_reinsurers.twice", domain.Number("other", earlier.RowNumber()))
		}
		in.set(row)
	}
}

var ratingSpellings = strings.NewReplacer("−", "-", "–", "-", "‐", "-", " ", "", "無格付", "NR", "格付なし", "NR")

func creditRating(f *table.Field) event.CreditRating {
	if f.Blank() {
		return ""
	}
	rating, known := event.ParseCreditRating(ratingSpellings.Replace(width.Fold.String(f.Text())))
	if !known {
		f.Refuse("input_reinsurers.bad_rating")
	}
	return rating
}

// checkReinsurers refuses shares that would exceed the whole, and says where the new rows stand beside earlier ones.
func checkReinsurers(a *Addition) error {
	rows, places, err := afterAdding[event.Participation](a)
	panels := reinsurance.Panels{}
	for _, row := range rows {
		panels.Add(reinsurance.Member{Participation: row})
	}
	for _, row := range rows {
		key := reinsurance.PanelKey{Treaty: row.Treaty, Inception: row.Inception}
		place, isNew := places[row]
		panel := panels[key]
		if !isNew || panel == nil {
			continue
		}
		delete(panels, key)
		var shares []string
		for _, m := range panel.Members {
			shares = append(shares, m.Reinsurer+" "+m.Share.Percent())
		}
		isEarlier := func(m reinsurance.Member) bool {
			_, added := places[m.Participation]
			return !added
		}
		args := []domain.Arg{domain.Text("id", row.Term()), domain.Text("shares", strings.Join(shares, ", "))}
		if panel.Placed() > 0 {
			a.Faults = append(a.Faults, domain.Say("input_reinsurers.over_whole", args...).At(place))
		} else if slices.ContainsFunc(panel.Members, isEarlier) {
			a.Warnings = append(a.Warnings, domain.Say("input_reinsurers.earlier_stand", args...).At(place))
		}
	}
	return err
}
