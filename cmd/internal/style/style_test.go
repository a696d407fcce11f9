// Package style holds the rules for statements that golangci-lint has no linter for.
package style

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"strings"
	"testing"
)

func TestEachLineHoldsOneThought(t *testing.T) {
	source, checked := os.DirFS("../../.."), 0
	err := fs.WalkDir(source, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") {
			return err
		}
		text, err := fs.ReadFile(source, path)
		for _, fault := range faultsIn(t, path, string(text)) {
			t.Error(fault)
		}
		checked++
		return err
	})
	if err != nil || checked < 200 {
		t.Errorf("checked %d files: %v", checked, err)
	}
}

func TestACrowdedLineIsFound(t *testing.T) {
	for statement, want := range map[string]int{
		"if err := f(); err != nil {}":      0,
		"switch x := f(); {}":               0,
		"a, b = b, a":                       0,
		"a, b, c := f()":                    0,
		"if err = f(); err != nil {}":       1,
		"if n++; n > 1 {}":                  1,
		"if f(); ok {}":                     1,
		"if ok {} else if n += 2; n > 1 {}": 1,
		"switch x = f(); x {}":              1,
		"a, b, c := 1, 2, 3":                1,
		"if a, b, c = 1, 2, 3; a == b {}":   2,
	} {
		if got := faultsIn(t, "a.go", "package a; func _() {"+statement+"}"); len(got) != want {
			t.Errorf("%s gives %q, want %d faults", statement, got, want)
		}
	}
}

func faultsIn(t *testing.T, path, text string) (faults []string) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, text, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for node := range ast.Preorder(file) {
		if advice := adviceOn(node); advice != "" {
			faults = append(faults, positions.Position(node.Pos()).String()+": "+advice)
		}
	}
	return faults
}

func adviceOn(node ast.Node) string {
	var initialiser ast.Stmt
	switch node := node.(type) {
	case *ast.IfStmt:
		initialiser = node.Init
	case *ast.SwitchStmt:
		initialiser = node.Init
	case *ast.AssignStmt:
		if len(node.Rhs) > 2 {
			return "assign at most two values on a line"
		}
	}
	if assignment, ok := initialiser.(*ast.AssignStmt); initialiser == nil || ok && assignment.Tok == token.DEFINE {
		return ""
	}
	return "an initialiser may only declare: put its side effect on the line before"
}
