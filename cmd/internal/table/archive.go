package table

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"path"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"

	"github.com/isewan/isewan/domain"
)

// A spreadsheet's XML packs to about a tenth. One that packs far better is filler,
// which would take minutes to read.
const (
	maxPackingRatio     = 200
	freelyUnpackedBytes = 16 << 20
	maxDirectoryBytes   = 8 << 20
)

// archive is a zip file: a workbook, or a table that was packed to be sent.
type archive struct {
	reader *Reader
	files  []*zip.File
	// parts has the files by their names in lower case.
	parts map[string]*zip.File
}

// keepWhole returns content that must be read out of order.
func (r *Reader) keepWhole(content io.Reader, limit int64) (*io.SectionReader, error) {
	kept := r.newSpool()
	if size, err := io.Copy(kept, io.LimitReader(content, limit+1)); err != nil {
		return nil, err
	} else if size > limit {
		return nil, tooLarge(limit)
	}
	return kept.contents()
}

func (r *Reader) openArchive(content io.Reader) error {
	packed, err := r.keepWhole(content, maxWorkbookBytes)
	if err != nil {
		return err
	}
	a := &archive{reader: r, parts: map[string]*zip.File{}}
	if err := a.open(packed); err != nil {
		return err
	}
	switch main := a.mainPart(); {
	case strings.HasSuffix(main, ".bin"):
		return otherFormat("Excel .xlsb")
	case strings.HasPrefix(main, "word/"):
		return otherFormat("Word")
	case strings.HasPrefix(main, "ppt/"):
		return otherFormat("PowerPoint")
	case main != "":
		return r.openXLSX(a, main)
	case a.parts["content.xml"] != nil:
		return r.openODS(a)
	case a.parts["index/document.iwa"] != nil:
		return otherFormat("Apple Numbers")
	}
	return a.openOnlyFile()
}

func (a *archive) open(packed *io.SectionReader) error {
	limited := &limitedArchive{packed, maxDirectoryBytes}
	directory, err := zip.NewReader(limited, packed.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	directory.RegisterDecompressor(zip.Deflate, flate.NewReader)
	limited.left = math.MaxInt64
	var unpacked uint64 // archive/zip holds each part to the size that it declares
	for _, part := range directory.File {
		unpacked += min(part.UncompressedSize64, 2*maxUnpackedBytes)
		if unpacked > maxUnpackedBytes {
			return tooLarge(maxUnpackedBytes)
		}
		if !utf8.ValidString(part.Name) { // as Japanese Windows writes names
			part.Name = cp932.decode([]byte(part.Name))
		}
		part.Name = strings.ReplaceAll(part.Name, `\`, "/")
		a.parts[strings.ToLower(part.Name)] = part
		name := path.Base(part.Name)
		if !strings.HasSuffix(part.Name, "/") && name[0] != '.' && name != "Thumbs.db" && name != "desktop.ini" {
			a.files = append(a.files, part)
		}
	}
	if unpacked > max(freelyUnpackedBytes, maxPackingRatio*uint64(packed.Size())) {
		return domain.Refuse("table.packed_too_well", domain.Count("limit", maxPackingRatio))
	}
	return nil
}

// openOnlyFile reads the one file in the archive, or the one that the option Sheet names.
func (a *archive) openOnlyFile() error {
	r := a.reader
	var names []string
	for _, file := range a.files {
		names = append(names, file.Name)
	}
	chosen := 0
	switch {
	case r.unpacked:
		return otherFormat("zip in zip")
	case len(names) == 0:
		return domain.Refuse("table.empty")
	case len(names) > 1 && r.options.Sheet == "":
		return domain.Refuse("table.which_file", listArg("files", names))
	case len(names) > 1:
		var err error
		chosen, err = indexOfNamed(r.options.Sheet, names, func(name string) string { return name })
		if err != nil {
			return err
		}
		r.options.Sheet = ""
	}
	const encrypted = 1
	if a.files[chosen].Flags&encrypted != 0 {
		return domain.Refuse("table.password")
	}
	content, err := a.files[chosen].Open() // holds nothing that needs closing
	if err != nil {
		return err
	}
	r.unpacked = true
	r.asides = append(r.asides, scaleInWords().FindString(names[chosen]))
	return r.openContent(bufio.NewReader(&meteredReader{ctx: r.ctx, from: content}))
}

// limitedArchive bounds what is read of an archive, while its directory is loaded.
type limitedArchive struct {
	from io.ReaderAt
	left int64
}

func (r *limitedArchive) ReadAt(into []byte, offset int64) (int, error) {
	r.left -= int64(len(into))
	if r.left < 0 {
		return 0, tooLarge(maxDirectoryBytes)
	}
	return r.from.ReadAt(into, offset)
}

// xmlStream is the XML of one part of a workbook.
type xmlStream struct {
	*xml.Decoder
	content *meteredReader
	size    int64
	bound   io.LimitedReader
}

// tokens returns the XML of a part that may be at most limit bytes.
func (a *archive) tokens(name string, limit int64) (*xmlStream, error) {
	part := a.parts[name]
	if part == nil {
		return nil, errors.New("no " + name)
	} else if part.UncompressedSize64 > uint64(limit) {
		return nil, tooLarge(limit)
	}
	content, err := part.Open() // holds nothing that needs closing
	if err != nil {
		return nil, err
	}
	s := &xmlStream{content: &meteredReader{ctx: a.reader.ctx, from: content}, size: int64(part.UncompressedSize64)}
	s.bound = io.LimitedReader{R: s.content, N: limit + 1}
	s.Decoder = xml.NewDecoder(&s.bound)
	return s, nil
}

const maxDecodedBytes = 32 << 20

func (a *archive) decode(name string, into any) error {
	tokens, err := a.tokens(name, maxDecodedBytes)
	if err != nil {
		return err
	}
	return tokens.Decode(into)
}

// token returns the next token, which must be of a bounded size.
func (s *xmlStream) token() (xml.Token, error) {
	s.bound.N = 2 * maxRowBytes
	token, err := s.RawToken()
	if s.bound.N == 0 {
		return nil, errLongRow
	}
	return token, err
}

// inner is token within an element, where the part must not end.
func (s *xmlStream) inner() (xml.Token, error) {
	token, err := s.token()
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return token, err
}

// each calls visit at the start of every further element.
func (s *xmlStream) each(visit func(xml.StartElement) error) error {
	for {
		token, err := s.token()
		if start, ok := token.(xml.StartElement); ok {
			err = visit(start)
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// seek passes the start of the next element of that name.
func (s *xmlStream) seek(name string) error {
	for {
		token, err := s.token()
		if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local == name {
			return err
		}
	}
}

// allText reads to the end of an element, and returns its text, with a line for each paragraph.
func (s *xmlStream) allText() (string, error) {
	var text strings.Builder
	for depth := 1; depth > 0; {
		token, err := s.inner()
		switch token := token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
			if token.Name.Local == "p" {
				text.WriteByte('\n')
			}
		case xml.CharData:
			text.Write(token[:min(len(token), max(maxRowBytes-text.Len(), 0))])
		}
		if err != nil {
			return "", err
		}
	}
	return text.String(), nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isTrue(attribute string) bool { return attribute == "1" || attribute == "true" }
