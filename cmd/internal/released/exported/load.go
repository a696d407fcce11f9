// Package exported compares the module's exported Go names with those released, by apidiff.
//
// The released names are kept as Go declarations, one to a line, and type-checked
// on each run. Unlike apidiff's own export data, they are readable by any later Go.
package exported

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

const modulePrefix = "github.com/isewan/isewan/"

// Module is the code as it is now.
type Module struct {
	// public holds the packages that another module can import.
	public []*types.Package
	// importer finds whatever they import.
	importer types.Importer
}

// listed is a package as go list describes it.
type listed struct {
	ImportPath, Name, Dir, Export string
}

func (p listed) isOurs() bool { return strings.HasPrefix(p.ImportPath, modulePrefix) }

func (p listed) isPublic() bool {
	return p.isOurs() && p.Name != "main" && !slices.Contains(strings.Split(p.ImportPath, "/"), "internal")
}

// Load compiles the module's public packages, and reads them with the toolchain's own importer.
func Load() (Module, error) {
	ours, err := goList(modulePrefix + "...")
	if err != nil {
		return Module{}, err
	}
	var paths []string
	for _, p := range ours {
		if p.isPublic() {
			paths = append(paths, p.ImportPath)
		}
	}
	compiled, err := compile(paths)
	if err != nil {
		return Module{}, err
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) }
	m := Module{importer: importer.ForCompiler(token.NewFileSet(), "gc", open)}
	for _, path := range paths {
		pkg, err := m.importer.Import(path)
		if err != nil {
			return Module{}, err
		}
		m.public = append(m.public, pkg)
	}
	return m, nil
}

// compile returns, by import path, the file of export data of each package and of all that it imports.
func compile(paths []string) (map[string]string, error) {
	packages, err := goList(append([]string{"-export", "-deps"}, paths...)...)
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for _, p := range packages {
		files[p.ImportPath] = p.Export
		if !p.isOurs() {
			continue
		}
		// go test reuses a result until something that the test itself opened changes. It cannot see what go list read.
		_, err = os.ReadDir(p.Dir)
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

func goList(args ...string) (packages []listed, err error) {
	var complaints bytes.Buffer
	command := exec.Command("go", append([]string{"list", "-buildvcs=false", "-json=ImportPath,Name,Dir,Export"}, args...)...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w\n%s", err, &complaints)
	}
	decoder := json.NewDecoder(bytes.NewReader(output))
	for decoder.More() {
		var p listed
		err = decoder.Decode(&p)
		if err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return packages, nil
}
