package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"unsafe"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

// The files of a log kept in a folder.
const (
	logFile   = "log.db"
	shelfFile = "private.db"
)

const (
	metaBucket   = "meta"
	recordBucket = "records"
	labelBucket  = "labels"
	formatKey    = "format"
	lengthKey    = "length"
)

// stageBytes is how much of a large commit one bbolt transaction writes. Each further one copies the last
// page of the one before, so this holds a run of ten million years by line.
const stageBytes = 48 << 20

// bolt is the Backend on bbolt. Entries are staged beyond the stored length, and
// become part of the log when one last write raises it.
type bolt struct {
	pairs     kv.Store
	shelf     *boltShelf
	writer    chan struct{} // held by Lock
	appending chan struct{}
	close     func() error
}

func newBolt(pairs kv.Store, shelf *boltShelf, closePairs func() error) *bolt {
	return &bolt{pairs, shelf, make(chan struct{}, 1), make(chan struct{}, 1), closePairs}
}

func emptyLog() []kv.Pair {
	return []kv.Pair{{Bucket: metaBucket, Key: formatKey, Value: strconv.Itoa(Format)}, lengthPair(0)}
}

func lengthPair(length int64) kv.Pair {
	return kv.Pair{Bucket: metaBucket, Key: lengthKey, Value: kv.Number(length)}
}

// CreateFolder opens the log in a folder, first making an empty one if there is none.
func CreateFolder(folder string) (Backend, error) {
	if err := kv.MakeFolder(folder, 0o700); err != nil {
		return nil, err
	}
	file, err := kv.Create(filepath.Join(folder, logFile), emptyLog()...)
	if errors.Is(err, fs.ErrExist) {
		return OpenFolder(folder)
	}
	if err != nil {
		return nil, err
	}
	return inFolder(folder, file), nil
}

// OpenFolder opens the log in a folder, for reading only if it cannot be
// written. Its error wraps fs.ErrNotExist if there is none.
func OpenFolder(folder string) (Backend, error) {
	path := filepath.Join(folder, logFile)
	file, err := kv.Open(path)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		file, err = kv.OpenReadOnly(path)
	}
	if err != nil {
		return nil, err
	}
	if err := checkFormat(file, path); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return inFolder(folder, file), nil
}

func inFolder(folder string, file *kv.File) Backend {
	return newBolt(file, &boltShelf{path: filepath.Join(folder, shelfFile)}, file.Close)
}

func checkFormat(file *kv.File, path string) error {
	if err := file.Check(); err != nil {
		return err
	}
	text, err := kv.Get(file, metaBucket, formatKey)
	format, _ := strconv.Atoi(text)
	switch {
	case err != nil:
		return err
	case format > Format:
		return NewerFormat(format)
	case format < 1:
		return domain.Fail(domain.Damaged, "store.damaged", domain.Text("path", path))
	}
	return nil
}

// Temporary returns an empty backend, with an empty shelf that cannot be
// written, which vanishes when closed.
func Temporary() (Backend, error) {
	scratch := kv.NewScratch(nil)
	return newBolt(scratch, &boltShelf{}, func() error { scratch.Close(); return nil }), scratch.Put(emptyLog()...)
}

func (b *bolt) get(ctx context.Context, bucket, key string) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	value, err := kv.Get(b.pairs, bucket, key)
	if err == nil && value == "" {
		return "", errMalformed().Because(fmt.Errorf("%s %x is missing", bucket, key))
	}
	return value, err
}

func (b *bolt) Len(ctx context.Context) (int64, error) {
	value, err := b.get(ctx, metaBucket, lengthKey)
	return kv.NumberIn(value), err
}

func (b *bolt) Record(ctx context.Context, position int64) ([]byte, error) {
	value, err := b.get(ctx, recordBucket, kv.Number(position))
	return []byte(value), err
}

func (b *bolt) Label(ctx context.Context, position int64) ([]byte, error) {
	value, err := b.get(ctx, labelBucket, kv.Number(position))
	return []byte(value), err
}

func (b *bolt) Append(ctx context.Context, at int64, entries iter.Seq2[Entry, error]) error {
	return b.adopt(ctx, at, func(yield func(Entry, error) bool) {
		for entry, err := range entries {
			if !yield(Entry{slices.Clip(entry.Record), entry.Label}, err) {
				return
			}
		}
	})
}

// adopt is Append for records whose spare capacity it may use, which saves copying them.
func (b *bolt) adopt(ctx context.Context, at int64, entries iter.Seq2[Entry, error]) error {
	release, err := acquire(ctx, b.appending)
	if err != nil {
		return err
	}
	defer release()
	if length, err := b.Len(ctx); err != nil {
		return err
	} else if length != at {
		return Overtaken()
	}
	var staged []kv.Owned
	size := 0
	for entry, err := range entries {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if size > stageBytes {
			if err := b.put(staged); err != nil {
				return err
			}
			staged, size = nil, 0
		}
		key := kv.Number(at)
		staged = append(staged,
			kv.Owned{Bucket: recordBucket, Key: key, Value: entry.Record},
			kv.Owned{Bucket: labelBucket, Key: key, Value: slices.Clip(entry.Label)})
		size += len(entry.Record)
		at++
	}
	abandoned, err := b.abandoned(at)
	if err != nil {
		return err
	}
	err = b.put(staged, append(abandoned, lengthPair(at))...)
	if domain.CodeOf(err) == "store.unsynced" {
		return domain.Fail(domain.Unavailable, "store.outcome_unknown").Because(err)
	}
	if err != nil {
		return err
	}
	// If its newest meta page is damaged, bbolt silently falls back on the one
	// before. An empty write puts this commit into both; it stands either way.
	_ = b.pairs.Put()
	return nil
}

// put stores the owned values and the pairs in one write.
func (b *bolt) put(owned []kv.Owned, pairs ...kv.Pair) error {
	if file, ok := b.pairs.(*kv.File); ok {
		return file.PutOwned(owned, pairs...)
	}
	var shared []kv.Pair
	for _, o := range owned {
		shared = append(shared, kv.Pair{Bucket: o.Bucket, Key: o.Key, Value: unsafe.String(unsafe.SliceData(o.Value), len(o.Value))})
	}
	return b.pairs.Put(append(shared, pairs...)...)
}

// abandoned returns the deletions of what an unfinished commit staged from a position on.
func (b *bolt) abandoned(position int64) (deletions []kv.Pair, err error) {
	for ; ; position++ {
		key := kv.Number(position)
		if label, err := kv.Get(b.pairs, labelBucket, key); label == "" {
			return deletions, err
		}
		deletions = append(deletions, kv.Pair{Bucket: recordBucket, Key: key}, kv.Pair{Bucket: labelBucket, Key: key})
	}
}

// Overtaken is a Backend's refusal to append to a log that has since grown.
func Overtaken() error { return domain.Fail(domain.Conflict, "store.overtaken") }

// Lock has only this process to exclude: bbolt's file lock keeps out all others.
func (b *bolt) Lock(ctx context.Context) (func(), error) { return acquire(ctx, b.writer) }

func acquire(ctx context.Context, lock chan struct{}) (release func(), err error) {
	select {
	case lock <- struct{}{}:
		return func() { <-lock }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (b *bolt) Shelf() Shelf { return b.shelf }

func (b *bolt) Close() error { return errors.Join(b.shelf.close(), b.close()) }
