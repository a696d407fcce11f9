//go:build !js

package kv

import (
	"cmp"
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
	freeListInMeta  = 32 // offset of its page's number, after the header
	longFreeList    = 0xffff
	branchPage      = 0x01
	leafPage        = 0x02
	freeListPage    = 0x10
)

// Check confirms that the file's pages form a tree, within bounds, none of which
// is listed as free. A loop would hang a reader, and a wrong free list would let
// the next write destroy data. Tx.Check cannot serve: it crashes on such files.
// No write may be under way.
func (f *File) Check() error {
	raw, err := os.Open(f.path)
	if err != nil {
		return err
	}
	defer func() { _ = raw.Close() }() // only read
	return f.view(func(tx *bbolt.Tx) error {
		size := int64(f.db.Info().PageSize)
		w := walk{raw: raw, pageBytes: size, seen: make([]bool, tx.Size()/size)}
		err := errors.Join(w.freeList(uint64(tx.ID()%2)), w.tree(uint64(tx.Cursor().Bucket().Root())))
		if err == nil {
			err = tx.ForEach(func(_ []byte, b *bbolt.Bucket) error {
				if b.Root() == 0 { // held within its parent's page
					return nil
				}
				return w.tree(uint64(b.Root()))
			})
		}
		if err != nil {
			return unreadable(f.path, err)
		}
		return nil
	})
}

// walk marks each page as it is met. None may be met twice.
type walk struct {
	raw       *os.File
	pageBytes int64
	seen      []bool
}

func outOfPlace(id uint64) error { return fmt.Errorf("page %d is out of place", id) }

func (w *walk) mark(first, last uint64) error {
	for id := first; id <= last; id++ {
		if id >= uint64(len(w.seen)) || w.seen[id] {
			return outOfPlace(first)
		}
		w.seen[id] = true
	}
	return nil
}

// enter marks a page with those it overflows into, and returns its kind and number of elements.
func (w *walk) enter(id uint64) (kind, count uint16, err error) {
	var header [pageHeaderBytes]byte
	if id >= uint64(len(w.seen)) {
		return 0, 0, outOfPlace(id)
	}
	if _, err := w.raw.ReadAt(header[:], int64(id)*w.pageBytes); err != nil || binary.NativeEndian.Uint64(header[:]) != id {
		return 0, 0, errors.Join(err, outOfPlace(id))
	}
	order := binary.NativeEndian
	return order.Uint16(header[8:]), order.Uint16(header[10:]), w.mark(id, id+uint64(order.Uint32(header[12:])))
}

// numbers reads n numbers of eight bytes that follow a page's header.
func (w *walk) numbers(id, n uint64) ([]uint64, error) {
	if n > 2*uint64(len(w.seen))+freeListInMeta {
		return nil, outOfPlace(id)
	}
	raw, numbers := make([]byte, 8*n), make([]uint64, n)
	_, err := w.raw.ReadAt(raw, int64(id)*w.pageBytes+pageHeaderBytes)
	for i := range numbers {
		numbers[i] = binary.NativeEndian.Uint64(raw[8*i:])
	}
	return numbers, err
}

func (w *walk) tree(id uint64) error {
	kind, count, err := w.enter(id)
	if err != nil || kind == leafPage {
		return err
	}
	if kind != branchPage || count == 0 {
		return outOfPlace(id)
	}
	elements, err := w.numbers(id, uint64(count)*elementBytes/8)
	for i := 1; i < len(elements) && err == nil; i += 2 {
		err = w.tree(elements[i])
	}
	return err
}

func (w *walk) freeList(meta uint64) error {
	fields, err := w.numbers(meta, freeListInMeta/8+1)
	if err := errors.Join(err, w.mark(0, 1)); err != nil {
		return err
	}
	id := fields[freeListInMeta/8]
	kind, short, err := w.enter(id)
	if err != nil || kind != freeListPage {
		return cmp.Or(err, outOfPlace(id))
	}
	count, skip := uint64(short), uint64(0)
	if short == longFreeList { // the count comes first in the list
		first, err := w.numbers(id, 1)
		if err != nil {
			return err
		}
		count, skip = min(first[0], uint64(len(w.seen))), 1
	}
	free, err := w.numbers(id, skip+count)
	for i := int(skip); i < len(free) && err == nil; i++ {
		err = w.mark(free[i], free[i])
	}
	return err
}
