package exported

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// release is an importer of the packages as they were released. Any other package comes from others.
type release struct {
	// facts and restored are by import path.
	facts    map[string][]fact
	restored map[string]*types.Package
	others   types.Importer
}

func newRelease(kept []string, others types.Importer) release {
	r := release{map[string][]fact{}, map[string]*types.Package{}, others}
	for _, line := range kept {
		f := parseFact(line)
		r.facts[modulePrefix+f.folder] = append(r.facts[modulePrefix+f.folder], f)
	}
	return r
}

func (r release) Import(path string) (*types.Package, error) {
	if r.facts[path] == nil {
		return r.others.Import(path)
	}
	if r.restored[path] == nil {
		pkg, err := typeCheck(path, source(r.facts[path]), r)
		if err != nil {
			return nil, fmt.Errorf("the released %s: %w", path, err)
		}
		r.restored[path] = pkg
	}
	return r.restored[path], nil
}

func typeCheck(path, source string, importer types.Importer) (*types.Package, error) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: importer, IgnoreFuncBodies: true}
	return config.Check(path, positions, []*ast.File{file}, nil)
}

// source writes one package's facts as a Go file.
func source(facts []fact) string {
	var clause, imports, declarations []string
	for _, f := range facts {
		keyword, _, _ := strings.Cut(f.text, " ")
		switch keyword {
		case "package":
			clause = append(clause, f.text)
		case "import":
			imports = append(imports, f.text)
		case "const", "var":
			declarations = append(declarations, f.text)
		case "func":
			declarations = append(declarations, f.text+" {}")
		case "type":
			declarations = append(declarations, f.text+body(f, facts))
		}
	}
	return strings.Join(slices.Concat(clause, imports, declarations), "\n")
}

// body returns the members of a struct or interface in braces, and nothing for another type.
func body(owner fact, facts []fact) string {
	isStruct := strings.HasSuffix(owner.text, " struct")
	if !isStruct && !strings.HasSuffix(owner.text, " interface") {
		return ""
	}
	var members []string
	isComparable := false
	for _, f := range facts {
		member, isMember := strings.CutPrefix(f.text, memberOpening)
		if isMember && strings.HasPrefix(f.name, owner.name+".") {
			members = append(members, member)
		}
		isComparable = isComparable || f.name == owner.name+"."+comparableMember
	}
	if isStruct && !isComparable {
		members = append(members, "_ func()") // stands for whichever unexported field forbade ==
	}
	return " {" + strings.Join(members, "; ") + "}"
}
