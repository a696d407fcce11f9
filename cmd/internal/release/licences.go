package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var licenceFile = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents|ofl)([.-][a-z0-9]+)?(\.txt|\.md)?$`)

// licences returns the licences of Go, the font, and every module linked into the program.
func (p platform) licences(program string) (text []byte, err error) {
	goRoot, err := p.goCommand("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	listed, err := p.goCommand("list", "-deps", "-f",
		"{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", program)
	if err != nil {
		return nil, err
	}
	modules := strings.FieldsFunc(string(listed), func(r rune) bool { return r == '\n' })
	slices.Sort(modules)
	parts := append([]string{"Go\t" + strings.TrimSpace(string(goRoot)), "BIZ UDPGothic\ttemplates/fonts"}, slices.Compact(modules)...)
	for _, part := range parts {
		name, folder, _ := strings.Cut(part, "\t")
		licence, err := licencesIn(folder)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		text = fmt.Appendf(text, "%s\n%s\n\n%s", name, strings.Repeat("=", len(name)), licence)
	}
	return text, nil
}

func licencesIn(folder string) (text []byte, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if entry.IsDir() || filepath.Ext(entry.Name()) == ".go" || !licenceFile.MatchString(entry.Name()) {
			continue
		}
		content, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text, "%s\n\n", content)
	}
	if len(text) == 0 {
		return nil, fmt.Errorf("there is no licence in %s, so it cannot be shipped", folder)
	}
	return text, nil
}
