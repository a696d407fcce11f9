// Command release builds the archives of a release: a static binary with its
// manual, shell completions and third-party licences, for each platform, and the
// auditor's offline page. Run it from the top of the repository:
//
//	go run ./cmd/internal/release -version v1.0.0
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/mod/semver"
)

const (
	program      = "./cmd/isewan"
	allPlatforms = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"
)

func main() {
	log.SetFlags(0)
	version := flag.String("version", "", "the version, such as v1.0.0")
	platforms := flag.String("platforms", allPlatforms, "the platforms to build for, or none for the offline page alone")
	out := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	if !semver.IsValid(*version) {
		log.Fatal("Give -version, such as v1.0.0.")
	}
	if err := release(*version, strings.Fields(strings.ReplaceAll(*platforms, ",", " ")), *out); err != nil {
		log.Fatal(err)
	}
}

// member is a file in an archive.
type member struct {
	name    string
	mode    fs.FileMode
	content []byte
}

// platform is GOOS/GOARCH.
type platform string

// goCommand runs go for the platform, and returns its output.
func (p platform) goCommand(args ...string) ([]byte, error) {
	system, processor, _ := strings.Cut(string(p), "/")
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s for %s: %w", args[0], p, err)
	}
	return output, nil
}

func release(version string, platforms []string, out string) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums []byte
	publish := func(file string, content []byte) error {
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(content), file)
		log.Print(filepath.Join(out, file))
		return os.WriteFile(filepath.Join(out, file), content, 0o666)
	}
	sharedOnce := sync.OnceValues(sharedMembers)
	for _, name := range platforms {
		shared, err := sharedOnce()
		if err != nil {
			return err
		}
		folder := "isewan-" + version + "-" + strings.ReplaceAll(name, "/", "-")
		own, err := platform(name).members(version, filepath.Join(out, folder+".build"))
		if err != nil {
			return err
		}
		file, pack := folder+".tar.gz", packTar
		if strings.HasPrefix(name, "windows/") {
			file, pack = folder+".zip", packZip
		}
		archive, err := pack(folder, append(own, shared...))
		if err != nil {
			return err
		}
		if err := publish(file, archive); err != nil {
			return err
		}
	}
	page, err := offlinePage(version, filepath.Join(out, "verifier.build"))
	if err != nil {
		return err
	}
	if err := publish("isewan-"+version+"-verify.html", page); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums, 0o666)
}

// build returns a program, built at scratch with one of its variables set.
func (p platform) build(program, setting, scratch string) ([]byte, error) {
	if _, err := p.goCommand("build", "-trimpath", "-ldflags", "-s -w -X "+setting, "-o", scratch, program); err != nil {
		return nil, err
	}
	binary, err := os.ReadFile(scratch)
	return binary, errors.Join(err, os.Remove(scratch))
}

// members returns the binary, built at scratch, and the licences of what is in it.
func (p platform) members(version, scratch string) ([]member, error) {
	binary, err := p.build(program, "github.com/isewan/isewan/cmd/internal/cli.release="+version, scratch)
	if err != nil {
		return nil, err
	}
	name := "isewan"
	if strings.HasPrefix(string(p), "windows/") {
		name += ".exe"
	}
	licences, err := p.licences(program)
	return []member{{name, 0o755, binary}, {"THIRD-PARTY-LICENCES.txt", 0o644, licences}}, err
}

// sharedMembers returns the manual and the completions.
func sharedMembers() (members []member, err error) {
	docs, err := filepath.Glob("docs/*")
	if err != nil {
		return nil, err
	}
	for _, path := range append(docs, "README.md", "LICENSE") {
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, fmt.Errorf("%w: run this from the top of the repository", err)
		}
		members = append(members, member{filepath.ToSlash(path), 0o644, content})
	}
	here := platform(runtime.GOOS + "/" + runtime.GOARCH)
	for _, shell := range [][2]string{{"bash", "isewan.bash"}, {"zsh", "_isewan"}, {"fish", "isewan.fish"}, {"powershell", "isewan.ps1"}} {
		script, err := here.goCommand("run", "-trimpath", program, "completion", shell[0])
		if err != nil {
			return nil, err
		}
		members = append(members, member{"completions/" + shell[1], 0o644, script})
	}
	return members, nil
}
