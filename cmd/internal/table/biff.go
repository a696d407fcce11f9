package table

import (
	"encoding/binary"
	"errors"
	"math"
	"unicode/utf16"
)

// The kinds of record in an Excel 97–2003 workbook that bear on its cells. See [MS-XLS] 2.3.
const (
	biffFormula     = 0x006
	biffEnd         = 0x00a
	biffHeader      = 0x014
	biffFooter      = 0x015
	biffDate1904    = 0x022
	biffPassword    = 0x02f
	biffContinue    = 0x03c
	biffSheet       = 0x085
	biffShortRun    = 0x0bd
	biffRichLabel   = 0x0d6
	biffStyle       = 0x0e0
	biffMerges      = 0x0e5
	biffSharedTable = 0x0fc
	biffSharedLabel = 0x0fd
	biffTextBox     = 0x1b6
	biffNumber      = 0x203
	biffLabel       = 0x204
	biffBoolOrError = 0x205
	biffResult      = 0x207
	biffRow         = 0x208
	biffShortNumber = 0x27e
	biffFormat      = 0x41e
	biffBegin       = 0x809

	biff8 = 0x600 // the version that Excel has written since 1997
)

var errBIFF = errors.New("damaged xls record")

// biffRecord is a record, whose body may go on in further pieces. Reading past its end gives zeros, and sets short.
type biffRecord struct {
	kind   int
	pieces [][]byte
	short  bool
}

// cutRecord takes the record that begins data, with those that continue it.
func cutRecord(data []byte) (rec *biffRecord, rest []byte, err error) {
	for len(data) >= 4 {
		kind, end := int(binary.LittleEndian.Uint16(data)), 4+int(binary.LittleEndian.Uint16(data[2:]))
		switch {
		case rec != nil && kind != biffContinue:
			return rec, data, nil
		case end > len(data):
			return nil, nil, errBIFF
		case rec == nil:
			rec = &biffRecord{kind: kind}
		}
		rec.pieces, data = append(rec.pieces, data[4:end]), data[end:]
	}
	if rec == nil {
		return nil, nil, errBIFF
	}
	return rec, data, nil
}

// left returns the bytes left in the current piece.
func (b *biffRecord) left() int { return len(b.pieces[0]) }

func (b *biffRecord) byte() byte {
	for b.left() == 0 && len(b.pieces) > 1 {
		b.pieces = b.pieces[1:]
	}
	if b.left() == 0 {
		b.short = true
		return 0
	}
	c := b.pieces[0][0]
	b.pieces[0] = b.pieces[0][1:]
	return c
}

func (b *biffRecord) bits(size int) (n uint64) {
	for i := range size {
		n |= uint64(b.byte()) << (8 * i)
	}
	return n
}

// int reads an unsigned number of up to four bytes.
func (b *biffRecord) int(size int) int { return int(b.bits(size) & math.MaxInt32) }

func (b *biffRecord) skip(size int) {
	for ; size > 0 && !b.short; size-- {
		b.byte()
	}
}

// text reads a string of so many characters, from its flags on. Where it runs into a further
// piece, the flag for wide characters comes again. Styling and furigana are left out.
func (b *biffRecord) text(length int) string {
	const wide, hasFurigana, hasStyles = 1, 4, 8
	flags, extra := b.byte(), 0
	if flags&hasStyles != 0 {
		extra = 4 * b.int(2)
	}
	if flags&hasFurigana != 0 {
		extra += b.int(4)
	}
	var units []uint16
	for len(units) < length && !b.short {
		if b.left() == 0 {
			flags = b.byte()
		}
		units = append(units, uint16(b.int(1+int(flags&wide))))
	}
	b.skip(extra)
	return string(utf16.Decode(units))
}

// shortNumber reads the four-byte form of a number ([MS-XLS] 2.5.217).
func (b *biffRecord) shortNumber() float64 {
	const hundredths, whole = 1, 2
	packed := b.bits(4)
	value := math.Float64frombits(packed &^ 3 << 32)
	if packed&whole != 0 {
		value = float64(int32(uint32(packed)) >> 2)
	}
	if packed&hundredths != 0 {
		value /= 100
	}
	return value
}
