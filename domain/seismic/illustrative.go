package seismic

import (
	"strings"

	"github.com/isewan/isewan/domain/portable"
)

// Every number in this file is illustrative: a round figure of a plausible
// size, chosen to show the method. None is calibrated or taken from a published
// hazard model, and a run that uses any of them is marked. The zones and faults
// were the default of method 1, and give under half of the national hazard.

// IllustrativeZones returns source zones that sketch Japan's seismicity.
func IllustrativeZones() []Zone {
	zone := func(id string, setting Setting, depth, a, largest float64, count int, corners ...Site) Zone {
		return Zone{
			ID: id, Outline: corners, Depth: depth, Setting: setting,
			A: a, B: 0.9, MinMagnitude: 5.5, MaxMagnitude: largest, Count: count,
		}
	}
	return []Zone{
		zone("hokkaido", Crustal, 12, 4.1, 7.3, 450,
			Site{41.4, 139.9}, Site{45.5, 141.4}, Site{44.2, 145.4}, Site{43.1, 145.6}, Site{41.9, 143.2}),
		zone("tohoku", Crustal, 10, 4.7, 7.4, 800,
			Site{37, 138.2}, Site{41.4, 139.9}, Site{41.4, 141.6}, Site{39, 141.9}, Site{37, 141}),
		zone("kanto", Crustal, 12, 4.3, 7.3, 900,
			Site{34.6, 138.6}, Site{37, 138.6}, Site{37, 141}, Site{35, 140.6}),
		zone("chubu-kinki", Crustal, 12, 4.8, 7.6, 1600,
			Site{33.5, 134.6}, Site{35.8, 134.6}, Site{37.7, 137}, Site{37, 138.6}, Site{34.6, 138.6}),
		zone("chugoku-shikoku", Crustal, 12, 4.3, 7.3, 600,
			Site{32.7, 132}, Site{34.7, 131}, Site{35.8, 133}, Site{35.8, 134.6}, Site{33.3, 134.6}),
		zone("kyushu", Crustal, 10, 4.5, 7.3, 600,
			Site{31, 129.8}, Site{33.6, 129.3}, Site{34.7, 131}, Site{32.7, 132}, Site{31, 131.3}),
		zone("japan-sea-margin", Crustal, 15, 4.5, 7.8, 400,
			Site{37.8, 137.6}, Site{45.5, 139.4}, Site{45.5, 141.2}, Site{41.4, 139.8}, Site{37.8, 138.5}),
		zone("kuril-trench", Interface, 35, 5.5, 8.2, 500,
			Site{41.5, 142.2}, Site{44, 148}, Site{42.5, 149}, Site{40.3, 144.5}),
		zone("japan-trench", Interface, 35, 5.9, 8.1, 1100,
			Site{35, 140.8}, Site{39, 142}, Site{41.5, 142}, Site{40.3, 144.5}, Site{35, 142.6}),
		zone("kanto-slab", Intraslab, 60, 4.7, 7.4, 900,
			Site{34.8, 139.2}, Site{36.6, 139.4}, Site{36.8, 141}, Site{34.8, 140.8}),
		zone("pacific-slab", Intraslab, 80, 4.9, 7.8, 500,
			Site{37, 140.4}, Site{42.6, 140.8}, Site{44.2, 145.8}, Site{43, 146}, Site{41.4, 142.2}, Site{37, 141.6}),
		zone("izu-islands", Crustal, 15, 5.0, 7.2, 250,
			Site{32, 138.9}, Site{34.6, 138.8}, Site{34.8, 141.4}, Site{32, 141.8}),
		zone("nankai-margin", Interface, 25, 4.4, 7.5, 400,
			Site{32.2, 132.8}, Site{33.4, 134.6}, Site{34.6, 138.6}, Site{33.4, 138.6}, Site{31.2, 133.4}),
		zone("inland-sea-slab", Intraslab, 50, 4.2, 7.4, 250,
			Site{32.8, 131.4}, Site{34.3, 131.6}, Site{34.3, 133.2}, Site{32.8, 132.8}),
		zone("hyuganada", Interface, 30, 4.9, 7.7, 330,
			Site{30.4, 131}, Site{32.8, 131.8}, Site{32.4, 132.8}, Site{30.2, 132.4}),
		zone("ryukyu", Interface, 35, 5.3, 8.0, 400,
			Site{24.8, 123}, Site{26.8, 127}, Site{30.4, 130}, Site{30, 131.8}, Site{25.4, 128.8}, Site{23.4, 123.4}),
	}
}

// IllustrativeFaults returns characteristic earthquakes on fault planes, the
// repeat of Kanto 1923 among them. Their intervals avoid the standard return
// periods, so that no reported point sits on the edge of a step in the curve.
func IllustrativeFaults() []Scenario {
	fault := func(id string, setting Setting, magnitude, interval float64, centre Site, depth float64, plane Plane) Scenario {
		return Scenario{
			ID: id, Site: centre, Depth: depth, Magnitude: magnitude, Rate: portable.Round10(1 / interval), Setting: setting, Plane: plane,
		}
	}
	return []Scenario{
		fault(Kanto, Interface, 7.9, 220, Site{35.25, 139.55}, 17, Plane{290, 25, 130, 70}),
		fault("sagami-trough", Interface, 8.3, 2300, Site{35.05, 139.95}, 18, Plane{295, 20, 200, 90}),
		fault("tokai", Interface, 8.0, 430, Site{34.7, 138.1}, 17, Plane{205, 20, 110, 70}),
		fault("tonankai", Interface, 8.1, 270, Site{33.9, 136.9}, 18, Plane{235, 15, 180, 100}),
		fault("nankai", Interface, 8.4, 290, Site{33.1, 134.4}, 18, Plane{248, 12, 280, 120}),
		fault("nankai-whole-trough", Interface, 8.9, 560, Site{33.45, 135.5}, 20, Plane{245, 12, 620, 140}),
		fault("tohoku-whole-trench", Interface, 9.0, 620, Site{38.1, 142.6}, 25, Plane{195, 12, 480, 190}),
		fault("miyagi-offshore", Interface, 7.5, 38, Site{38.3, 142.1}, 38, Plane{195, 20, 50, 70}),
		fault("sanriku-north", Interface, 8.0, 97, Site{40.7, 142.9}, 28, Plane{180, 18, 160, 100}),
		fault("tokachi-offshore", Interface, 8.1, 80, Site{42.0, 144.1}, 28, Plane{232, 18, 130, 110}),
		fault("nemuro-offshore", Interface, 7.9, 80, Site{42.8, 146.0}, 28, Plane{235, 20, 110, 90}),
		fault("ishikari-lowland", Crustal, 7.5, 5000, Site{43.05, 141.85}, 11, Plane{0, 45, 60, 24}),
		fault("tachikawa", Crustal, 7.2, 10000, Site{35.75, 139.35}, 10, Plane{315, 90, 34, 16}),
		fault("itoigawa-shizuoka", Crustal, 7.6, 1100, Site{36.15, 138.0}, 10, Plane{340, 70, 80, 18}),
		fault("yoro-kuwana", Crustal, 7.5, 1900, Site{35.15, 136.55}, 10, Plane{170, 45, 58, 22}),
		fault("biwako-west", Crustal, 7.5, 4000, Site{35.25, 135.92}, 10, Plane{195, 45, 56, 22}),
		fault("uemachi", Crustal, 7.3, 8000, Site{34.63, 135.53}, 10, Plane{10, 70, 42, 16}),
		fault("median-tectonic-line", Crustal, 7.8, 1300, Site{34.0, 133.7}, 10, Plane{255, 90, 130, 16}),
		fault("kego", Crustal, 7.0, 4000, Site{33.52, 130.47}, 9, Plane{315, 90, 28, 14}),
		fault("hinagu", Crustal, 7.3, 4000, Site{32.5, 130.63}, 10, Plane{215, 70, 42, 16}),
	}
}

// illustrativeSoils gives, in the order of the vocabulary, each soil's
// amplification and the median surface motion at which it liquefies, if it can.
var illustrativeSoils = [...]struct{ amplification, liquefies float64 }{
	{0.8, 0}, {0.9, 0}, {0.95, 0}, {1, 0}, {1.05, 0}, {1.15, 0}, {1.2, 2000}, {1.3, 1500},
	{1.3, 1300}, {1.35, 1200}, {1.45, 1000}, {1.55, 1100}, {1.6, 900}, {1.6, 750}, {1.65, 750}, {1.7, 600},
}

// IllustrativeTrees returns event trees for 192 categories: plants and three
// structures of building, on 16 soils, with three fire hazards.
func IllustrativeTrees() (trees []Tree) {
	groups := [...]struct {
		structure, use string
		shaking        [4]float64 // slight, moderate, severe, collapse
		settles, burns float64
	}{
		{"", "plant", [4]float64{550, 1000, 1600, 2400}, 0.15, 3600}, // first, so that it wins over the structure
		{"wood", "", [4]float64{550, 950, 1400, 2000}, 0.12, 3000},
		{"steel", "", [4]float64{650, 1200, 1900, 2800}, 0.08, 4800},
		{"concrete", "", [4]float64{750, 1400, 2200, 3200}, 0.05, 6000},
	}
	fires := [...]struct {
		hazard string
		factor float64
	}{{"dangerous", 0.6}, {"normal", 1}, {"none", 0}}
	for _, g := range groups {
		for i, soil := range illustrativeSoils {
			for _, fire := range fires {
				tree := Tree{Category: Category{g.structure, g.use, strings.Fields(vocabulary[Soil][i])[0], fire.hazard}}
				if soil.liquefies > 0 {
					tree.States = append(tree.States, Fragility{Liquefaction, soil.liquefies, 0.4, soil.amplification, g.settles})
				}
				for state, lossRatio := range [...]float64{0.03, 0.15, 0.5, 1} {
					tree.States = append(tree.States, Fragility{Shaking, g.shaking[state], 0.4, soil.amplification, lossRatio})
				}
				if fire.factor > 0 {
					tree.States = append(tree.States, Fragility{Fire, round(g.burns*fire.factor, 1), 0.55, soil.amplification, 1})
				}
				trees = append(trees, tree)
			}
		}
	}
	return trees
}
