package demo

import (
	"encoding/json"
	"go/constant"
	"go/token"
	"go/types"
	"math/big"
	"regexp"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/typesetting"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/explain"
)

// unworded finds a code of wording, a placeholder or a sum that reached the reader as it was.
var unworded = regexp.MustCompile(`^(explain|figure|item|rule)\.|[{}]|Σ`)

func TestEveryFigureOfTheDemoExplains(t *testing.T) {
	config, ctx := books.Config{Location: t.TempDir()}, bookstest.As(t, "auditor")
	if _, err := Build(ctx, config); err != nil {
		t.Fatal(err)
	}
	b, err := books.Open(ctx, config)
	if err != nil {
		t.Fatal(err)
	}
	defer b.Close()
	shown, err := filings.ShowFiling(ctx, b, filings.ShowFilingRequest{Filing: "2026-09-30-1", Detail: true})
	bookstest.Check(t, err)
	view, err := b.View(ctx, books.AtSeq(shown.KnownAt))
	bookstest.Check(t, err)
	filed := shown.Document
	checkProgramme(t, filed)
	worked, summed := 0, 0
	for i, f := range filed.Figures {
		lang := typesetting.Languages[i%2]
		n, err := explain.Figure(view, &filed.Document, f.Name, lang, explain.Options{Depth: 1, PageSize: 1})
		if err != nil {
			t.Fatalf("%s: %v", f.Name, err)
		}
		checkCitations(t, n)
		if got, ok := evaluate(n); ok {
			worked++
			if got.String() != f.Value.String() {
				t.Errorf("%s = %s, but its working %s gives %s", f.Name, f.Value, n.Working, got)
			}
		}
		summed += len(n.Sums)
	}
	if worked < len(filed.Figures)/2 || summed < 100 {
		t.Errorf("of %d figures, only %d were worked and %d summed", len(filed.Figures), worked, summed)
	}
	for _, name := range []figure.Name{
		"claims.line.fire.gross_paid", "claims.line.fire.outstanding", "exposure.prefecture.tokyo.sum_insured",
	} {
		checkPages(t, view, &filed.Document, name)
	}
	checkOpenedOnce(t, view, &filed.Document, "solvency.ratio")
}

// checkCitations checks that all a node cites is worded, and leads to a person, a time and a place.
func checkCitations(t *testing.T, n *explain.Node) {
	t.Helper()
	texts, sources := []string{n.Label, n.Working}, n.Sources
	for _, rule := range n.Rules {
		texts, sources = append(texts, rule.Label, rule.Citation, string(rule.Status)), append(sources, rule.Source)
	}
	for _, sum := range n.Sums {
		total, count := int64(0), 0
		for _, share := range sum.Imports {
			total, count = total+share.Amount, count+share.Count
		}
		texts = append(texts, sum.Label)
		if total != sum.Total || count != sum.Count {
			t.Errorf("%s: imports give %d in %d rows, want %d in %d", n.Figure, total, count, sum.Total, sum.Count)
		}
		for _, row := range sum.Listed {
			sources = append(sources, row.Source)
		}
	}
	for _, s := range sources {
		texts = append(texts, s.Summary)
		if s.User == "" || s.Time.IsZero() || s.Row > 0 && (s.File == "" || s.SHA256 == "") {
			t.Errorf("%s cites %+v", n.Figure, s)
		}
	}
	for _, text := range texts {
		if text == "" || unworded.MatchString(text) {
			t.Errorf("%s shows %q", n.Figure, text)
		}
	}
}

var (
	workingNumber  = regexp.MustCompile(`\d+(,\d{3})*(\.\d+)?`)
	workingFinding = regexp.MustCompile(` \[[^\[\]]*\]`)
)

// evaluate works an amount out from the numbers shown, as a Go constant expression.
// It declines roots, readings of a curve, and whatever uses a value that is shown cut.
func evaluate(n *explain.Node) (*big.Int, bool) {
	for _, used := range n.Uses {
		if used.Unit != figure.InYen {
			return nil, false
		}
	}
	text := workingNumber.ReplaceAllStringFunc(workingFinding.ReplaceAllString(n.Working, ""), func(number string) string {
		return strings.ReplaceAll(number, ",", "") + "e0"
	})
	result, err := types.Eval(token.NewFileSet(), nil, token.NoPos,
		strings.NewReplacer("−", "-", "×", "*", "÷", "/", "%", "/100").Replace(text))
	if err != nil || n.Unit != figure.InYen {
		return nil, false
	}
	exact, ok := new(big.Rat).SetString(constant.ToFloat(result.Value).ExactString())
	return new(big.Int).Quo(exact.Num(), exact.Denom()), ok
}

// checkPages checks that a figure's pages list each row once, and that the rows add up to it.
func checkPages(t *testing.T, view *projections.View, document *figure.Document, name figure.Name) {
	t.Helper()
	total, seen := new(big.Int), map[domain.Seq]bool{}
	for page := 1; ; page++ {
		n, err := explain.Figure(view, document, name, domain.English, explain.Options{Page: page, PageSize: 300})
		if err != nil {
			t.Fatal(err)
		}
		sum := n.Sums[0]
		for _, row := range sum.Listed {
			seen[row.Seq] = true
			total.Add(total, big.NewInt(row.Amount))
		}
		if page == sum.Pages {
			if json.Number(total.String()) != n.Value || len(seen) != sum.Count {
				t.Errorf("%s: %d rows give %s, want %d giving %s", name, len(seen), total, sum.Count, n.Value)
			}
			return
		}
	}
}

func checkOpenedOnce(t *testing.T, view *projections.View, document *figure.Document, name figure.Name) {
	t.Helper()
	tree, err := explain.Figure(view, document, name, domain.English, explain.Options{})
	if err != nil {
		t.Fatal(err)
	}
	opened, repeats := map[figure.Name]int{}, 0
	for queue := []*explain.Node{tree}; len(queue) > 0; queue = queue[1:] {
		n := queue[0]
		queue = append(queue, n.Uses...)
		if n.Derived != nil {
			queue = append(queue, n.Derived)
		}
		opened[n.Figure] += min(len(n.Formula), 1)
		if n.Repeated {
			repeats++
		}
	}
	for figure, times := range opened {
		if times != 1 {
			t.Errorf("%s is opened %d times", figure, times)
		}
	}
	if repeats == 0 {
		t.Errorf("nothing under %s is repeated, so this checks nothing", name)
	}
}
