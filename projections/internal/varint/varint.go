// Package varint writes and reads the numbers and texts of the stored state, each in as few bytes as it needs.
package varint

import (
	"encoding/binary"

	"github.com/isewan/isewan/domain"
)

// recent is the date from which stored dates are counted, to keep them short.
const recent domain.Date = 739_000 // in April 2024

// AppendText appends a text after its length.
func AppendText[T string | []byte](data []byte, text T) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}

// AppendDate appends a date.
func AppendDate(data []byte, d domain.Date) []byte { return binary.AppendVarint(data, int64(d-recent)) }

// AppendYen stores round thousands, as most sums insured are, in fewer bytes.
func AppendYen(data []byte, y domain.Yen) []byte {
	if y%1000 == 0 {
		return binary.AppendVarint(data, int64(y/1000<<1|1))
	}
	return binary.AppendVarint(data, int64(y<<1))
}

// Reader reads stored state. Texts are slices of Data. Past its end it returns zeros.
type Reader struct {
	Data string
	at   int
}

// More reports whether anything is left.
func (r *Reader) More() bool { return r.at < len(r.Data) }

// Unsigned reads what binary.AppendUvarint writes.
func (r *Reader) Unsigned() (n uint64) {
	for shift := uint(0); r.at < len(r.Data); shift += 7 {
		b := r.Data[r.at]
		r.at++
		n |= uint64(b&0x7f) << (shift & 63)
		if b < 0x80 {
			break
		}
	}
	return n
}

// Signed reads what binary.AppendVarint writes.
func (r *Reader) Signed() int64 {
	zigzag := r.Unsigned()
	return int64(zigzag>>1) ^ -int64(zigzag&1)
}

// Text reads what AppendText writes.
func (r *Reader) Text() string { return r.Take(r.Unsigned()) }

// Date reads what AppendDate writes.
func (r *Reader) Date() domain.Date { return recent + domain.Date(r.Signed()) }

// Yen reads what AppendYen writes.
func (r *Reader) Yen() domain.Yen {
	n := domain.Yen(r.Signed())
	if n&1 != 0 {
		return n >> 1 * 1000
	}
	return n >> 1
}

// Take reads n bytes.
func (r *Reader) Take(n uint64) string {
	start := r.at
	r.at += int(min(n, uint64(len(r.Data)-start)))
	return r.Data[start:r.at]
}
