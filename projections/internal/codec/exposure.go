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
	cell := row.Class
	if perils := cell[1]&outsideLimitsBit | byte(row.Perils); perils != cell[1] || byte(row.Prefecture) != cell[2] {
		cell = string([]byte{cell[0], perils, byte(row.Prefecture)}) // the row keeps them from an earlier one
	}
	return ledger.Move{Seq: row.Seq, Date: from, Cell: cell, Change: ledger.Amounts{A: sign, B: sign * int64(row.SumInsured)}}
}

// An exposure's entry begins with its source: one more than the distance back to its import, and its blank
// columns. Then comes what it says: its cell, date and sum insured, a number for these flags and the columns
// that it gives, and the optional parts. A mention begins with 0, and has only a date.
const (
	hasLocation = 1 << iota
	timedExpiry
	unlisted
	hasTags
	givenShift = iota
)

// AppendExposure appends the body of an exposure's entry.
func AppendExposure(body []byte, seq domain.Seq, file File, e *event.Exposure) []byte {
	given := e.Given()
	body = binary.AppendUvarint(body, uint64(seq-file.Seq)+1)
	body = binary.AppendUvarint(body, uint64((file.Blank|e.Blank)&^given))
	perils := byte(e.Perils)
	if e.OutsideLimits {
		perils |= outsideLimitsBit
	}
	body = append(body, byte(e.Line), perils, byte(e.Prefecture))
	body = varint.AppendYen(varint.AppendDate(body, e.Effective), e.SumInsured)
	isEnding := file.Snapshot && e.Row == 0 && e.SumInsured == 0 // it stood in no row of the file
	body = binary.AppendUvarint(body, uint64(given)<<givenShift|bits(e.Location != "", e.TimedExpiry, isEnding, e.Tags != ""))
	if e.Inception != 0 {
		body = varint.AppendDate(body, e.Inception)
	}
	if e.Expiry != 0 {
		body = varint.AppendDate(body, e.Expiry)
	}
	if e.Location != "" {
		body = varint.AppendText(body, e.Location)
	}
	if e.Tags != "" {
		body = varint.AppendText(body, string(e.Tags))
	}
	if given&event.RiskColumns != 0 {
		body = binary.LittleEndian.AppendUint64(body, xxhash.Sum64(e.Risk.Append(body[len(body):])))
	}
	return body
}

// ExposureContent returns the part of an exposure's body that is the same for two rows of a policy only if they give the same values.
func ExposureContent(body string) string {
	in := varint.Reader{Data: body}
	in.Unsigned()
	in.Unsigned()
	return in.Take(uint64(len(body)))
}

// AppendMention appends the body of an entry that says that a claim names a policy.
func AppendMention(body []byte, c *event.Claim) []byte {
	return varint.AppendDate(append(body, 0), c.Effective)
}

// IsMention reports whether AppendMention wrote a body.
func IsMention(body string) bool { return body[0] == 0 }

// MentionMove returns the move that counts a policy as unknown from the date of a mention.
func MentionMove(seq domain.Seq, body string) ledger.Move {
	in := varint.Reader{Data: body[1:]}
	return ledger.Move{Seq: seq, Date: in.Date(), Cell: MentionCell, Change: ledger.Amounts{A: 1}}
}

// Exposure reads an exposure's entry.
func Exposure(seq domain.Seq, body string) (row cover.Row) {
	in := varint.Reader{Data: body}
	row.Seq = seq
	row.File = seq - domain.Seq(in.Unsigned()-1)
	row.Blank = event.Columns(in.Unsigned())
	row.Class = in.Take(coverCellBytes)
	row.Line = domain.Line(row.Class[0])
	row.Perils = domain.PerilSet(row.Class[1] &^ outsideLimitsBit)
	row.Prefecture = domain.Prefecture(row.Class[2])
	row.Effective = in.Date()
	row.SumInsured = in.Yen()
	flags := in.Unsigned()
	row.Given = event.Columns(flags >> givenShift)
	row.TimedExpiry = flags&timedExpiry != 0
	row.Unlisted = flags&unlisted != 0
	if row.Given&event.InceptionColumn != 0 {
		row.Inception = in.Date()
	}
	if row.Given&event.ExpiryColumn != 0 {
		row.Expiry = in.Date()
	}
	if flags&hasLocation != 0 {
		row.Location = in.Text()
	}
	if flags&hasTags != 0 {
		row.Tags = in.Text()
	}
	return row
}
