package intake

import (
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// hazards is a set of what the books can tell apart among the causes of loss.
type hazards uint8

const (
	hazardWind hazards = 1 << iota
	hazardFlood
	hazardQuake
	hazardSnow
)

// naming is what one word for a peril says that a treaty covers. A word such as hail names
// only a small share of a hazard. The books cannot tell that share, so it may not stand alone.
type naming struct{ wholly, partly hazards }

var (
	narrowPerils = table.Names(map[naming]string{
		{wholly: hazardWind}:  "wind 風災 風害 windstorm 台風 typhoon",
		{wholly: hazardFlood}: "flood 水災 水害 洪水 豪雨",
		{partly: hazardWind}:  "hail 雹災 ひょう災",
		{partly: hazardFlood}: "高潮",
		{partly: hazardQuake}: "津波 噴火",
	})
	wholePerils = map[domain.Peril]hazards{
		domain.WindFlood: hazardWind | hazardFlood, domain.Earthquake: hazardQuake, domain.Snow: hazardSnow,
	}

	// The main peril of each of OED's groups, such as WTC for tropical cyclone, stands for the group.
	oedTreatyCodes = table.Names(map[naming]string{
		{wholly: hazardWind | hazardFlood | hazardQuake | hazardSnow}: "AA1",
		{wholly: hazardWind}:                     "WW1 WW2 WTC",
		{wholly: hazardFlood}:                    "OO1 ORF",
		{wholly: hazardQuake}:                    "QQ1 QEQ",
		{wholly: hazardSnow}:                     "ZZ1 ZSN",
		{wholly: hazardSnow, partly: hazardWind}: "XZ1",
		{partly: hazardWind}:                     "WEC WSS XX1 XSL XTD XHL",
		{partly: hazardFlood}:                    "OSF",
		{partly: hazardQuake}:                    "QFF QTS QSL QLS QLF",
		{partly: hazardSnow}:                     "ZIC ZFZ ZST",
	})

	// disasterParts has no typhoon, which brings both wind and flood.
	disasterParts = table.Names(map[domain.Part]string{domain.Wind: "wind 風災 風害 windstorm", domain.Flood: "flood 水災 水害 洪水 豪雨"})
)

func wordsIn(f *table.Field) []string {
	return strings.FieldsFunc(f.Text(), func(r rune) bool { return strings.ContainsRune(";,|/+\n；，、・／ 　", r) })
}

// treatyPerils reads a treaty's perils, and keeps wind and flood apart if it names only one.
func treatyPerils(f *table.Field) (domain.PerilSet, domain.Part) {
	perils := f.Perils()
	var named naming
	narrowed := false
	for _, word := range wordsIn(f) {
		says, narrow := narrowPerils.Find(word)
		if peril, known := table.Perils.Find(word); known && !narrow {
			says.wholly = wholePerils[peril]
		}
		named = naming{named.wholly | says.wholly, named.partly | says.partly}
		narrowed = narrowed || narrow
	}
	if !narrowed {
		return perils, 0
	}
	return perils, named.part(f)
}

func oedTreatyPerils(f *table.Field) (domain.PerilSet, domain.Part) {
	perils := readOEDPerils(f)
	if perils == 0 {
		f.Refuse("intake.oed_treaty_peril")
	}
	var named naming
	for _, code := range wordsIn(f) {
		says, _ := oedTreatyCodes.Find(code)
		named = naming{named.wholly | says.wholly, named.partly | says.partly}
	}
	part := named.part(f)
	if part != 0 {
		return perils, part // not blank, which would cover other causes too
	}
	return inBooks(perils), 0
}

// part returns wind or flood if only that one is covered. It refuses a hazard that is covered only in part.
func (n naming) part(f *table.Field) domain.Part {
	if n.partly&^n.wholly != 0 {
		f.Refuse("intake.treaty_peril_narrow")
	}
	switch n.wholly & (hazardWind | hazardFlood) {
	case hazardWind:
		return domain.Wind
	case hazardFlood:
		return domain.Flood
	default:
		return 0
	}
}
