package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/store/kv"
)

// writePolicies writes a file of new policies, and returns the arguments that import it.
func (w workplace) writePolicies(batch, rows int) []string {
	text := []byte("effective,policy,line,sum_insured\n")
	for i := range rows {
		text = fmt.Appendf(text, "2024-04-01,K%d-%d,fire,%d\n", batch, i, 1+i*7919%100_003)
	}
	w.check(os.WriteFile(w.path("policies.csv"), text, 0o600))
	return []string{"import", "exposures", "policies.csv"}
}

// checkWhole checks that the policies in force are count, or count and all of rows,
// and the latter if their import was acknowledged. It returns how many there are.
func (w workplace) checkWhole(count, rows int64, acknowledged bool) int64 {
	w.Helper()
	now := w.figure("exposure.count")
	if now != count+rows && (acknowledged || now != count) {
		w.Fatalf("%d policies became %d by an import of %d; acknowledged: %t", count, now, rows, acknowledged)
	}
	w.must("verify")
	return now
}

// onlyFindings matches what a process may have printed before it was killed.
var onlyFindings = regexp.MustCompile(`^($|Warning|These could change a decision:|These are notes:)`)

func TestKillsLoseNothingAcknowledgedAndLeaveNothingHalfDone(t *testing.T) {
	t.Parallel()
	const rows = 9000
	w, random := newWorkplace(t).withExample(), rand.New(rand.NewPCG(1959, 926))
	count, filings := w.figure("exposure.count"), 0
	took := map[string]time.Duration{}
	for round, kills := 0, 0; kills < trials(9, 200); round++ {
		args, added := w.writePolicies(round, rows), int64(rows)
		switch round % 3 {
		case 1:
			args, added = []string{"file", "--as-of", "2025-03-31"}, 0
		case 2:
			args, added = []string{"rebuild"}, 0
		}
		// The first run of each command is timed, so that the kills fall all over the later ones.
		limit, began := hangsAfter, time.Now()
		if whole := took[args[0]]; whole > 0 {
			limit = time.Duration(random.Int64N(int64(whole * 5 / 4)))
		}
		got := w.execute(limit, append([]string{"isewan"}, args...)...)
		if got.status == 0 {
			took[args[0]] = time.Since(began)
		} else if got.status > 0 || strings.Contains(got.stderr, "isewan: ") || !onlyFindings.MatchString(got.stderr) {
			t.Fatalf("%v exits %d:\n%s", args, got.status, got.stderr)
		} else {
			kills++
		}
		count = w.checkWhole(count, added, got.status == 0)
		listed := strings.Count(w.must("log", "--type", "filing"), "filing.prepared")
		if listed < filings || (args[0] == "file" && got.status == 0 && listed == 0) {
			t.Fatalf("%d filings became %d", filings, listed)
		}
		filings = listed
	}
	w.must("replay")
}

// The disk is the small file system at ISEWAN_TEST_SMALL_DISK, filled up, or else
// is imitated by a limit on the size of files.
func TestAFullDiskLosesNothing(t *testing.T) {
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("needs ulimit")
	}
	const rows = 20_000
	w := newWorkplace(t)
	disk := os.Getenv("ISEWAN_TEST_SMALL_DISK")
	if disk != "" {
		books, err := os.MkdirTemp(disk, "books")
		w.check(err)
		defer func() { w.check(os.RemoveAll(books)) }()
		w.check(os.Symlink(books, w.path("books")))
	}
	count, refused := w.withExample().figure("exposure.count"), 0
	for round, roomKB := range []int64{0, 16, 100, 400} {
		args := w.writePolicies(round, rows)
		for _, args := range [][]string{args, {"rebuild"}} {
			got := w.withRoom(disk, roomKB, args)
			if got.status != 0 && (got.status != 1 || !strings.Contains(got.stderr, "free space")) {
				t.Fatalf("with %d KB free, %v exits %d:\n%s", roomKB, args, got.status, got.stderr)
			}
			refused += got.status
			added := int64(0)
			if got.status == 0 && args[0] == "import" {
				added = rows
			}
			count = w.checkWhole(count, added, true)
		}
	}
	if refused == 0 {
		t.Error("the disk was never full")
	}
}

func (w workplace) withRoom(disk string, roomKB int64, args []string) outcome {
	if disk == "" {
		log, err := os.Stat(w.path("books/log.db"))
		w.check(err)
		limit := fmt.Sprintf(`ulimit -f %d; exec isewan "$@"`, log.Size()/512+2*roomKB)
		return w.execute(hangsAfter, append([]string{"sh", "-c", limit, "sh"}, args...)...)
	}
	ballast, err := os.Create(filepath.Join(disk, "ballast"))
	w.check(err)
	defer func() { w.check(os.Remove(ballast.Name())) }()
	defer ballast.Close()
	written, _ := ballast.Write(make([]byte, 256<<20))
	w.check(ballast.Truncate(max(0, int64(written)-roomKB<<10)))
	return w.run(args...)
}

func TestDamageIsCaughtOrHarmless(t *testing.T) {
	t.Parallel()
	w, random := newWorkplace(t).withExample(), rand.New(rand.NewPCG(1923, 901))
	w.must(w.writePolicies(0, 3000)...)
	w.must("file", "--as-of", "2025-03-31")
	w.must("bundle", "2025-03-31-1", "--out", "bundle.zip")
	// What each file is asked. A command that succeeds must print what it did before.
	onBooks := [][]string{{"figures", "--as-of", "2025-03-31", "--json"}, {"verify", "--json"}}
	asked := map[string][][]string{
		"books/log.db": onBooks, "books/state.db": onBooks, "books/private.db": {{"verify", "--json"}},
		"bundle.zip": {{"verify", "--bundle", "bundle.zip", "--json"}},
	}
	names := []string{"books/log.db", "books/state.db", "bundle.zip", "books/log.db", "books/private.db"}
	sound, answers := map[string][]byte{}, map[string]string{}
	for name, commands := range asked {
		content, err := os.ReadFile(w.path(name))
		w.check(err)
		sound[name] = content
		for _, args := range commands {
			answers[fmt.Sprint(args)] = w.must(args...)
		}
	}
	caught, total := 0, trials(40, 1000)
	for trial := range total {
		name := names[trial%len(names)]
		damaged, how := damage(random, sound[name])
		w.check(os.WriteFile(w.path(name), damaged, 0o600))
		noticed := false
		for _, args := range asked[name] {
			got := w.run(args...)
			if got.status == 0 && got.stdout != answers[fmt.Sprint(args)] || got.status == 2 {
				t.Errorf("with %s %s, %v exits %d and prints:\n%.600s", name, how, args, got.status, got.stdout)
			}
			noticed = noticed || got.status != 0
		}
		if noticed {
			caught++
		}
		for name, content := range sound {
			w.check(os.WriteFile(w.path(name), content, 0o600))
		}
	}
	t.Logf("%d of %d were caught, and the rest harmless", caught, total)
	if caught < total/4 {
		t.Error("too little of the damage touched anything")
	}
}

// damage cuts a file short or flips one bit: anywhere, or near the start of a page, where bbolt keeps its structure.
func damage(random *rand.Rand, sound []byte) (damaged []byte, how string) {
	at := random.IntN(len(sound))
	switch random.IntN(5) {
	case 0:
		return sound[:at], fmt.Sprint("cut at ", at)
	case 1, 2:
		at = min(at&^4095+random.IntN(96), len(sound)-1)
	}
	damaged, bit := bytes.Clone(sound), random.IntN(8)
	damaged[at] ^= 1 << bit
	return damaged, fmt.Sprintf("flipped at byte %d, bit %d", at, bit)
}

func TestASecondProcessIsTurnedAway(t *testing.T) {
	t.Parallel()
	w := newWorkplace(t)
	w.must("init", "--company", "Sample Fire")
	release, err := kv.Claim(w.path("books/log.db"))
	w.check(err)
	if got := w.run("log"); got.status != 1 || !strings.Contains(got.stderr, "in use by another") {
		t.Errorf("got %+v", got)
	}
	w.check(release())
	w.must("log")
}
