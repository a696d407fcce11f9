package rules

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"sync"

	"github.com/pelletier/go-toml/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
)

//go:embed law/*.toml
var law embed.FS

// provision is one passage of law/*.toml: values that share their dates, status and source.
type provision struct {
	From, Until domain.Date
	Status      domain.Status
	Ja, En      string
	// Method is that which first used these rules, unless it is the first. They are
	// part of it, and once it is released this provision never changes.
	Method int
	Values map[domain.RuleID]domain.Ratio
	// Oku holds amounts in hundreds of millions of yen, as the law states them.
	Oku map[domain.RuleID]int64
}

func (p provision) rules() (rules []domain.Rule) {
	add := func(id domain.RuleID, value domain.Ratio) {
		rules = append(rules, domain.Rule{
			ID: id, From: p.From, Until: p.Until, Value: value, Status: p.Status, Citation: p.Ja + citationBar + p.En,
		})
	}
	for id, value := range p.Values {
		add(id, value)
	}
	for id, oku := range p.Oku {
		add(id, domain.Whole(oku*int64(domain.Oku)))
	}
	return rules
}

var provisions = sync.OnceValue(func() (all []provision) {
	names, _ := fs.Glob(law, "law/*.toml")
	for _, name := range names {
		var file struct{ Provision []provision }
		text, _ := law.ReadFile(name)
		err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&file)
		if err != nil {
			panic(fmt.Sprintf("embedded %s: %v", name, err))
		}
		all = append(all, file.Provision...)
	}
	return all
})

// rulesOf returns the values of the provisions wanted, by topic and then by date.
func rulesOf(wanted func(provision) bool) (all []domain.Rule) {
	for _, p := range provisions() {
		if wanted(p) {
			all = append(all, p.rules()...)
		}
	}
	slices.SortFunc(all, func(a, b domain.Rule) int {
		return cmp.Or(cmp.Compare(position(a.ID), position(b.ID)), cmp.Compare(a.From, b.From))
	})
	return all
}

var (
	builtIn   = sync.OnceValue(func() []domain.Rule { return rulesOf(func(provision) bool { return true }) })
	ofMethods = sync.OnceValue(func() []domain.Rule { return rulesOf(func(p provision) bool { return p.Method != 0 }) })
)

// Complete returns the book with the rules that later methods brought, wherever it
// has no value of its own by their date. So books that are older than a method
// can be read by it as they stand. Such a rule has a Seq of 0.
func (b *Book) Complete() *Book {
	var all []figure.Rule
	for _, rule := range ofMethods() {
		if _, held := b.Latest(rule.ID, rule.From); !held {
			all = append(all, figure.Rule{Rule: rule})
		}
	}
	for _, values := range b.values {
		all = append(all, values...)
	}
	complete := NewBook(all)
	complete.recorded = b
	return complete
}

// BuiltIn returns the rules that come with this program, by topic and then by date.
func BuiltIn() []domain.Rule { return slices.Clone(builtIn()) }

//go:embed law/pooled.csv
var pooled string

// PooledFile returns a rules file under which fire, cargo and liability draw
// down as one, above a loss ratio of 55%, from fiscal 2025. Tax law does so; that
// the reserving notice followed is unconfirmed, so each company decides.
func PooledFile() []byte { return []byte(pooled) }
