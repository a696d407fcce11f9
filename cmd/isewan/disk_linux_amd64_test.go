package main

import (
	"bytes"
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"syscall"
)

// sectorBytes is the most that a disk writes whole.
const sectorBytes = 512

// disk follows what a power cut would leave of a folder: of each file and
// folder, what was last synced, mixed in any way with what has been written since.
type disk struct {
	workplace
	root  uint64
	nodes map[uint64]*node // by inode
}

// node is a file or a folder, as it was last synced.
type node struct {
	// held is kept open, so that the node can be read when it has no name, and its inode is not used again.
	held    *os.File
	isDir   bool
	content []byte
	entries map[string]uint64
	// dropped marks the sectors of a sync that failed. As in Linux, no later sync writes them unless they are written again.
	dropped map[int]bool
}

// newDisk takes all that is now in the folder to be safely on the disk.
func newDisk(w workplace) *disk {
	d := &disk{workplace: w, nodes: map[uint64]*node{}}
	d.root = d.find(w.folder)
	w.check(filepath.WalkDir(w.folder, func(path string, _ fs.DirEntry, err error) error {
		d.sync(path)
		return err
	}))
	return d
}

func (d *disk) close() {
	for _, n := range d.nodes {
		n.held.Close()
	}
}

func (d *disk) find(path string) (inode uint64) {
	info, err := os.Stat(path)
	d.check(err)
	inode = info.Sys().(*syscall.Stat_t).Ino
	if d.nodes[inode] == nil {
		held, err := os.Open(path)
		d.check(err)
		d.nodes[inode] = &node{held: held, isDir: info.IsDir(), dropped: map[int]bool{}}
	}
	return inode
}

// present returns a node as the system shows it now.
func (d *disk) present(n *node) (content []byte, entries map[string]uint64) {
	if !n.isDir {
		content, err := io.ReadAll(io.NewSectionReader(n.held, 0, 1<<30))
		d.check(err)
		return content, nil
	}
	listed, err := os.ReadDir(descriptorPath(os.Getpid(), uint64(n.held.Fd())))
	d.check(err)
	entries = map[string]uint64{}
	for _, entry := range listed {
		entries[entry.Name()] = d.find(filepath.Join(descriptorPath(os.Getpid(), uint64(n.held.Fd())), entry.Name()))
	}
	return nil, entries
}

func (d *disk) sync(path string) {
	n := d.nodes[d.find(path)]
	var content []byte
	content, n.entries = d.present(n)
	n.content = n.mix(content, func() bool { return true })
}

func (d *disk) failSync(path string) {
	n := d.nodes[d.find(path)]
	content, _ := d.present(n)
	for i := 0; i*sectorBytes < len(content); i++ {
		if !bytes.Equal(sector(content, i), sector(n.content, i)) {
			n.dropped[i] = true
		}
	}
}

func (d *disk) write(path string, offset, count int) {
	maps.DeleteFunc(d.nodes[d.find(path)].dropped, func(i int, _ bool) bool {
		return offset < (i+1)*sectorBytes && i*sectorBytes < offset+count
	})
}

func sector(content []byte, i int) []byte {
	return content[min(i*sectorBytes, len(content)):min((i+1)*sectorBytes, len(content))]
}

// mix returns the synced content with those of the present size and sectors that survive.
func (n *node) mix(present []byte, survives func() bool) []byte {
	size := len(n.content)
	if survives() {
		size = len(present)
	}
	mixed := make([]byte, size)
	copy(mixed, n.content)
	for i := 0; i*sectorBytes < size; i++ {
		if !n.dropped[i] && survives() {
			copy(sector(mixed, i), sector(present, i))
		}
	}
	return mixed
}

// cutPower returns a folder with what a power cut now might leave. Each unsynced sector and name survives with the given chance.
func (d *disk) cutPower(random *rand.Rand, chance float64) workplace {
	left := newWorkplace(d.T)
	d.leave(d.root, left.folder, func() bool { return random.Float64() < chance })
	return left
}

func (d *disk) leave(inode uint64, path string, survives func() bool) {
	n := d.nodes[inode]
	content, entries := d.present(n)
	if !n.isDir {
		d.check(os.WriteFile(path, n.mix(content, survives), 0o600))
		return
	}
	d.check(os.MkdirAll(path, 0o700))
	either := maps.Clone(entries)
	maps.Copy(either, n.entries)
	for _, name := range slices.Sorted(maps.Keys(either)) {
		child, exists := n.entries[name]
		if survives() {
			child, exists = entries[name]
		}
		if exists {
			d.leave(child, filepath.Join(path, name), survives)
		}
	}
}
