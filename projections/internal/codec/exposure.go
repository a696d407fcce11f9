// Package codec gives the forms in which exposure and claim rows are stored: as
// entries in the shards, and as the cells and columns of the ledger. A change to
// any of them needs a new layout in package state.
package codec

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/cover"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/varint"
)

// The cell of a class of cover is three bytes: line, perils and prefecture. Its
// columns are the locations and their sum insured.
const (
	coverCellBytes   = 3
	outsideLimitsBit = 0x80 // in the byte of perils

	// MentionCell counts, as its locations, the policies that only claims name. No exposure has line 0.
	MentionCell = "\x00\x00\x00"
)

// Cover is what a cell holds of one class of cover. It converts to projections.ExposureTotal.
type Cover struct {
	Line          domain.Line
	Perils        domain.PerilSet
	Prefecture    domain.Prefecture
	OutsideLimits bool
	Locations     int64
	SumInsured    domain.Yen
}

// CoverIn reads a cell.
func CoverIn(cell string, amounts ledger.Amounts) Cover {
	return Cover{
		Line:          domain.Line(cell[0]),
		Perils:        domain.PerilSet(cell[1] &^ outsideLimitsBit),
		Prefecture:    domain.Prefecture(cell[2]),
		OutsideLimits: cell[1]&outsideLimitsBit != 0,
		Locations:     amounts.A,
		SumInsured:    domain.Yen(amounts.B),
	}
}

// CoverMove returns the move that adds a row's cover from a date or, with a sign of -1, takes it off.
func CoverMove(row *cover.Row, from domain.Date, sign int64) ledger.Move {
	return ledger.Move{Seq: row.Seq, Date: from, Cell: row.Class, Change: ledger.Amounts{A: sign, B: sign * int64(row.SumInsured)}}
}

// The optional parts of an exposure's entry.
const (
	hasInception = 1 << iota
	hasExpiry
	hasLocation
	timedExpiry
)

// AppendExposure appends the body of an exposure's entry. It is the same for two
// rows of a policy only if they say the same.
func AppendExposure(body []byte, e *event.Exposure) []byte {
	perils := byte(e.Perils)
	if e.OutsideLimits {
		perils |= outsideLimitsBit
	}
	body = append(body, byte(e.Line), perils, byte(e.Prefecture))
	body = varint.AppendYen(varint.AppendDate(body, e.Effective), e.SumInsured)
	parts := len(body)
	body = append(body, 0)
	if e.Inception != 0 {
		body[parts] |= hasInception
		body = varint.AppendDate(body, e.Inception)
	}
	if e.Expiry != 0 {
		body[parts] |= hasExpiry
		body = varint.AppendDate(body, e.Expiry)
	}
	if e.TimedExpiry {
		body[parts] |= timedExpiry
	}
	if e.Location != "" {
		body[parts] |= hasLocation
		body = varint.AppendText(body, e.Location)
	}
	if e.Risk != (event.Risk{}) {
		body = binary.LittleEndian.AppendUint64(body, xxhash.Sum64(e.Risk.Append(body[len(body):])))
	}
	return body
}

// AppendMention appends the body of an entry that says that a claim names a policy.
func AppendMention(body []byte, c *event.Claim) []byte {
	return varint.AppendDate(append(body, MentionCell...), c.Effective)
}

// IsMention reports whether AppendMention wrote a body.
func IsMention(body string) bool { return body[0] == 0 }

// Exposure reads an exposure's entry or, as a row with only a date, a mention.
func Exposure(seq domain.Seq, body string) (row cover.Row) {
	in := varint.Reader{Data: body}
	row.Seq = seq
	row.Class = in.Take(coverCellBytes)
	row.Effective = in.Date()
	row.SumInsured = in.Yen()
	parts := in.Unsigned()
	if parts&hasInception != 0 {
		row.Inception = in.Date()
	}
	if parts&hasExpiry != 0 {
		row.Expiry = in.Date()
	}
	if parts&hasLocation != 0 {
		row.Location = in.Text()
	}
	return row
}
