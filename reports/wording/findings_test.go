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
		"domain", "projections", "cmd/internal/table", "cmd/internal/intake", "cmd/internal/books/imports", "cmd/internal/books/models/blend.go",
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

func TestDump(t *testing.T) {
	bad := regexp.MustCompile(`[a-z]_[a-z]|ください|--|isewan|\{(line|rule|option|flags?)\}`)
	for _, code := range findingCodes(t) {
		en, _ := stated(domain.English, code)
		ja, _ := stated(domain.Japanese, code)
		mark := "ok"
		if bad.MatchString(en+ja) || !slices.Equal(placeholders(en), placeholders(ja)) {
			mark = "BAD"
		}
		t.Logf("\n@%s %s | %s | %s", mark, code, en, ja)
	}
}
