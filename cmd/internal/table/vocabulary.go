package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/reports/wording"
)

// Vocabulary is a closed set of values, each known by several names in any
// case, width and punctuation.
type Vocabulary[T comparable] struct {
	index func() *nameIndex[T]
	// within finds a value in a longer text, if the vocabulary has a way to.
	within func(text string) (T, bool)
	// byID finds some values without the index.
	byID func(id string) (T, bool)
}

type nameIndex[T comparable] struct {
	// values has each name both as given and folded.
	values  map[string]*entry[T]
	names   []string
	choices string
}

type entry[T comparable] struct {
	of    *Vocabulary[T]
	value T
}

// NewVocabulary returns the vocabulary that names gives, which is called on
// first use. Each value's first name is the one that messages offer.
func NewVocabulary[T comparable](names func() map[T][]string) *Vocabulary[T] {
	v := &Vocabulary[T]{byID: func(string) (none T, _ bool) { return none, false }}
	v.index = sync.OnceValue(func() *nameIndex[T] {
		index := &nameIndex[T]{values: map[string]*entry[T]{}}
		var choices []string
		for value, all := range names() {
			choices = append(choices, all[0])
			index.names = append(index.names, all[:min(len(all), 2)]...)
			for _, name := range all {
				if other, taken := index.values[fold(name)]; taken && other.value != value {
					panic("table: two values are named " + name)
				}
				for _, form := range [...]string{name, strings.ToUpper(name), fold(name)} {
					index.values[form] = &entry[T]{v, value}
				}
			}
		}
		delete(index.values, "")
		slices.Sort(choices)
		slices.Sort(index.names)
		index.choices = strings.Join(choices, ", ")
		return index
	})
	return v
}

// WithIDs spares a file that gives only ids the making of a large vocabulary's index.
func (v *Vocabulary[T]) WithIDs(find func(id string) (T, bool)) *Vocabulary[T] {
	v.byID = find
	return v
}

// Names returns the vocabulary of a fixed list. Spaces part each value's names.
func Names[T comparable](list map[T]string) *Vocabulary[T] {
	return NewVocabulary(func() map[T][]string {
		names := map[T][]string{}
		for value, all := range list {
			names[value] = strings.Fields(all)
		}
		return names
	})
}

// Find returns the value that has the name.
func (v *Vocabulary[T]) Find(name string) (value T, ok bool) {
	value, ok = v.byID(name)
	if ok {
		return value, true
	}
	values := v.index().values
	found, ok := values[name]
	// Folding drops signs, and -1 or 1.3 is no way to write a code.
	if !ok && (!strings.ContainsAny(narrow(name), "-.,/;+") || strings.ContainsFunc(name, func(r rune) bool { return r >= 'A' })) {
		found, ok = values[fold(name)]
	}
	if ok {
		return found.value, true
	} else if v.within != nil {
		return v.within(name)
	}
	return value, false
}

// Read returns the value that f's cell names.
func (v *Vocabulary[T]) Read(f *Field) (value T) {
	if last, ok := repeated[*entry[T]](f); ok && last.of == v {
		return last.value
	}
	if f.knows == nil {
		f.knows = v.has
	}
	text, ok := f.filled()
	if !ok {
		return value
	}
	if f.hasStrayNumber() {
		v.refuse(f, text)
		return value
	}
	if found, isID := v.byID(text); isID {
		return found
	}
	if found := v.index().values[text]; found != nil {
		remember(f, text, found)
		return found.value
	}
	return v.require(f, text)
}

// ReadAll returns the values that f's cell lists, with ; or the like between them.
func (v *Vocabulary[T]) ReadAll(f *Field) (values []T) {
	if text, ok := f.filled(); ok {
		v.each(f, text, func(value T) {
			if !slices.Contains(values, value) {
				values = append(values, value)
			}
		})
	}
	return values
}

func (v *Vocabulary[T]) each(f *Field, text string, take func(T)) {
	none := true
	for name := range strings.FieldsFuncSeq(text, isListSeparator) {
		name = trim(name)
		if name == "" {
			continue
		}
		none = false
		if value, ok := v.Find(name); ok {
			take(value)
		} else if words := strings.Fields(name); !slices.ContainsFunc(words, v.lacks) { // 宮崎県 鹿児島県
			for _, word := range words {
				take(v.require(f, word))
			}
		} else {
			v.require(f, name)
		}
	}
	if none {
		v.require(f, text)
	}
}

func (v *Vocabulary[T]) has(name string) bool { return !v.lacks(name) }

func (v *Vocabulary[T]) lacks(name string) bool {
	_, ok := v.Find(name)
	return !ok
}

func isListSeparator(r rune) bool {
	switch r {
	case ';', ',', '|', '/', '+', '\n', '；', '，', '、', '・', '／':
		return true
	}
	return false
}

func (v *Vocabulary[T]) require(f *Field, name string) T {
	value, ok := v.Find(name)
	if !ok {
		v.refuse(f, name)
	}
	return value
}

func (v *Vocabulary[T]) refuse(f *Field, name string) {
	index, near := v.index(), ""
	name = clip(name, 60)
	f.noteUnknown(name)
	if len(index.choices) < 250 {
		f.Refuse("domain.not_one_of", domain.Text("value", name), domain.Text("choices", index.choices))
		return
	}
	if f.reader.faultCount < maxFaults { // the search is slow
		near = nearest(name, index.names)
	}
	if near == "" {
		f.Refuse("table.unknown_name", domain.Text("value", name))
	} else {
		f.Refuse("table.misspelt", domain.Text("value", name), domain.Text("nearest", near))
	}
}

// nearest returns the name that shares most pairs of letters with text, for its
// length, or "" if none shares many.
func nearest(text string, names []string) string {
	letters := []rune("^" + fold(text) + "$")
	likeness := func(name string) int {
		shared, padded := 0, "^"+strings.ToLower(strings.ReplaceAll(name, "_", ""))+"$"
		for i := 1; i < len(letters); i++ {
			if strings.Contains(padded, string(letters[i-1:i+1])) {
				shared++
			}
		}
		return 1000 * shared / (len(letters) + utf8.RuneCountInString(padded))
	}
	best, most := "", 200 // of at most 500
	for _, name := range names {
		if score := likeness(name); score > most {
			best, most = name, score
		}
	}
	return best
}

// labelled is a value with a name in files, and a label in each language.
type labelled interface {
	comparable
	fmt.Stringer
	Label() domain.Code
}

func labels[T labelled](values []T, more map[T]string) map[T][]string {
	names := map[T][]string{}
	for _, value := range values {
		names[value] = append([]string{value.String(), wording.In(domain.Japanese).Say(value.Label()),
			wording.In(domain.English).Say(value.Label())}, strings.Fields(more[value])...)
	}
	return names
}

// The vocabularies that several kinds of file share.
var (
	Lines = NewVocabulary(func() map[domain.Line][]string {
		return labels(domain.Lines(), map[domain.Line]string{
			domain.Fire:           "火災保険 住宅火災 住宅火災保険 普通火災 普通火災保険 企業火災 企業火災保険 住宅総合 住宅総合保険 店舗総合 店舗総合保険 工場火災 団地保険",
			domain.HouseholdQuake: "家計地震保険 地震 地震保険 家計分野地震 家計向け地震 住宅地震 household_earthquake",
			domain.Motor:          "自動車保険 任意自動車 auto automobile",
			domain.CALI:           "自賠責保険 自賠 自動車損害賠償責任 自動車損害賠償責任保険",
			domain.Accident:       "傷害保険 personal_accident",
			domain.Hull:           "船舶保険 marine_hull",
			domain.Aviation:       "航空保険 航空機",
			domain.Cargo:          "積荷保険 貨物 貨物保険 貨物海上 海上貨物 貨物海上保険 運送 運送保険 marine_cargo",
			domain.Liability:      "賠償責任保険 賠責 賠償",
			domain.OtherLine:      "その他の保険 その他種目 其他 others",

			domain.Construction:    "建設工事保険 建工",
			domain.Movables:        "動産総合保険 動総",
			domain.Care:            "介護費用保険",
			domain.Surety:          "保証証券業務に係る保証 保証証券業務",
			domain.Nuclear:         "原子力保険",
			domain.LifeReinsurance: "生命再",
		})
	})
	Perils = NewVocabulary(func() map[domain.Peril][]string {
		return labels(domain.Perils(), map[domain.Peril]string{
			domain.WindFlood:  "風水害 風災 水災 風害 水害 台風 洪水 豪雨 高潮 雹災 ひょう災 wind flood typhoon windstorm",
			domain.Earthquake: "震災 地震災害 津波 噴火 quake eq",
			domain.Snow:       "雪害 雪 大雪 豪雪",
		})
	})
	Grades = NewVocabulary(func() map[domain.Grade][]string { return labels(domain.Grades(), nil) })

	Prefectures = NewVocabulary(func() map[domain.Prefecture][]string {
		names := labels(domain.Prefectures(), map[domain.Prefecture]string{10: "gumma"})
		for _, p := range slices.Sorted(maps.Keys(names)) {
			kanji := []rune(names[p][1])
			names[p] = append(names[p], fmt.Sprint(int(p)), fmt.Sprintf("%02d", int(p)), fmt.Sprintf("JP-%02d", int(p)),
				fmt.Sprintf("%02d%s", int(p), names[p][1]), p.String()+" prefecture")
			if suffix, ok := map[rune]string{'都': "-to", '府': "-fu", '県': "-ken"}[kanji[len(kanji)-1]]; ok {
				names[p] = append(names[p], string(kanji[:len(kanji)-1]), p.String()+suffix)
			}
		}
		return names
	})
)

func init() { Prefectures.within = prefectureOfAddress }

var (
	addressStart   = lazy.Regexp(`^(?:〒? ?\d{3}-?\d{4} *)?(東京都|北海道|京都府|大阪府|\p{Han}{2,3}県)(.+)`)
	prefectureName = lazy.Regexp(`東京都|北海道|京都府|大阪府|県`)
)

// prefectureOfAddress reads the prefecture with which an address begins. Text that goes on to name another is no address.
func prefectureOfAddress(text string) (domain.Prefecture, bool) {
	m := addressStart().FindStringSubmatch(narrow(text))
	if m == nil || !strings.ContainsAny(m[2], "市区町村郡") ||
		prefectureName().MatchString(m[2]) && strings.ContainsFunc(m[2], isListSeparator) {
		return 0, false
	}
	found, ok := Prefectures.index().values[m[1]]
	if !ok {
		return 0, false
	}
	return found.value, true
}

// Line returns a line of business.
func (f *Field) Line() domain.Line { return Lines.Read(f) }

// Peril returns a peril.
func (f *Field) Peril() domain.Peril { return Perils.Read(f) }

// Perils returns a list of perils. Blank, or "all", is the set that covers every peril.
func (f *Field) Perils() (set domain.PerilSet) {
	if last, ok := repeated[domain.PerilSet](f); ok {
		return last
	}
	f.knows = func(string) bool { return true } // "all" is no total here
	text, ok := f.filled()
	if !ok || strings.EqualFold(text, "all") || text == "すべて" || text == "全て" || text == "全危険" || text == "オールリスク" {
		return 0
	}
	if found := Perils.index().values[text]; found != nil {
		set = set.With(found.value)
	} else {
		Perils.each(f, text, func(peril domain.Peril) { set = set.With(peril) })
	}
	if f.reader.OK() {
		remember(f, text, set)
	}
	return set
}
