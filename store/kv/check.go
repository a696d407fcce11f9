package kv

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"

	"go.etcd.io/bbolt"
)

// The layout of bbolt's pages, file format 2.
const (
	pageHeaderBytes = 16
	elementBytes    = 16
	branchPage      = 0x01
	leafPage        = 0x02
)

// Check confirms that the file's pages form a tree, within bounds, none of which
// is listed as free. A loop would hang a reader, and a wrong free list would let
// the next write destroy data. Tx.Check cannot serve: it crashes on such files.
func (f *File) Check() error {
	raw, err := os.Open(f.path)
	if err != nil {
		return err
	}
	defer func() { _ = raw.Close() }() // only read
	return f.view(func(tx *bbolt.Tx) error {
		size := int64(f.db.Info().PageSize)
		w := walk{tx: tx, raw: raw, pageBytes: size, seen: make([]bool, tx.Size()/size)}
		err := w.page(uint64(tx.Cursor().Bucket().Root()))
		if err == nil {
			err = tx.ForEach(func(_ []byte, b *bbolt.Bucket) error {
				if b.Root() == 0 { // held within its parent's page
					return nil
				}
				return w.page(uint64(b.Root()))
			})
		}
		if err != nil {
			return damaged(f.path, err)
		}
		return nil
	})
}

type walk struct {
	tx        *bbolt.Tx
	raw       *os.File
	pageBytes int64
	seen      []bool
}

func (w *walk) page(id uint64) error {
	bad := func() error { return fmt.Errorf("page %d is out of place", id) }
	var header [pageHeaderBytes]byte
	if id < 2 || id >= uint64(len(w.seen)) {
		return bad()
	}
	if _, err := w.raw.ReadAt(header[:], int64(id)*w.pageBytes); err != nil {
		return err
	}
	order := binary.NativeEndian
	kind, count, last := order.Uint16(header[8:]), int(order.Uint16(header[10:])), id+uint64(order.Uint32(header[12:]))
	if order.Uint64(header[:]) != id || last >= uint64(len(w.seen)) || (kind != branchPage && kind != leafPage) {
		return bad()
	}
	for p := id; p <= last; p++ {
		if w.seen[p] || w.free(p) {
			return bad()
		}
		w.seen[p] = true
	}
	if kind == leafPage {
		return nil
	}
	if count == 0 {
		return errors.New("a branch page is empty")
	}
	elements := make([]byte, count*elementBytes)
	if _, err := w.raw.ReadAt(elements, int64(id)*w.pageBytes+pageHeaderBytes); err != nil {
		return err
	}
	for i := range count {
		if err := w.page(order.Uint64(elements[i*elementBytes+8:])); err != nil {
			return err
		}
	}
	return nil
}

// free reports whether the page is on the free list, which a read-only file does not load.
func (w *walk) free(id uint64) bool {
	info, err := w.tx.Page(int(id))
	return err == nil && info != nil && info.Type == "free"
}
