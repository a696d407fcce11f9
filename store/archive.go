package store

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"iter"

	"github.com/isewan/isewan/domain"
)

// maxRecordBytes bounds a record in an archive: a body, and room for its header.
const maxRecordBytes = maxBodyBytes + 1<<20

// Export writes the log up to head as an archive: each record's length in four
// big-endian bytes, then the record.
func (l *Log) Export(ctx context.Context, w io.Writer, head Head) error {
	for position := range head.Records {
		at, err := l.label(ctx, position)
		if err != nil {
			return err
		}
		data, err := l.stored(ctx, position, at)
		if err != nil {
			return err
		}
		if err := binary.Write(w, binary.BigEndian, uint32(len(data))); err != nil {
			return err
		}
		if _, err := w.Write(data); err != nil {
			return err
		}
	}
	return nil
}

// Import fills an empty log from an archive. Unless the archive gives exactly
// the head expected, the log stays empty.
func (l *Log) Import(ctx context.Context, archive io.Reader, expected Head) error {
	_, err := l.extend(ctx, 0, archived(archive, expected, func(string) error { return nil }))
	return err
}

// CheckArchive checks that an archive gives the head expected, and passes each event type to check.
func CheckArchive(archive io.Reader, expected Head, check func(eventType string) error) error {
	for _, err := range archived(archive, expected, check) {
		if err != nil {
			return err
		}
	}
	return nil
}

// archived yields an archive's records, and then an error if they are not those
// expected. Until the root is confirmed, no other fault can be believed.
func archived(archive io.Reader, expected Head, check func(string) error) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		in, differs := bufio.NewReader(archive), domain.Fail(domain.Difference, "store.archive_differs")
		var c chain
		var refusal error
		for range expected.Records {
			data, err := readRecord(in)
			if _, ofSystem := errors.AsType[*fs.PathError](err); ofSystem { // which says nothing of the archive
				yield(nil, err)
				return
			}
			if err == nil {
				_, err = c.extend(leafOf(data))
			}
			if err != nil {
				yield(nil, differs)
				return
			}
			refusal = cmp.Or(refusal, check(c.tip.eventType))
			if !yield(data, nil) {
				return
			}
		}
		_, end := in.ReadByte()
		if head, err := c.head(); err != nil || head != expected || !errors.Is(end, io.EOF) {
			refusal = differs
		}
		if refusal != nil {
			yield(nil, refusal)
		}
	}
}

func readRecord(in io.Reader) ([]byte, error) {
	var size uint32
	if err := binary.Read(in, binary.BigEndian, &size); err != nil {
		return nil, err
	}
	if size > maxRecordBytes {
		return nil, errMalformed()
	}
	data := make([]byte, size)
	_, err := io.ReadFull(in, data)
	return data, err
}
