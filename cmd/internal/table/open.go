package table

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// record is one row of a file, whatever its format.
type record struct {
	row   int
	cells []string
	// flaw is the code of what makes the whole row unreadable, if anything does.
	flaw domain.Code
}

// source yields a file's records.
type source interface {
	// next overwrites into, reusing its slice of cells, or returns io.EOF.
	next(into *record) error
}

// open recognises the file's format from its content, and finds the header.
func (r *Reader) open(file File) error {
	if err := r.options.check(); err != nil {
		return err
	}
	if file.Size > MaxFileBytes {
		return tooLarge(MaxFileBytes)
	}
	if file.Content == nil {
		return domain.Refuse("table.empty")
	}
	r.given = &meteredReader{ctx: r.ctx, from: file.Content, size: file.Size, digest: newDigest()}
	r.stated, _ = parseLayout(r.options.Layout) // checked above
	return r.openContent(bufio.NewReader(r.given))
}

// otherFormats are the beginnings of files that are not read, and their names.
var otherFormats = map[string]string{
	"%PDF-": "PDF", "\x89PNG": "PNG", "\xff\xd8\xff": "JPEG", "II*\x00": "TIFF", "\x28\xb5\x2f\xfd": "Zstandard", "\xfd7zXZ": "xz",
	"7z\xbc\xaf": "7-Zip", "Rar!\x1a": "RAR", "BZh91AY": "bzip2", "SQLite format": "SQLite", "\x1f\x8b": "gzip in gzip", "{\\rtf": "RTF",
	"\x00\x01\x00\x00Standard ": "Microsoft Access", "ID;P": "SYLK", "ARROW1": "Apache Arrow",
}

var (
	htmlStart = lazy.Regexp(`(?is)^\s*(<\?xml.*?\?>\s*)?(<!doctype html|<html|<table|<meta|<head|<body|<style|<div|mime-version:)`)
	xmlStart  = lazy.Regexp(`^\s*<(\?xml|[A-Za-z][\w:]* xmlns)`)
)

func otherFormat(name string) error {
	return domain.Refuse("table.not_a_table", domain.Text("format", name))
}

func (r *Reader) openContent(content *bufio.Reader) error {
	if begins(content, "\x1f\x8b") {
		unpacked, err := gzip.NewReader(content)
		if err != nil {
			return err
		}
		content = bufio.NewReader(&meteredReader{ctx: r.ctx, from: unpacked})
	}
	switch {
	case begins(content, "PK\x03\x04"):
		return r.openArchive(content)
	case begins(content, "\xd0\xcf\x11\xe0"):
		return r.openXLS(content)
	case begins(content, "PAR1"):
		return r.openParquet(content)
	}
	for mark, name := range otherFormats {
		if begins(content, mark) {
			return otherFormat(name)
		}
	}
	r.text = newDecoder(content, r.options.Encoding)
	start, err := r.text.next()
	if errors.Is(err, io.EOF) || err == nil && r.text.ended && strings.TrimSpace(start) == "" {
		return domain.Refuse("table.empty")
	} else if err != nil {
		return err
	}
	switch {
	case r.stated.widths != nil:
		return r.openFixed(start)
	case isJSON(start):
		return r.openJSON(start)
	case htmlStart().MatchString(start):
		return domain.Refuse("table.web_page")
	case xmlStart().MatchString(start):
		return otherFormat("XML")
	}
	return r.openCSV(start)
}

func begins(content *bufio.Reader, marks ...string) bool {
	start, _ := content.Peek(16) // a failure to read comes again on the next read
	return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) })
}

func tooLarge(limit int64) error {
	return domain.Refuse("table.too_large", domain.Count("limit", limit>>20))
}

// meteredReader bounds a stream, and ends it with its context. With a digest, it also
// hashes the stream and reports progress. Its first error is its last word.
type meteredReader struct {
	ctx        context.Context
	from       io.Reader
	digest     *digest
	done, size int64
	err        error
}

func (m *meteredReader) Read(into []byte) (n int, _ error) {
	if m.err == nil {
		m.err = m.ctx.Err()
	}
	if m.err != nil {
		return 0, m.err
	}
	n, m.err = m.from.Read(into)
	m.done += int64(n)
	if m.done > MaxFileBytes {
		m.err = tooLarge(MaxFileBytes)
	}
	if m.digest != nil {
		m.digest.add(into[:n])
		progress.Report(m.ctx, "table.reading", m.done, m.size)
	}
	return n, m.err
}
