package exported

import (
	"fmt"
	"go/constant"
	"go/types"
	"regexp"
	"strings"
)

// Additions returns the facts about the names that the kept facts lack. A name
// keeps the declaration with which it was first released, since Go allows it only one.
func (m Module) Additions(kept []string) (lines []string) {
	known := map[string]bool{}
	for _, line := range kept {
		known[parseFact(line).key()] = true
	}
	for _, pkg := range m.public {
		for _, f := range describe(pkg) {
			if !known[f.key()] {
				lines = append(lines, f.String())
			}
		}
	}
	return lines
}

// describer collects the facts of one package.
type describer struct {
	pkg   *types.Package
	facts map[string]fact
	// seals holds the names of the unexported methods of exported interfaces.
	seals map[string]bool
}

// describe returns, by name, the exported declarations and the unexported types that they mention.
func describe(pkg *types.Package) map[string]fact {
	d := describer{pkg, map[string]fact{}, seals(pkg)}
	d.add(packageClause, "package "+pkg.Name())
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if object.Exported() {
			d.declare(object)
		}
	}
	return d.facts
}

func seals(pkg *types.Package) map[string]bool {
	names := map[string]bool{}
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		face, isInterface := object.Type().Underlying().(*types.Interface)
		if !isInterface || !object.Exported() {
			continue
		}
		for method := range face.Methods() {
			names[method.Name()] = !method.Exported()
		}
	}
	return names
}

// ownName finds the names that qualify has marked as the package's own.
var ownName = regexp.MustCompile(`\x00\.([\pL\pN_]+)`)

func (d describer) qualify(pkg *types.Package) string {
	if pkg == d.pkg {
		return "\x00"
	}
	d.add(fmt.Sprintf("(import %s)", pkg.Path()), fmt.Sprintf("import %q", pkg.Path()))
	return pkg.Name()
}

// add records a fact, and declares the package's types that it mentions.
func (d describer) add(name, text string) {
	d.facts[name] = fact{strings.TrimPrefix(d.pkg.Path(), modulePrefix), name, ownName.ReplaceAllString(text, "$1")}
	for _, found := range ownName.FindAllStringSubmatch(text, -1) {
		d.declare(d.pkg.Scope().Lookup(found[1]))
	}
}

func (d describer) spell(t types.Type) string { return types.TypeString(t, d.qualify) }

// compilersName finds the names, such as #rv1, that the compiler gives to unnamed results.
var compilersName = regexp.MustCompile(`#\w+ `)

func (d describer) signature(f *types.Func) string {
	spelt := compilersName.ReplaceAllString(d.spell(f.Type()), "")
	return f.Name() + strings.TrimPrefix(spelt, "func")
}

func (d describer) declare(object types.Object) {
	name := object.Name()
	_, done := d.facts[name]
	if done {
		return
	}
	switch object := object.(type) {
	case *types.Const:
		d.add(name, "const "+name+d.typeAndValue(object))
	case *types.Func:
		d.add(name, "func "+d.signature(object))
	case *types.TypeName:
		d.declareType(object)
	default:
		d.add(name, "var "+name+" "+d.spell(object.Type()))
	}
}

// typeAndValue writes the value exactly, and in a form from which an untyped constant gets its kind again.
func (d describer) typeAndValue(c *types.Const) string {
	value := c.Val().ExactString()
	if c.Val().Kind() == constant.Float {
		value = fmt.Sprintf("%s.0 / %s", constant.Num(c.Val()).ExactString(), constant.Denom(c.Val()).ExactString())
	}
	basic, isBasic := c.Type().(*types.Basic)
	switch {
	case !isBasic || basic.Info()&types.IsUntyped == 0:
		return " " + d.spell(c.Type()) + " = " + value
	case basic.Kind() == types.UntypedRune:
		return ` = '\x00' + ` + value
	}
	return " = " + value
}

func (d describer) declareType(object *types.TypeName) {
	name := object.Name()
	named, isDefined := object.Type().(*types.Named)
	if object.IsAlias() || !isDefined {
		d.add(name, types.ObjectString(object, d.qualify))
		return
	}
	heading := "type " + d.spell(named) + " "
	switch underlying := named.Underlying().(type) {
	case *types.Struct:
		d.add(name, heading+"struct")
		d.addFields(name, underlying)
	case *types.Interface:
		d.add(name, heading+"interface")
		d.addElements(name, underlying)
		return
	default:
		d.add(name, heading+d.spell(underlying))
	}
	for method := range named.Methods() {
		if method.Exported() || d.seals[method.Name()] {
			d.add(name+"."+method.Name(), fmt.Sprintf("func (%s) %s", d.spell(method.Signature().Recv().Type()), d.signature(method)))
		}
	}
}

func (d describer) addFields(owner string, s *types.Struct) {
	if types.Comparable(s) {
		d.add(owner+"."+comparableMember, "yes")
	}
	for field := range s.Fields() {
		switch {
		case field.Embedded():
			d.add(owner+"."+field.Name(), memberOpening+d.spell(field.Type()))
		case field.Exported():
			d.add(owner+"."+field.Name(), memberOpening+field.Name()+" "+d.spell(field.Type()))
		}
	}
}

func (d describer) addElements(owner string, face *types.Interface) {
	for i := range face.NumEmbeddeds() {
		d.add(fmt.Sprintf("%s.(embedded %d)", owner, i), memberOpening+d.spell(face.EmbeddedType(i)))
	}
	for method := range face.ExplicitMethods() {
		d.add(owner+"."+method.Name(), memberOpening+d.signature(method))
	}
}
