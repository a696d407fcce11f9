package losses

import (
	"cmp"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/curve"
)

// cause is what a model names in its peril column.
type cause int

// Wind and flood are named outright. The others are taken as one of those, as Japanese fire policies take them.
// OED's codes keep OED's groups, in which storm surge is wind, since treaties name those groups.
const (
	plainWind cause = iota + 1
	plainFlood
	otherWind
	otherFlood
	// stormSurge is flood, but typhoon models give it with their wind.
	stormSurge
)

var (
	causes = table.Names(map[cause]string{
		plainWind:  "wind 風災 風害",
		plainFlood: "flood 水災 水害",
		otherWind: "typhoon 台風 windstorm storm 暴風 tropical_cyclone TC TY WS hail 雹災 ひょう災 雹 tornado 竜巻 severe_thunderstorm " +
			"WW1 WW2 WTC WEC WSS XHL XTD XSL",
		otherFlood: "inland_flood river_flood flash_flood 洪水 豪雨 内水氾濫 外水氾濫 土砂災害 FL IF OO1 ORF OSF",
		stormSurge: "storm_surge surge 高潮",
	})
	// Models divide the fire line by the kind of property.
	kindsOfFire = table.Names(map[bool]string{
		true: "property residential commercial industrial 住宅物件 一般物件 工場物件 倉庫物件 住宅 工場 倉庫 家計火災 企業火災",
	})
	totalNames = table.Names(map[bool]string{true: "total totals subtotal grand_total all 合計 小計 総計 計 全体 全国 全社 全種目"})
)

// wholeParts has no hail or storm surge, since a run of those alone is not all of a part.
var wholeParts = table.Names(map[domain.Part]string{
	domain.Wind: "wind 風災 風害 windstorm typhoon 台風", domain.Flood: "flood 水災 水害 洪水 豪雨 inland_flood",
})

// PartNamed returns the part of wind and flood that a name stands for, or 0.
func PartNamed(name string) domain.Part {
	part, _ := wholeParts.Find(name)
	return part
}

func (c cause) part() domain.Part {
	switch c {
	case plainWind, otherWind:
		return domain.Wind
	case plainFlood, otherFlood, stormSurge:
		return domain.Flood
	}
	return 0
}

// division is a column that divides a table's losses. Each of its values is worked out once.
type division[T comparable] struct {
	*table.Field
	meaning func(text string) T
	known   map[string]T
	// total is a value that names a total, and other any value that does not.
	total, other string
	// named is a value that is not blank.
	named string
}

// maxValues bounds the values of a column that are remembered.
const maxValues = 10_000

func (d *division[T]) read() (value T) {
	if !d.Present() {
		return value
	}
	text := d.Text()
	value, known := d.known[text]
	if known {
		return value
	}
	text = strings.Clone(text)
	if _, isTotal := totalNames.Find(text); isTotal {
		d.total = text
		value = d.meaning("")
	} else {
		d.other, d.named = text, cmp.Or(d.named, text)
		value = d.meaning(text)
	}
	if d.total != "" && d.other != "" {
		d.Refuse("losses.total_beside_parts", domain.Text("total", d.total), domain.Text("part", d.other))
	}
	if len(d.known) < maxValues {
		d.known[text] = value
	}
	return value
}

// warnOfBlanks warns of blank cells beside named ones, as an export leaves them on the row of each event's total.
func (d *division[T]) warnOfBlanks(r *table.Reader) {
	if _, blank := d.known[""]; blank && d.named != "" {
		r.Warn("losses.blank_beside_parts", domain.Text("column", d.Header()), domain.Text("part", d.named))
	}
}

// divider finds the segment of each row.
type divider struct {
	options    Options
	summary    division[bool]
	part       division[domain.Part]
	line       division[domain.Line]
	prefecture division[domain.Prefecture]

	segments []curve.Segment
	places   map[curve.Segment]int
	// takenAs lists the values that were given a meaning, under the code that says which.
	takenAs map[domain.Code][]string
}

func newDivider(r *table.Reader, options Options) *divider {
	d := &divider{options: options, places: map[curve.Segment]int{}, takenAs: map[domain.Code][]string{}}
	d.summary = newDivision(r.Field("summary"), func(string) bool { return true })
	d.part = newDivision(r.Field("peril"), d.partOf)
	d.line = newDivision(r.Field("line"), d.lineOf)
	d.prefecture = newDivision(r.Field("prefecture"), d.prefectureOf)
	return d
}

func newDivision[T comparable](f *table.Field, meaning func(string) T) division[T] {
	return division[T]{Field: f, meaning: meaning, known: map[string]T{}}
}

// place returns where the current row's segment stands among the table's.
func (d *divider) place() int {
	d.summary.read()
	segment := curve.Segment{Part: d.options.Part, Line: d.line.read(), Prefecture: d.prefecture.read()}
	if d.part.Present() {
		segment.Part = d.part.read()
	}
	if len(d.segments) > 0 && segment == d.segments[0] {
		return 0
	}
	if _, seen := d.places[segment]; !seen {
		d.places[segment] = len(d.segments)
		d.segments = append(d.segments, segment)
	}
	return d.places[segment]
}

func (d *divider) partOf(text string) domain.Part {
	run := d.options
	named, _ := causes.Find(text)
	peril, isPeril := table.Perils.Find(text)
	part := named.part()
	if part != 0 {
		peril = domain.WindFlood
	}
	if named == stormSurge && run.Part == domain.Wind {
		part = domain.Wind
	}
	switch {
	case peril != 0 && peril != run.Peril:
		d.part.Refuse("losses.other_peril", domain.Word("peril", run.Peril.Label()))
	case run.Part != 0 && peril != 0 && part != run.Part:
		d.part.Refuse("losses.other_part", domain.Word("peril", run.Part.Label()))
	case part == 0:
		if !isPeril && text != "" {
			d.take("losses.unknown_perils", text)
		}
		return run.Part
	case named != plainWind && named != plainFlood:
		d.take(domain.Code("losses.taken_as_"+part.String()), text)
	}
	return part
}

func (d *divider) lineOf(text string) domain.Line {
	line, known := table.Lines.Find(text)
	_, isFire := kindsOfFire.Find(text)
	switch {
	case line == domain.HouseholdQuake:
		d.line.Refuse("losses.household")
	case isFire:
		d.take("losses.taken_as_fire", text)
		return domain.Fire
	case !known && text != "":
		d.take("losses.unknown_lines", text)
	}
	return line
}

func (d *divider) prefectureOf(text string) domain.Prefecture {
	prefecture, known := table.Prefectures.Find(text)
	if !known && text != "" {
		d.take("losses.unknown_prefectures", text)
	}
	return prefecture
}

// maxListed bounds the values that one warning names.
const maxListed = 10

func (d *divider) take(as domain.Code, text string) {
	if len(d.takenAs[as]) < maxListed && !slices.Contains(d.takenAs[as], text) {
		d.takenAs[as] = append(d.takenAs[as], string([]rune(text)[:min(len([]rune(text)), 40)]))
	}
}

// report says how the values were understood.
func (d *divider) report(r *table.Reader) {
	d.summary.warnOfBlanks(r)
	d.part.warnOfBlanks(r)
	d.line.warnOfBlanks(r)
	d.prefecture.warnOfBlanks(r)
	for _, code := range []domain.Code{
		"losses.taken_as_wind", "losses.taken_as_flood", "losses.taken_as_fire",
		"losses.unknown_perils", "losses.unknown_lines", "losses.unknown_prefectures",
	} {
		// One unknown code throughout is only the model's own name for what was imported.
		values := d.takenAs[code]
		if len(values) > 0 && (code != "losses.unknown_perils" || len(d.part.known) > 1) {
			r.Warn(code, domain.Text("values", strings.Join(values, ", ")))
		}
	}
}

// share is a part of an event's loss, before it is cut to whole yen.
type share struct {
	event, segment int32
	loss           float64
}

// cutToPieces appends the shares of one event, which are in order of segment. The running total
// is what is cut to whole yen, so the pieces add up to the loss of the undivided event.
func cutToPieces(pieces []curve.Piece, shares []share) []curve.Piece {
	var total float64
	var given domain.Yen
	for i, s := range shares {
		total += s.loss
		if i+1 == len(shares) || shares[i+1].segment != s.segment {
			pieces = append(pieces, curve.Piece{Segment: int(s.segment), Loss: yen(total) - given})
			given = yen(total)
		}
	}
	return pieces
}

// groupShares sorts the shares of some events, and returns those of each.
func groupShares(shares []share, events int) [][]share {
	slices.SortStableFunc(shares, func(a, b share) int {
		return cmp.Or(cmp.Compare(a.event, b.event), cmp.Compare(a.segment, b.segment))
	})
	groups := make([][]share, events)
	for len(shares) > 0 {
		n := 1
		for n < len(shares) && shares[n].event == shares[0].event {
			n++
		}
		groups[shares[0].event], shares = shares[:n], shares[n:]
	}
	return groups
}
