package event

import (
	"encoding/binary"

	"github.com/isewan/isewan/domain"
)

// packer writes the binary form of events. Rows and dates are stored as
// differences from those of the event before, within one block.
type packer struct {
	data []byte
	row  int
	day  domain.Date
}

func (p *packer) bytes(b ...byte) { p.data = append(p.data, b...) }

func (p *packer) number(n int64) { p.data = binary.AppendVarint(p.data, n) }

func (p *packer) date(d domain.Date) {
	p.number(int64(d - p.day))
	p.day = d
}

// yen stores an amount of at most domain.MaxAmount as its leading digits and,
// in the low two bits, how many groups of three zeros follow them.
func (p *packer) yen(y domain.Yen) {
	groups := domain.Yen(0)
	for ; groups < 3 && y != 0 && y%1000 == 0; groups++ {
		y /= 1000
	}
	p.number(int64(y<<2 | groups))
}

func (p *packer) text(s string) {
	p.number(int64(len(s)))
	p.data = append(p.data, s...)
}

// flags packs booleans into a byte, the first in the lowest bit.
func flags(set ...bool) (bits byte) {
	for i, on := range set {
		if on {
			bits |= 1 << i
		}
	}
	return bits
}

// unpacker reads what packer writes. After a failure it returns zeros. Its data
// is a string so that texts are slices of it, not copies.
type unpacker struct {
	data   string
	at     int
	failed bool
	row    int
	day    domain.Date
}

func (u *unpacker) byte() byte {
	if u.at >= len(u.data) {
		u.failed = true
		return 0
	}
	u.at++
	return u.data[u.at-1]
}

func (u *unpacker) number() int64 {
	var zigzag uint64
	for at, shift := u.at, uint(0); at < len(u.data) && shift < 64; at, shift = at+1, shift+7 {
		b := u.data[at]
		zigzag |= uint64(b&0x7f) << shift
		if b < 0x80 {
			u.at = at + 1
			return int64(zigzag>>1) ^ -int64(zigzag&1)
		}
	}
	u.failed = true
	return 0
}

func (u *unpacker) date() domain.Date {
	u.day += domain.Date(u.number())
	return u.day
}

func (u *unpacker) yen() domain.Yen {
	n := u.number()
	return domain.Yen(n>>2) * [...]domain.Yen{1, 1e3, 1e6, 1e9}[n&3]
}

func (u *unpacker) fraction(num int64) domain.Ratio {
	den := u.number()
	if den <= 0 {
		u.failed = true
		return domain.Ratio{}
	}
	return domain.Fraction(num, den)
}

func (u *unpacker) text() string {
	n := u.number()
	if n < 0 || n > int64(len(u.data)-u.at) {
		u.failed = true
		return ""
	}
	u.at += int(n)
	return u.data[u.at-int(n) : u.at]
}
