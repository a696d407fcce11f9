package pdf

import (
	"bytes"
	"compress/zlib"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/isewan/isewan/internal/lazy"
)

// Attachment is a file carried inside a PDF.
type Attachment struct {
	Name  string
	Bytes []byte
}

// maxAttachment bounds what Attached will unpack.
const maxAttachment = 256 << 20

var (
	fileStart    = lazy.Regexp(`\A%PDF-1\.\d\n`)
	embeddedFile = lazy.Regexp(`\A\d+ 0 obj\n<< /Type /EmbeddedFile /Length (\d{1,10}) [^\n]*\n+stream\n`)
	fileName     = lazy.Regexp(`\A\nendstream\nendobj\n\d+ 0 obj\n<< /Type /Filespec /F \(\) /UF `)
)

// Attached returns the named attachment of a PDF that Render wrote, in which
// attachments come first. It reports false for any other file, even the same
// one saved again by another program, and for a damaged attachment.
func Attached(file []byte, name string) ([]byte, bool) {
	rest := file[len(fileStart().Find(file)):]
	for {
		head := embeddedFile().FindSubmatch(rest)
		if head == nil {
			return nil, false
		}
		rest = rest[len(head[0]):]
		size, err := strconv.Atoi(string(head[1]))
		if err != nil || size > len(rest) {
			return nil, false
		}
		packed := rest[:size]
		rest = rest[size+len(fileName().Find(rest[size:])):]
		if bytes.HasPrefix(rest, textString(name)) {
			return unpack(packed)
		}
		_, rest, _ = bytes.Cut(rest, []byte("\n>>\nendobj\n"))
	}
}

// textString returns text as gofpdf writes it: UTF-16 with a mark, in brackets.
func textString(text string) []byte {
	units := []byte{0xfe, 0xff}
	for _, unit := range utf16.Encode([]rune(text)) {
		units = append(units, byte(unit>>8), byte(unit))
	}
	return []byte("(" + strings.NewReplacer(`\`, `\\`, "(", `\(`, ")", `\)`, "\r", `\r`).Replace(string(units)) + ")")
}

func unpack(packed []byte) ([]byte, bool) {
	reader, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, false
	}
	content, err := io.ReadAll(io.LimitReader(reader, maxAttachment+1))
	if err != nil || len(content) > maxAttachment {
		return nil, false
	}
	return content, true
}
