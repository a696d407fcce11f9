package wording

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/finding"
)

// findingCodes reads from the source every code that can be a finding of a filing. It errs toward too many.
func findingCodes(t *testing.T) []domain.Code {
	found := map[domain.Code]bool{}
	for _, folder := range []string{
		"domain", "projections", "cmd/internal/table", "cmd/internal/intake",
		"cmd/internal/books/imports", "cmd/internal/books/models/blend.go",
	} {
		err := filepath.WalkDir("../../"+folder, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
			if err == nil {
				ast.PreorderStack(file, nil, func(n ast.Node, stack []ast.Node) bool {
					if literal, ok := n.(*ast.BasicLit); ok && raised(path, strings.Trim(literal.Value, `"`), stack) {
						found[domain.Code(strings.Trim(literal.Value, `"`))] = true
					}
					return true
				})
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return slices.Sorted(maps.Keys(found))
}

var (
	codeForm = regexp.MustCompile(`^[a-z_]+\.[a-z_0-9]+$`)
	warns    = regexp.MustCompile(`(?i)warn|caveat|^table$`)
	refuses  = regexp.MustCompile(`(?i)^(Missing|Refuse|Fail|Fault|Word|refusal)`)
)

// raised reports whether a literal is a lasting finding's code, by the names of the calls and declarations around it.
func raised(path, literal string, around []ast.Node) bool {
	code := domain.Code(literal)
	if !codeForm.MatchString(literal) || !Has(code) || len(finding.Lasting([]domain.Message{{Code: code}})) == 0 {
		return false
	}
	var names []string
	for _, node := range around {
		switch n := node.(type) {
		case *ast.FuncDecl:
			names = append(names, n.Name.Name)
		case *ast.ValueSpec:
			names = append(names, n.Names[0].Name)
		case *ast.CallExpr:
			names = append(names, lastName(n.Fun))
		case *ast.AssignStmt:
			names = append(names, lastName(n.Lhs[0]))
		}
	}
	ofFigures := regexp.MustCompile(`/(results|plausible|reserve|solvency|catastrophe|burden|reinsurance)/`).MatchString(path)
	isSentence := strings.HasSuffix(In(domain.English).Say(code), ".")
	return isSentence && !slices.ContainsFunc(names, refuses.MatchString) && (ofFigures || slices.ContainsFunc(names, warns.MatchString))
}

func lastName(e ast.Expr) string {
	switch n := e.(type) {
	case *ast.SelectorExpr:
		return n.Sel.Name
	case *ast.Ident:
		return n.Name
	}
	return ""
}

// Every finding, whether or not any sample raises it, must read as a statement in a report.
func TestEveryFindingIsAStatement(t *testing.T) {
	codes := append(findingCodes(t), "calc.no_company_share", "calc.no_scheme", "calc.treaty_b_overlaps", "calc.rule_missing")
	if len(codes) < 250 {
		t.Fatalf("found only %d findings", len(codes))
	}
	notStated := regexp.MustCompile(`[a-z]_[a-z]|--[a-z]|isewan [a-z]|ください|` +
		`(?:^|[.:;] )(?i:please|enter|import|check|void|give|have|set) [a-z]`)
	for _, code := range codes {
		if code == "calc.no_esr_run" { // a missing input, which no filing has
			continue
		}
		en, _ := stated(domain.English, code)
		ja, _ := stated(domain.Japanese, code)
		if !slices.Equal(placeholders(en), placeholders(ja)) {
			t.Errorf("%s: the statements differ. Word it in statement.toml.\n%s\n%s", code, en, ja)
		}
		for _, text := range []string{en, ja} {
			if bad := notStated.FindString(placeholder.ReplaceAllString(text, "1")); bad != "" {
				t.Errorf("%s has %q. Put its remedy in a sentence of its own, or word it in statement.toml.\n%s", code, bad, text)
			}
		}
	}
}

func TestAStatementIsInTheReadersWords(t *testing.T) {
	date := domain.Text("date", "2026-09-30")
	yen := func(name string, amount domain.Yen) domain.Arg { return domain.Value(name, amount) }
	for _, c := range []struct {
		finding           domain.Message
		english, japanese string
	}{
		{
			domain.Say("calc.row_not_counted", domain.Text("items", "capital"), domain.Text("item", "esr_snow"), date),
			"Capital or foundation funds is entered, but the ESR takes no account of it.", "資本金又は基金等が入力されていますが、ESR には反映されていません。",
		},
		{
			domain.Say("check.fell", domain.Word("label", "line.fire"), date, yen("then", 2_500_900_000), yen("amount", 900)),
			"Fire fell from 2,500 million yen on 30 September 2026 to 900 yen.", "火災が、2026年9月30日の2,500百万円から900円に減少しています。",
		},
		{ // Cut to millions, these two would look the same.
			domain.Say("calc.line_reserves_differ", yen("entered", 5_000_001), yen("total", 5_000_002)),
			"The lines' catastrophe reserves come to 5,000,001 yen, but the groups' come to 5,000,002 yen.",
			"種目別の異常危険準備金の合計は5,000,001円ですが、保険種類群の合計は5,000,002円です。",
		},
	} {
		en, ja := In(domain.English).Statement(c.finding), In(domain.Japanese).Statement(c.finding)
		if en != c.english || ja != c.japanese {
			t.Errorf("got\n%s\n%s\nwant\n%s\n%s", en, ja, c.english, c.japanese)
		}
	}
}
