package store

import (
	"bufio"
	"context"
	"encoding/binary"
	"io"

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
	in := bufio.NewReader(archive)
	_, err := l.extend(ctx, 0, func(yield func([]byte, error) bool) {
		var check chain
		for range expected.Records {
			data, err := readRecord(in)
			if err == nil {
				_, err = check.extend(data)
			}
			if !yield(data, err) || err != nil {
				return
			}
		}
		_, end := in.ReadByte()
		if head, err := check.head(); err != nil || head != expected || end != io.EOF {
			yield(nil, domain.Fail(domain.Difference, "store.archive_differs"))
		}
	})
	return err
}

func readRecord(in io.Reader) ([]byte, error) {
	var size uint32
	if err := binary.Read(in, binary.BigEndian, &size); err != nil || size > maxRecordBytes {
		return nil, errMalformed().Because(err)
	}
	data := make([]byte, size)
	if _, err := io.ReadFull(in, data); err != nil {
		return nil, errMalformed().Because(err)
	}
	return data, nil
}
