package store

import (
	"encoding/binary"
	"slices"

	"golang.org/x/mod/sumdb/tlog"

	"github.com/isewan/isewan/domain"
)

// label lets a reader find and check a record without reading others. It is
// derived from the records, and Verify derives it again.
type label struct {
	last        domain.Seq // the record's last event
	commitFirst domain.Seq
	commitLast  domain.Seq
	// latest is the latest recorded time so far, in microseconds, which never
	// falls even if a clock was put back.
	latest    int64
	eventType string
	// hashes are those of the tree's complete subtrees that end here, the leaf first.
	hashes []tlog.Hash
}

func (l label) bytes() (data []byte) {
	for _, n := range []int64{int64(l.last), int64(l.commitFirst), int64(l.commitLast), l.latest} {
		data = binary.AppendVarint(data, n)
	}
	data = appendText(data, l.eventType)
	for _, hash := range l.hashes {
		data = append(data, hash[:]...)
	}
	return data
}

func parseLabel(data []byte) (label, error) {
	in := fields{data: data}
	l := label{last: in.seq(), commitFirst: in.seq(), commitLast: in.seq(), latest: in.number(), eventType: in.text()}
	if in.failed || len(in.data) == 0 || len(in.data)%tlog.HashSize != 0 {
		return label{}, errMalformed()
	}
	for hash := range slices.Chunk(in.data, tlog.HashSize) {
		l.hashes = append(l.hashes, tlog.Hash(hash))
	}
	return l, nil
}

// chain labels successive records, and refuses any that does not follow on.
type chain struct {
	length int64
	tip    label
	// fresh holds, for each level of the tree, the newest hash made here. Those
	// are the only ones made here that later hashes need.
	fresh map[int64]tlog.Hash
	older tlog.HashReader
}

func (c *chain) ReadHashes(indexes []int64) ([]tlog.Hash, error) {
	hashes := make([]tlog.Hash, len(indexes))
	for i, index := range indexes {
		hash, ok := c.fresh[index]
		if !ok {
			older, err := c.older.ReadHashes([]int64{index})
			if err != nil {
				return nil, err
			}
			hash = older[0]
		}
		hashes[i] = hash
	}
	return hashes, nil
}

// whole reports whether the records so far end with a whole commit.
func (c *chain) whole() bool { return c.tip.last == c.tip.commitLast }

// gap is the fault of a log whose next event is missing.
func (c *chain) gap() error {
	return domain.Fail(domain.Damaged, "store.gap", domain.Number("seq", c.tip.last+1))
}

// extend returns the entry for the next record.
func (c *chain) extend(next leaf) (Entry, error) {
	r, err := ParseRecord(next.data)
	if err != nil {
		return Entry{}, err
	}
	follows := r.Commit.First == c.tip.commitFirst && r.Commit.Last == c.tip.commitLast
	if c.whole() {
		follows = r.Commit.First == r.First
	}
	if !follows || r.First != c.tip.last+1 {
		return Entry{}, c.gap()
	}
	hashes, err := tlog.StoredHashesForRecordHash(c.length, next.hash(), c)
	if err != nil {
		return Entry{}, err
	}
	if c.fresh == nil {
		c.fresh = map[int64]tlog.Hash{}
	}
	for level, hash := range hashes {
		n := c.length >> level
		c.fresh[tlog.StoredHashIndex(level, n)] = hash
		if n > 0 {
			delete(c.fresh, tlog.StoredHashIndex(level, n-1))
		}
	}
	c.length++
	c.tip = label{r.Last(), r.Commit.First, r.Commit.Last, max(c.tip.latest, r.Commit.Time.UnixMicro()), r.Type, hashes}
	return Entry{Record: next.data, Label: c.tip.bytes()}, nil
}

func (c *chain) head() (Head, error) {
	root, err := tlog.TreeHash(c.length, c)
	return Head{Records: c.length, Size: c.tip.last, Root: Root(root)}, err
}
