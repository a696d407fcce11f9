package table

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"

	"github.com/isewan/isewan/domain"
)

const spoolMemoryBytes = 8 << 20

// spool keeps bytes to be read again: the first in memory, the rest in a
// temporary file. The input may be a pipe, so it cannot itself be read twice.
type spool struct {
	memory []byte
	file   *os.File
	size   int64
	body   []byte // reused by keep
}

func (r *Reader) newSpool() *spool {
	r.spools = append(r.spools, new(spool))
	return r.spools[len(r.spools)-1]
}

func (r *Reader) release() {
	for _, s := range r.spools {
		if s.file != nil {
			_ = s.file.Close() // nothing in it is wanted
			_ = os.Remove(s.file.Name())
		}
	}
}

func (s *spool) Write(data []byte) (int, error) {
	s.memory = append(s.memory, data...)
	s.size += int64(len(data))
	if len(s.memory) < spoolMemoryBytes {
		return len(data), nil
	}
	return len(data), s.spill()
}

func (s *spool) spill() (err error) {
	if s.file == nil {
		s.file, err = os.CreateTemp("", "isewan-table-")
		if err != nil {
			return err
		}
		_ = os.Remove(s.file.Name()) // where the system allows it, even a crash leaves nothing
	}
	_, err = s.file.Write(s.memory)
	s.memory = s.memory[:0]
	return err
}

// contents returns all that was written.
func (s *spool) contents() (*io.SectionReader, error) {
	if s.file == nil {
		return io.NewSectionReader(bytes.NewReader(s.memory), 0, s.size), nil
	}
	return io.NewSectionReader(s.file, 0, s.size), s.spill()
}

// keep writes a record for replay.
func (s *spool) keep(rec *record) error {
	text := func(data []byte, text string) []byte {
		return append(binary.AppendUvarint(data, uint64(len(text))), text...)
	}
	body := text(binary.AppendUvarint(s.body[:0], uint64(rec.row)), string(rec.flaw))
	for _, cell := range rec.cells {
		body = text(body, cell)
	}
	s.body = body
	var length [binary.MaxVarintLen64]byte
	_, _ = s.Write(binary.AppendUvarint(length[:0], uint64(len(body)))) // a failure to spill comes again below
	_, err := s.Write(body)
	return err
}

// replay yields the records kept in a spool, and then those of rest, if any.
type replay struct {
	kept *bufio.Reader
	rest source
	body []byte
}

func (s *spool) replay(rest source) (*replay, error) {
	kept, err := s.contents()
	return &replay{kept: bufio.NewReader(kept), rest: rest}, err
}

func (p *replay) next(into *record) error {
	if p.kept == nil {
		return p.rest.next(into)
	}
	size, err := binary.ReadUvarint(p.kept)
	if errors.Is(err, io.EOF) && p.rest != nil {
		p.kept = nil
		return p.rest.next(into)
	} else if err != nil {
		return err
	}
	p.body = slices.Grow(p.body[:0], int(size))[:size]
	if _, err := io.ReadFull(p.kept, p.body); err != nil {
		return err
	}
	all := string(p.body)
	row, at := binary.Uvarint(p.body)
	text := func() string {
		length, n := binary.Uvarint(p.body[at:])
		at += n + int(length)
		return all[at-int(length) : at]
	}
	into.row = int(row)
	into.flaw = domain.Code(text())
	into.cells = into.cells[:0]
	for at < len(all) {
		into.cells = append(into.cells, text())
	}
	return nil
}

// lookAhead shows settles the cells of each later row, until it returns true.
// Those rows are still to come for Next.
func (r *Reader) lookAhead(settles func(cells []string) bool) {
	kept := r.newSpool()
	var rec record
	for r.err == nil {
		err := r.read(&rec)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			r.err = err
			return
		}
		r.err = kept.keep(&rec)
		if settles(rec.cells) {
			break
		}
	}
	if r.err == nil {
		r.source, r.err = kept.replay(r.source)
	}
}
