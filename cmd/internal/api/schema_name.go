package api

import (
	"fmt"
	"path"
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/verifier"
)

// pinnedNames gives schemas their names whatever their Go types are called, and wherever they are.
// A type needs a line here once a new name or package would change the name under which it was released.
var pinnedNames = map[reflect.Type]string{
	reflect.TypeFor[problem]():                 "api.Problem",
	reflect.TypeFor[carriedFault]():            "api.CarriedFault",
	reflect.TypeFor[filings.ListResult]():      "books.FilingsResult",
	reflect.TypeFor[imports.ListResult]():      "books.ImportsResult",
	reflect.TypeFor[verifier.ReplayResult]():   "books.ReplayResult",
	reflect.TypeFor[verifier.ReplayedFiling](): "books.ReplayedFiling",
	reflect.TypeFor[verifier.ReplayedRun]():    "books.ReplayedRun",
}

const booksPackage = "github.com/isewan/isewan/cmd/internal/books"

// newSchemas returns an empty registry. It panics if it is given two types of one name, or a struct that has none.
func newSchemas() huma.Registry { return huma.NewMapRegistry(schemaPrefix, schemaName) }

// schemaName returns a type's pinned name, or else its area and its own, as "books.Output".
func schemaName(t reflect.Type, hint string) string {
	t = indirect(t)
	name, isPinned := pinnedNames[t]
	if isPinned {
		return name
	}
	if t.Name() == "" && isObject(t) {
		// huma would name it after the Go field that holds it, and number those that clash.
		panic(fmt.Sprintf("the schema of %s needs a named type", t))
	}
	return schemaArea(t.PkgPath()) + "." + huma.DefaultSchemaNamer(t, hint)
}

// schemaArea tells apart the several types called Run or Summary. It is the last
// part of the package's path, except that books and all below it are one area.
func schemaArea(packagePath string) string {
	if strings.HasPrefix(packagePath, booksPackage+"/") {
		return "books"
	}
	return path.Base(packagePath)
}
