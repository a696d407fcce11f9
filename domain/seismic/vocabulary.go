package seismic

import (
	"strconv"
	"strings"
	"sync"

	"golang.org/x/text/width"

	"github.com/isewan/isewan/domain"
)

// vocabulary lists each attribute's usual values: the name, then its other
// spellings. Soils also go by their place in the list, 1 to 16. Recorded runs
// are repeated through this table, so a spelling keeps its meaning for ever.
var vocabulary = [attributes][]string{
	Structure: {
		"wood wooden timber w 木造 木 木構造 非耐火 非耐火構造 h構造 ロ構造",
		"steel s steel_frame 鉄骨 鉄骨造 s造 軽量鉄骨造 重量鉄骨造 準耐火 t構造 イ構造",
		"concrete rc src reinforced_concrete steel_reinforced_concrete 鉄筋コンクリート 鉄筋コンクリート造 " +
			"鉄骨鉄筋コンクリート 鉄骨鉄筋コンクリート造 コンクリート造 rc造 src造 耐火 耐火構造 m構造",
	},
	Use: {
		"commercial office shop retail hotel 一般 一般物件 事務所 店舗 商業 商業施設",
		"residential dwelling house home apartment building 住宅 住宅物件 専用住宅 共同住宅 併用住宅 住居 建物",
		"warehouse 倉庫 倉庫物件",
		"plant factory industrial industry 工場 工場物件 プラント",
		"contents 家財",
	},
	Soil: {
		"mountain rock 山地 岩盤", "hill 丘陵", "volcanic 火山地 火山山麓地", "rock_terrace 岩石台地",
		"gravel_terrace hard firm 砂礫質台地 第1種地盤 第一種地盤 硬質", "loam_terrace ローム台地 火山灰台地", "fan 扇状地",
		"valley medium 谷底低地 谷底平野 第2種地盤 第二種地盤 普通", "dune 砂丘", "sandbar 砂州", "levee 自然堤防",
		"marsh 後背湿地", "delta soft 三角州 海岸低地 第3種地盤 第三種地盤 軟弱", "old_channel 旧河道", "polder 干拓地",
		"reclaimed fill 埋立地 埋立",
	},
	FireHazard: {
		"dangerous high 危険 高 大",
		"normal medium 普通 通常 中",
		"none no low なし 無し 無 低",
	},
}

// fallback returns the value that a blank stands for.
func (a Attribute) fallback() string {
	return [...]string{"steel", "commercial", "valley", "normal"}[a]
}

var spellings = sync.OnceValue(func() (names [attributes]map[string]string) {
	for a, entries := range vocabulary {
		names[a] = map[string]string{}
		for i, entry := range entries {
			words := strings.Fields(entry)
			if Attribute(a) == Soil {
				words = append(words, strconv.Itoa(i+1))
			}
			for _, word := range words {
				names[a][word] = words[0]
			}
		}
	}
	return names
})

// Name returns the one name of a value, however it is spelled. A value outside
// the vocabulary keeps its own, in lower case with underscores.
func (a Attribute) Name(value string) string {
	words := strings.FieldsFunc(strings.ToLower(width.Fold.String(value)), func(r rune) bool { return strings.ContainsRune(" \t-_", r) })
	folded := strings.Join(words, "_")
	if name, ok := spellings()[a][folded]; ok {
		return name
	}
	return folded
}

func (a Attribute) knows(name string) bool { return spellings()[a][name] != "" }

// ValueLabel returns the code of a value's name in each language, or "" if the
// name is outside the vocabulary.
func (a Attribute) ValueLabel(name string) domain.Code {
	if !a.knows(name) {
		return ""
	}
	return domain.Code("seismic." + a.String() + "." + name)
}
