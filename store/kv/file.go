//go:build !js

package kv

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"runtime/debug"
	"strings"
	"sync"
	"syscall"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/isewan/isewan/domain"
)

// lockWait is how long Open waits for another process to let go of the file.
const lockWait = 3 * time.Second

// scratchBytes is how much a Scratch keeps in memory: the state of some ten million rows.
const scratchBytes = 400 << 20

// File is a Store in a bbolt file. bbolt checks none of its contents, so every
// value carries a checksum, and a fault in the mapped file becomes an error.
type File struct {
	db   *bbolt.DB
	path string
	// raw is the file that db has open.
	raw *os.File

	writing sync.Mutex
	// settled is whether the disk is known to have the meta pages as we see them.
	settled bool
}

// Create makes a new file that only its owner can read, and opens it. The file
// appears at path whole or not at all, holding the given pairs.
func Create(path string, pairs ...Pair) (*File, error) {
	draft := fmt.Sprintf("%s.%d.new", path, os.Getpid())
	defer func() { _ = os.Remove(draft) }() // gone, or left unused
	f, err := open(draft, &bbolt.Options{Timeout: lockWait})
	if err != nil {
		return nil, err
	}
	if err := errors.Join(f.Put(pairs...), f.Close()); err != nil {
		return nil, err
	}
	if err := publish(draft, path); err != nil {
		return nil, err
	}
	return Open(path)
}

// Open opens an existing file for reading and writing. Its error wraps
// fs.ErrNotExist if there is none.
func Open(path string) (*File, error) { return openExisting(path, false) }

// OpenReadOnly opens an existing file for reading.
func OpenReadOnly(path string) (*File, error) { return openExisting(path, true) }

func openExisting(path string, readOnly bool) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.Size() == 0 { // bbolt would make a new database of it
		return nil, damaged(path, errors.New("the file is empty"))
	}
	f, err := open(path, &bbolt.Options{Timeout: lockWait, ReadOnly: readOnly})
	if err != nil {
		return nil, err
	}
	err = f.view(func(tx *bbolt.Tx) error {
		if info, err := os.Stat(path); err != nil || info.Size() >= tx.Size() {
			return err
		}
		return damaged(path, errors.New("the file is cut short"))
	})
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// Claim takes the file at path as a lock, without waiting. It fails with an
// Unavailable fault if another process has it.
func Claim(path string) (release func() error, err error) {
	f, err := open(path, &bbolt.Options{Timeout: time.Nanosecond})
	if err != nil {
		return nil, err
	}
	return f.Close, nil
}

// openTemporary opens a new file that need not survive a crash.
func openTemporary() (*File, error) {
	temp, err := os.CreateTemp("", "isewan-*.db")
	if err != nil {
		return nil, err
	}
	file, err := open(temp.Name(), &bbolt.Options{NoSync: true, NoGrowSync: true})
	_ = os.Remove(temp.Name()) // where the system allows it, so that a crash leaves nothing
	return file, errors.Join(err, temp.Close())
}

func open(path string, options *bbolt.Options) (*File, error) {
	f := &File{path: path}
	options.NoStatistics = true
	options.OpenFile = func(name string, flag int, perm os.FileMode) (_ *os.File, err error) {
		f.raw, err = os.OpenFile(name, flag, perm)
		return f.raw, err
	}
	if mayMapAhead() { // so that growth seldom makes readers wait
		options.InitialMmapSize = 1 << 30
	}
	err := f.guard(func() (err error) {
		f.db, err = bbolt.Open(path, 0o600, options)
		return err
	})
	_, ofPath := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		f.db.AllocSize = 64 << 10 // the default adds 16 MB to every file
		f.settled = options.NoSync
		return f, nil
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, domain.Fail(domain.Unavailable, "store.in_use", domain.Text("path", path))
	case ofPath:
		return nil, err
	case domain.KindOf(err) == domain.Damaged:
		abandon(f.raw) // bbolt panicked
		return nil, err
	default:
		return nil, unreadable(path, err)
	}
}

// Close releases the file.
func (f *File) Close() error { return f.db.Close() }

// Next implements Store.
func (f *File) Next(bucket, prefix, from string) (found Pair, err error) {
	err = f.view(func(tx *bbolt.Tx) error {
		b := tx.Bucket([]byte(bucket))
		if b == nil {
			return nil
		}
		key, stored := b.Cursor().Seek([]byte(prefix + from))
		if key == nil || !strings.HasPrefix(string(key), prefix) {
			return nil
		}
		value, sound := checked(key, stored)
		if !sound || string(key) < prefix+from {
			return f.damagedPair(bucket, key)
		}
		found = Pair{bucket, string(key), string(value)}
		return nil
	})
	return found, err
}

// Count returns the number of a bucket's pairs that both Scan and Get would find. It copies no value.
func (f *File) Count(bucket string) (count int, err error) {
	err = f.view(func(tx *bbolt.Tx) error {
		b := tx.Bucket([]byte(bucket))
		if b == nil {
			return nil
		}
		cursor := b.Cursor()
		for from := ""; ; {
			key, stored := cursor.Seek([]byte(from))
			if key == nil {
				return nil
			}
			if _, sound := checked(key, stored); !sound || string(key) < from {
				return f.damagedPair(bucket, key)
			}
			if again, _ := cursor.Seek(key); string(again) == string(key) {
				count++
			}
			from = string(key) + "\x00"
		}
	})
	return count, err
}

// checked returns a stored value without its checksum, and whether the two agree.
func checked(key, stored []byte) (value []byte, sound bool) {
	end := len(stored) - crc32.Size
	if end <= 0 {
		return nil, false
	}
	return stored[:end], binary.BigEndian.Uint32(stored[end:]) == checksum(key, stored[:end])
}

func (f *File) damagedPair(bucket string, key []byte) error {
	return damaged(f.path, fmt.Errorf("checksum of %s %x", bucket, key[:min(len(key), 32)]))
}

// Put implements Store. The pairs are on disk when it returns. If it fails with the
// code store.unsynced they can be read, but may not last. Otherwise nothing has changed.
func (f *File) Put(pairs ...Pair) error { return f.PutOwned(nil, pairs...) }

// PutOwned is Put of owned and then pairs. An owned value is not copied if it has room for its checksum of four bytes.
func (f *File) PutOwned(owned []Owned, pairs ...Pair) error {
	f.writing.Lock()
	defer f.writing.Unlock()
	id := 0
	err := f.guard(func() error {
		return f.db.Update(func(tx *bbolt.Tx) error {
			if err := f.settle(); err != nil {
				return err
			}
			id = tx.ID()
			return putAll(tx, owned, pairs)
		})
	})
	if err == nil || domain.KindOf(err) != "" {
		return err
	}
	if !f.shows(id) {
		return domain.Fail(domain.Unavailable, "store.cannot_write", domain.Text("path", f.path)).Because(err)
	}
	f.settled = false
	// Only the last sync failed, and bbolt has taken up the commit even so.
	if f.settle() == nil {
		return nil
	}
	return domain.Fail(domain.Unavailable, "store.unsynced", domain.Text("path", f.path)).Because(err)
}

// shows reports whether readers see the transaction with an id.
func (f *File) shows(id int) (seen bool) {
	_ = f.view(func(tx *bbolt.Tx) error { // if it cannot be read, nothing is seen
		seen = id != 0 && tx.ID() == id
		return nil
	})
	return seen
}

// settle puts the meta pages on the disk. After a failed sync or a kill, the system's cache can
// be a commit ahead of it, and the next commit would overwrite pages that the disk's state needs.
// The pages are written again, since Linux takes those of a failed sync for clean.
func (f *File) settle() error {
	if f.settled {
		return nil
	}
	metas := make([]byte, 2*f.db.Info().PageSize)
	if _, err := f.raw.ReadAt(metas, 0); err != nil {
		return err
	}
	if _, err := f.raw.WriteAt(metas, 0); err != nil {
		return err
	}
	err := f.raw.Sync()
	f.settled = err == nil
	return err
}

func putAll(tx *bbolt.Tx, owned []Owned, pairs []Pair) error {
	for _, pair := range owned {
		if err := put(tx, pair); err != nil {
			return err
		}
	}
	for _, pair := range pairs {
		value := append(make([]byte, 0, len(pair.Value)+crc32.Size), pair.Value...)
		if err := put(tx, Owned{pair.Bucket, pair.Key, value}); err != nil {
			return err
		}
	}
	return nil
}

func put(tx *bbolt.Tx, pair Owned) error {
	b, err := tx.CreateBucketIfNotExists([]byte(pair.Bucket))
	if err != nil {
		return err
	}
	key := []byte(pair.Key)
	if len(pair.Value) == 0 {
		return b.Delete(key)
	}
	b.FillPercent = 1 // keys mostly arrive in order
	return b.Put(key, binary.BigEndian.AppendUint32(pair.Value, checksum(key, pair.Value)))
}

func (f *File) view(read func(*bbolt.Tx) error) error {
	return f.guard(func() error { return f.db.View(read) })
}

// guard turns bbolt's panics and memory faults over a damaged file into errors.
func (f *File) guard(use func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			err = damaged(f.path, errors.New("a page cannot be read"))
		}
	}()
	return use()
}

func checksum(key, value []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(key), crc32.IEEETable, value)
}

func damaged(path string, cause error) error {
	return domain.Fail(domain.Damaged, "store.damaged", domain.Text("path", path)).Because(cause)
}

// unreadable calls a file damaged unless it was the system that failed, which proves nothing of the file.
func unreadable(path string, cause error) error {
	if _, ofSystem := errors.AsType[syscall.Errno](cause); ofSystem {
		return domain.Fail(domain.Unavailable, "store.cannot_open", domain.Text("path", path)).Because(cause)
	}
	return damaged(path, cause)
}
