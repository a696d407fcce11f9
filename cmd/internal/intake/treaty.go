package intake

import (
	"regexp"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/reinsurance"
)

func init() {
	kinds[event.Treaties] = kind{
		formats: []format{{treatyLayout, readTreaties}, {oedTreatyLayout, readOEDTreaties}},
		check:   checkTreaties,
	}
}

const maxTreaties = 2000

var treatyLayout = table.Layout{Name: "treaties", Extra: true, Columns: []table.Column{
	required("treaty", "特約名 特約 特約番号 再保険契約 契約名 契約番号 treaty_id treaty_name | 再保険特約 特約名称 協約 協約名"),
	required("inception", "始期 始期日 開始日 inception_date start_date | 保険始期 契約開始日 適用開始日"),
	required("expiry", "終期 終期日 満期 満期日 終了日 expiry_date end_date | 保険終期 契約終了日 適用終了日 満了日"),
	required("kind", "種類 種別 区分 形態 再保険種類 type | 特約種類 特約種別 再保険形態"),
	optional("perils", "対象危険", strings.Replace(perilsAliases, "対象危険", "", 1)),
	optional("priority", "適用順位 優先順位 順位 inuring_priority | 優先度 順序"),
	optional("share", "出再割合 出再率 割合 シェア | 出再比率"),
	optional("attachment", "保有額 免責額 免責金額 エクセスポイント アタッチメント attachment_point retention | 自己保有額 保有 免責 発動点").InYen(),
	optional("limit", "限度額 てん補限度額 支払限度額 カバー額 | 填補限度額 責任限度額 リミット").InYen(),
	optional("reinstatements", "復元回数 復元 reinstatement | 復元数"),
}}

var treatyKinds = table.Names(map[event.TreatyKind]string{
	event.QuotaShare:  "quota_share 比例 比例再保険 クォータシェア QS",
	event.CatXL:       "cat_xl 超過損害額 超過損害額再保険 CXL ELC",
	event.AggregateXL: "aggregate_xl 年間累積超過損害額 年間累積超過損害額再保険 agg_xl AXL",
})

var unlimited = table.Names(map[bool]string{true: "unlimited 無制限"})

// termHeader matches the header of a column that would change what a treaty pays.
var termHeader = regexp.MustCompile(`(?i)deductible|franchise|limit|retention|attach|excess|aggregate|\baa[dl]\b|placed|ceded|share|` +
	`corridor|co-?insurance|participation|index|hours|\bcap\b|\blines?\b|\blob\b|territor|prefecture|` +
	`免責|限度|上限|保有|フランチャイズ|累積|割合|出再率|時間条項|種目|地域|都道府県`)

func readTreaties(in *reading) {
	f := in.Field
	terms := slices.DeleteFunc(in.Extra(), func(extra *table.Field) bool {
		return !termHeader.MatchString(strings.ReplaceAll(extra.Header(), "_", " "))
	})
	in.treaties(func() *event.Treaty {
		t := &event.Treaty{
			Origin:     in.origin(),
			Treaty:     f("treaty").ID(),
			Inception:  date(f("inception")),
			Expiry:     f("expiry").Date(),
			Kind:       treatyKinds.Read(f("kind")),
			Perils:     f("perils").Perils(),
			Priority:   smallCount(f("priority"), 1),
			Share:      shareOrAll(f("share")),
			Attachment: nonNegative(f("attachment")),
		}
		if t.Kind == event.QuotaShare && f("share").Blank() {
			f("share").Refuse("table.blank")
		}
		if !isUnlimited(f("limit")) {
			t.Limit = nonNegative(f("limit"))
			if t.Limit == 0 && t.Kind != event.QuotaShare {
				f("limit").Refuse("intake.zero_limit")
			}
		}
		if !isUnlimited(f("reinstatements")) {
			t.Reinstatements = new(smallCount(f("reinstatements"), 0))
		}
		refuseTerms(terms...)
		return t
	})
}

// treaties reads each row with read, and then checks the treaties together.
func (in *reading) treaties(read func() *event.Treaty) {
	for in.Next() {
		t := read()
		if len(in.settings) == maxTreaties {
			in.tooMany(maxTreaties)
		}
		in.set(t)
	}
	for _, problem := range reinsurance.Check(soundRows[*event.Treaty](in)) {
		in.RefuseCell(problem.Treaties[len(problem.Treaties)-1].Row, in.Field(problem.Column), problem.Message)
	}
}

func checkTreaties(a *Addition) error {
	treaties, places, err := afterAdding[event.Treaty](a)
	for _, problem := range reinsurance.Check(treaties) {
		// The last is the newest. A problem among the books' own treaties is not this import's.
		if place, isNew := places[problem.Treaties[len(problem.Treaties)-1]]; isNew {
			place.Column = problem.Column
			a.Faults = append(a.Faults, problem.Message.At(place))
		}
	}
	return err
}

func isUnlimited(f *table.Field) bool {
	_, named := unlimited.Find(f.Text())
	return named || f.Blank()
}

func shareOrAll(f *table.Field) domain.Ratio {
	if f.Blank() {
		return domain.Whole(1)
	}
	return f.Ratio()
}

func smallCount(f *table.Field, ifBlank int) int {
	if f.Blank() {
		return ifBlank
	}
	const most = 1_000_000
	n := f.Int()
	if n < 0 || n > most {
		f.Refuse("intake.bad_count", domain.Count("limit", most))
	}
	return int(n)
}

// hasTerm reports whether a cell holds anything but a blank or a zero.
func hasTerm(f *table.Field) bool { return strings.Trim(f.Text(), "0.%") != "" }

// refuseTerms refuses each of these terms that the current treaty has.
func refuseTerms(terms ...*table.Field) {
	for _, term := range terms {
		if hasTerm(term) {
			term.Refuse("intake.treaty_term")
		}
	}
}
