package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// The tests here compile the program again, which takes minutes on a cold cache.
func needsBuilds(t *testing.T) workplace {
	if os.Getenv("ISEWAN_TEST_BUILDS") == "" {
		t.Skip("set ISEWAN_TEST_BUILDS=1 to test installing, releasing and other processors")
	}
	return newWorkplace(t)
}

// tool runs a command in a folder, without cgo, and returns its output.
func (w workplace) tool(folder string, env []string, line ...string) string {
	w.Helper()
	command := exec.CommandContext(w.Context(), line[0], line[1:]...)
	command.Dir, command.Env = folder, append(append(os.Environ(), "CGO_ENABLED=0", "ISEWAN_LANG=en"), env...)
	output, err := command.CombinedOutput()
	if err != nil {
		w.Fatalf("%v: %v\n%s", line, err, output)
	}
	return string(output)
}

func TestInstalledProgramOutlivesItsSource(t *testing.T) {
	w := needsBuilds(t)
	for _, folder := range []string{"cmd", "domain", "internal", "projections", "reports", "store", "templates"} {
		w.check(os.CopyFS(w.path("clone/"+folder), os.DirFS("../../"+folder)))
	}
	w.tool("../..", nil, "cp", "go.mod", "go.sum", w.path("clone"))
	w.tool(w.path("clone"), []string{"GOBIN=" + w.path("bin")}, "go", "install", "./cmd/isewan")
	w.check(os.RemoveAll(w.path("clone")))
	installed := w.path("bin/isewan")
	w.check(writeExample(w.folder))
	for _, args := range append(exampleCommands("example"), []string{"file", "--as-of", "2025-03-31"}, []string{"replay"}) {
		w.tool(w.folder, nil, append([]string{installed}, args...)...)
	}
}

func TestUnpackedReleaseRunsTheDemo(t *testing.T) {
	w := needsBuilds(t)
	w.tool("../..", nil, "go", "run", "./cmd/internal/release", "-version", "v9.8.7",
		"-platforms", runtime.GOOS+"/"+runtime.GOARCH, "-out", w.folder)
	name := "isewan-v9.8.7-" + runtime.GOOS + "-" + runtime.GOARCH
	read := func(path string) string {
		content, err := os.ReadFile(w.path(path))
		w.check(err)
		return string(content)
	}
	want := ""
	for _, file := range []string{name + ".tar.gz", "isewan-v9.8.7-verify.html"} {
		want += fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(read(file))), file)
	}
	if read("SHA256SUMS") != want {
		t.Errorf("the checksums are %q, want %q", read("SHA256SUMS"), want)
	}
	w.tool(w.folder, nil, "tar", "xzf", name+".tar.gz")
	for file, want := range map[string]string{
		"THIRD-PARTY-LICENCES.txt": "SIL OPEN FONT LICENSE", "./THIRD-PARTY-LICENCES.txt": "go.etcd.io/bbolt v",
		"completions/isewan.bash": "__complete",
	} {
		if !strings.Contains(read(name+"/"+file), want) {
			t.Errorf("%s lacks %q", file, want)
		}
	}
	if got := w.tool(w.folder, nil, w.path(name+"/isewan"), "--version"); got != "isewan v9.8.7\n" {
		t.Errorf("the version is %q", got)
	}
	w.tool(w.folder, nil, w.path(name+"/isewan"), "demo", "demo")
	if pdfs, _ := filepath.Glob(w.path("demo/*/*.pdf")); len(pdfs) < 16 {
		t.Errorf("the demo left %d PDFs, and eight quarters in two languages make 16", len(pdfs))
	}
}

// Both builds fuse multiplication with addition wherever the source lets them.
func TestBooksReplayIdenticallyOnOtherProcessors(t *testing.T) {
	w := needsBuilds(t)
	qemu, err := exec.LookPath("qemu-aarch64-static")
	if err != nil || runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("needs qemu-aarch64-static on linux/amd64")
	}
	w.withDemo()
	replay := []string{"replay", "--models", "--json"}
	if trials(1, 2) == 1 { // the last filing has a run of each model, and emulation is slow
		replay = append(replay, "2026-09-30-1")
	}
	want := w.must(replay...)
	builds := []struct {
		env    string
		runner []string
	}{{"GOARCH=arm64", []string{qemu}}, {"GOAMD64=v3", nil}}
	for _, build := range builds[:trials(1, len(builds))] { // each compiles every dependency again
		w.tool(".", []string{build.env}, "go", "build", "-o", w.path("other"), ".")
		if got := w.tool(w.folder, nil, slices.Concat(build.runner, []string{w.path("other")}, replay)...); got != want {
			t.Errorf("with %s, replay prints:\n%s", build.env, got)
		}
	}
}
