package projections

import (
	"encoding/binary"

	"github.com/isewan/isewan/domain"
)

// recent is the date from which stored dates are counted, to keep them short.
const recent domain.Date = 739_000 // in April 2024

func appendText[T string | []byte](data []byte, text T) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}

func appendDate(data []byte, d domain.Date) []byte { return binary.AppendVarint(data, int64(d-recent)) }

// appendYen stores round thousands, as most sums insured are, in fewer bytes.
func appendYen(data []byte, y domain.Yen) []byte {
	if y%1000 == 0 {
		return binary.AppendVarint(data, int64(y/1000<<1|1))
	}
	return binary.AppendVarint(data, int64(y<<1))
}

// reader reads stored state. Texts are slices of data. Past its end it returns zeros.
type reader struct {
	data string
	at   int
}

func (r *reader) more() bool { return r.at < len(r.data) }

func (r *reader) unsigned() (n uint64) {
	for shift := uint(0); r.at < len(r.data); shift += 7 {
		b := r.data[r.at]
		r.at++
		if n |= uint64(b&0x7f) << (shift & 63); b < 0x80 {
			break
		}
	}
	return n
}

func (r *reader) signed() int64 {
	zigzag := r.unsigned()
	return int64(zigzag>>1) ^ -int64(zigzag&1)
}

func (r *reader) date() domain.Date { return recent + domain.Date(r.signed()) }

func (r *reader) yen() domain.Yen {
	n := domain.Yen(r.signed())
	if n&1 != 0 {
		return n >> 1 * 1000
	}
	return n >> 1
}

func (r *reader) take(n uint64) string {
	start := r.at
	r.at += int(min(n, uint64(len(r.data)-start)))
	return r.data[start:r.at]
}

func (r *reader) text() string { return r.take(r.unsigned()) }
