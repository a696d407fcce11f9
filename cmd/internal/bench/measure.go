//go:build linux

package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"time"
)

// cost is what one process took.
type cost struct {
	wall     time.Duration
	memoryMB int64 // peak resident size, or 0 if it was not measured
}

func (c cost) String() string {
	if c.memoryMB == 0 {
		return seconds(c.wall)
	}
	return fmt.Sprintf("%s, %d MB", seconds(c.wall), c.memoryMB)
}

func seconds(d time.Duration) string {
	if d < 20*time.Millisecond {
		return fmt.Sprintf("%.4f s", d.Seconds())
	}
	return fmt.Sprintf("%.3f s", d.Seconds())
}

func newCommand(line ...string) *exec.Cmd {
	command := exec.Command(line[0], line[1:]...)
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "ISEWAN_USER=bench", "ISEWAN_LANG=en")
	return command
}

// output returns what a command prints, off the clock.
func output(command *exec.Cmd) []byte {
	command.Stderr = new(bytes.Buffer)
	printed, err := command.Output()
	if err != nil {
		log.Fatalf("%v: %v\n%s", command.Args, err, command.Stderr)
	}
	return printed
}

func run(line ...string) cost {
	command := newCommand(line...)
	began := time.Now()
	output, err := command.CombinedOutput()
	wall := time.Since(began)
	if err != nil {
		log.Fatalf("%v: %v\n%s", line, err, output)
	}
	usage, _ := command.ProcessState.SysUsage().(*syscall.Rusage)
	return cost{wall, usage.Maxrss >> 10}
}

// medians runs the trials in turn, several times over, so that they meet the same conditions.
func (b *bench) medians(trials ...func() cost) []cost {
	costs := make([][]cost, len(trials))
	for range b.repeats {
		for i, trial := range trials {
			syscall.Sync()
			costs[i] = append(costs[i], trial())
		}
	}
	medians := make([]cost, len(trials))
	for i, all := range costs {
		slices.SortFunc(all, func(a, b cost) int { return cmp.Compare(a.wall, b.wall) })
		medians[i] = all[len(all)/2]
	}
	return medians
}

func report(work string, ours cost, peer string, theirs cost) {
	fmt.Printf("| %s | %s | %s | %s | %.2f |\n", work, ours, peer, seconds(theirs.wall), theirs.wall.Seconds()/ours.wall.Seconds())
}

// megabytes returns the size of a file, or of all the files in a folder.
func megabytes(path string) (size float64) {
	check(filepath.Walk(path, func(_ string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() {
			size += float64(info.Size()) / 1e6
		}
		return err
	}))
	return size
}
