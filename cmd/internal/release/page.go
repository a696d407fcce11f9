package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"text/template"

	"github.com/klauspost/compress/gzip"

	"github.com/isewan/isewan/cmd/internal/offline"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

const (
	verifierProgram = "./cmd/internal/offline/wasm"
	browser         = platform("js/wasm")
	pageFolder      = "templates/offline"
)

// offlinePage returns the auditor's page: one HTML file with its style, its scripts, the verifier and their licences.
func offlinePage(version, scratch string) ([]byte, error) {
	module, err := browser.build(verifierProgram, "main.release="+version, scratch)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	_, err = compressor.Write(module)
	if err := errors.Join(err, compressor.Close()); err != nil {
		return nil, err
	}
	licences, err := browser.licences(verifierProgram)
	if err != nil {
		return nil, err
	}
	parts, err := pageParts()
	if err != nil {
		return nil, err
	}
	parts["Module"] = base64.StdEncoding.EncodeToString(packed.Bytes())
	parts["Licences"] = html.EscapeString(string(licences))
	parts["Limit"] = strconv.Itoa(offline.MaxBundleBytes)
	args := []domain.Arg{domain.Text("version", version), domain.Count("limit", offline.MaxBundleBytes>>20)}
	functions := template.FuncMap{"hash": cspHash, "t": func(code domain.Code) (string, error) { return inBothLanguages(code, args) }}
	form, err := template.New("page.html").Funcs(functions).Option("missingkey=error").ParseFiles(filepath.Join(pageFolder, "page.html"))
	if err != nil {
		return nil, err
	}
	var page bytes.Buffer
	err = form.Execute(&page, parts)
	return page.Bytes(), err
}

// pageParts reads the style and the scripts. Go's own script must be that of the compiler in use.
func pageParts() (map[string]string, error) {
	goRoot, err := browser.goCommand("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	parts := map[string]string{}
	for name, path := range map[string]string{
		"Style": filepath.Join(pageFolder, "page.css"), "Script": filepath.Join(pageFolder, "page.js"),
		"Worker":  filepath.Join(pageFolder, "worker.js"),
		"Runtime": filepath.Join(strings.TrimSpace(string(goRoot)), "lib", "wasm", "wasm_exec.js"),
	} {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if bytes.Contains(text, []byte("</")) || bytes.Contains(text, []byte("<!--")) {
			return nil, fmt.Errorf("%s cannot stand inside a page", path)
		}
		parts[name] = strings.ReplaceAll(string(text), "\r\n", "\n") // as a browser reads it, and so hashes it
	}
	return parts, nil
}

// cspHash names an inline script or style in a Content-Security-Policy.
func cspHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// inBothLanguages returns HTML, of which the style shows one language.
func inBothLanguages(code domain.Code, args []domain.Arg) (both string, _ error) {
	if !wording.Has(code) {
		return "", fmt.Errorf("no wording for %s", code)
	}
	for _, lang := range []domain.Lang{domain.Japanese, domain.English} {
		both += fmt.Sprintf(`<span lang="%s">%s</span>`, lang, html.EscapeString(wording.In(lang).Say(code, args...)))
	}
	return both, nil
}
