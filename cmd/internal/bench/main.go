//go:build linux

// Command bench repeats the comparison in docs/performance.md. It builds isewan,
// generates synthetic inputs, times whole processes beside their peers, and
// prints a Markdown table. Run it from the top of the repository:
//
//	go run ./cmd/internal/bench [-only books,netting] [-python /usr/bin/python3]
//
// The groups answers, fresh, replay and readers need ten years of books, which take long to make. With -dir they
// are kept, and used again. The group make only makes them, and -size gives smaller ones:
//
//	go run ./cmd/internal/bench -only make -dir ten -size policies=20000,imports=12
//
// It needs sqlite3, sha256sum, Python with NumPy, and 10 GB of disk.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	only := flag.String("only", "books,scale,windflood,seismic,start,netting,answers,fresh,replay,readers", "the groups to run")
	python := flag.String("python", "python3", "a Python that has NumPy")
	repeats := flag.Int("repeats", 5, "runs of each process, of which the median is taken")
	keep := flag.String("dir", "", "work in this folder, and leave it (default: a temporary one)")
	binary := flag.String("isewan", "", "measure this binary (default: one built from the source)")
	earlier := flag.String("earlier", "", "an earlier binary, with which to compare the time to start")
	long := fullSize
	flag.Var(&long, "size", "the size of the long books; give only what differs")
	flag.Parse()

	baselines, err := filepath.Abs("cmd/internal/bench/baselines")
	check(err)
	b := &bench{python: *python, baselines: baselines, repeats: *repeats, size: long}
	if *earlier != "" {
		b.earlier, err = filepath.Abs(*earlier)
		check(err)
	}
	folder := *keep
	if folder == "" {
		folder, err = os.MkdirTemp("", "isewan-bench")
		check(err)
		defer func() { check(os.RemoveAll(folder)) }()
	}
	check(os.MkdirAll(folder, 0o777))
	b.isewan, err = filepath.Abs(cmp.Or(*binary, filepath.Join(folder, "isewan")))
	check(err)
	if *binary == "" {
		run("go", "build", "-o", b.isewan, "./cmd/isewan")
	}
	check(os.Chdir(folder))

	fmt.Println("| Work | Isewan | Peer | Peer's time | Peer ÷ Isewan |\n|---|---|---|---|---|")
	comparisons := map[string]func(){
		"books": b.books, "scale": b.scale, "windflood": b.windFlood, "seismic": b.seismic,
		"make":  b.makeLongBooks,
		"start": b.start, "netting": b.netting, "answers": b.answers, "fresh": b.fresh, "replay": b.replay, "readers": b.readers,
	}
	for name := range strings.SplitSeq(*only, ",") {
		if comparisons[name] == nil {
			log.Fatalf("there is no group %q", name)
		}
		comparisons[name]()
	}
	fmt.Println("\n" + strings.Join(b.notes, "\n"))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
