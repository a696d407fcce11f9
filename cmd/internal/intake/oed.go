package intake

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// The codes in this file are those of Open Exposure Data (OED), as listed in
// github.com/OasisLMF/ODS_OpenExposureData.

// oedColumns declares the columns of an OED file, which have no other names.
func oedColumns(needed, others string) (columns []table.Column) {
	for _, name := range strings.Fields(needed) {
		columns = append(columns, required(name))
	}
	for _, name := range strings.Fields(others) {
		columns = append(columns, optional(name))
	}
	return columns
}

// oedPeril is the set of our perils that an OED code touches. It is 0 for none
// of them, unlike a PerilSet in the books.
type oedPeril = domain.PerilSet

const (
	oedWind  oedPeril = 1 << domain.WindFlood
	oedQuake oedPeril = 1 << domain.Earthquake
	oedSnow  oedPeril = 1 << domain.Snow
	oedAll            = oedWind | oedQuake | oedSnow
)

var oedPerils = table.Names(map[oedPeril]string{
	oedAll:            "AA1",
	oedQuake:          "QQ1 QEQ QFF QTS QSL QLS QLF",
	oedWind:           "WW1 WW2 WTC WEC WSS OO1 ORF OSF XX1 XSL XTD XHL",
	oedSnow:           "ZZ1 ZSN ZIC ZFZ ZST",
	oedWind | oedSnow: "XZ1",
	0:                 "BFR BB1 BBF BSK MM1 MNT MTR XLT SSD GG1 XCH CC1 CSB CPD PP1 PNF VV1 VVA VVE VVL SBU",
})

// readOEDPerils reads a list of codes. A blank stands for all.
func readOEDPerils(f *table.Field) (set oedPeril) {
	if f.Blank() {
		return oedAll
	}
	for _, perils := range oedPerils.ReadAll(f) {
		set |= perils
	}
	return set
}

// inBooks returns a set that is not empty as the books spell it.
func inBooks(set oedPeril) domain.PerilSet {
	if set == oedAll {
		return 0
	}
	return set
}

// oedAreas are Japan's AreaCodes, in the order of the JIS prefecture numbers.
var oedAreas = strings.Fields(`100 210 310 320 220 230 330 440 420 410 430 510 520 530 240 710 720 730 630 620 610 640 650 660
	830 820 840 810 850 860 910 940 920 930 950 1020 1010 1030 1040 1110 1120 1130 1140 1150 1160 1170 1200`)

func oedPrefecture(area *table.Field) domain.Prefecture {
	i := slices.Index(oedAreas, area.Text())
	if i < 0 && !area.Blank() {
		area.Refuse("intake.oed_area")
	}
	return domain.Prefecture(i + 1)
}

// oedStructure returns our structure for a ConstructionCode. Japan's fire
// classes (5251 to 5265) go by the material that is usual in each.
func oedStructure(code *table.Field) string {
	switch c := code.Int(); {
	case c == 0, c == 5000:
		return ""
	case 5050 <= c && c < 5100, c == 5253, c == 5256, c == 5259, c == 5260, c == 5264, c == 5265:
		return "wood"
	case 5150 <= c && c < 5200, c == 5251, c == 5254, c == 5257, c == 5261, c == 5262:
		return "concrete"
	case 5200 <= c && c < 5250, c == 5252, c == 5255, c == 5258, c == 5263:
		return "steel"
	}
	return code.Text()
}

// oedUse returns our use for an OccupancyCode.
func oedUse(code *table.Field) string {
	switch c := code.Int(); {
	case c == 0, c == 1000:
		return ""
	case 1050 <= c && c < 1100:
		return "residential"
	case 1100 <= c && c < 1150:
		return "commercial"
	case 1150 <= c && c < 1200:
		return "plant"
	}
	return code.Text()
}

// exchange turns the amounts of one row into yen.
type exchange struct{ rate domain.Ratio }

// exchangeFor finds the rate for the currency in f's cell.
func (in *reading) exchangeFor(f *table.Field) exchange {
	code := strings.ToUpper(f.Text())
	if code == "JPY" {
		return exchange{domain.Whole(1)}
	}
	for given, rate := range in.options.FX {
		if strings.EqualFold(given, code) && rate.Cmp(domain.Ratio{}) > 0 {
			if !in.converted {
				in.converted = true
				in.Warn("intake.converted")
			}
			return exchange{rate}
		}
	}
	f.Refuse("intake.needs_fx")
	return exchange{}
}

// yen reads and converts an amount.
func (x exchange) yen(f *table.Field) domain.Yen { return x.convert(f, f.Loss()) }

// convert takes an amount read from f to the hundredth, and cuts the result to whole yen.
func (x exchange) convert(f *table.Field, amount float64) domain.Yen {
	if amount < 0 {
		f.Refuse("intake.negative")
	}
	if amount <= 0 {
		return 0
	}
	whole, fraction := math.Modf(amount)
	num, den := x.rate.Terms()
	yen := big.NewInt(int64(whole)*100 + int64(math.Round(fraction*100)))
	yen.Mul(yen, big.NewInt(num)).Quo(yen, big.NewInt(den)).Quo(yen, big.NewInt(100))
	if !yen.IsInt64() || domain.Yen(yen.Int64()) > domain.MaxAmount {
		f.Refuse("table.amount_too_large")
		return 0
	}
	return domain.Yen(yen.Int64())
}

// isWhole reports whether a proportion is blank or 1, and so changes nothing.
func isWhole(f *table.Field) bool { return shareOrAll(f).Cmp(domain.Whole(1)) == 0 }
