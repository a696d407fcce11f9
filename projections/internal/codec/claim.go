package codec

import (
	"encoding/binary"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/varint"
)

// The cell of a class of claims is the line, the grade and then the disaster. Its
// columns are paid, recovered and outstanding.
func appendClaimCell(data []byte, class claims.Class) []byte {
	return append(append(data, byte(class.Line), byte(class.Grade)), class.Disaster...)
}

func claimClass(cell string) claims.Class {
	return claims.Class{Line: domain.Line(cell[0]), Grade: domain.Grade(cell[1]), Disaster: cell[2:]}
}

// Claims is what a cell holds of one class of claims. It converts to projections.ClaimTotal.
type Claims struct {
	Line                         domain.Line
	Disaster                     string
	Grade                        domain.Grade
	Paid, Recovered, Outstanding domain.Yen
}

// ClaimsIn reads a cell.
func ClaimsIn(cell string, amounts ledger.Amounts) Claims {
	class := claimClass(cell)
	return Claims{class.Line, class.Disaster, class.Grade, domain.Yen(amounts.A), domain.Yen(amounts.B), domain.Yen(amounts.C)}
}

// ClaimMoves turns changes into moves. Most are in the cell of the one before, which it keeps.
type ClaimMoves struct{ cell string }

// Of returns a change as a move.
func (m *ClaimMoves) Of(c claims.Change) ledger.Move {
	if m.cell == "" || claimClass(m.cell) != c.Class {
		m.cell = string(appendClaimCell(nil, c.Class))
	}
	change := ledger.Amounts{A: int64(c.Paid), B: int64(c.Recovered), C: int64(c.Outstanding)}
	return ledger.Move{Seq: c.Seq, Date: c.Date, Cell: m.cell, Change: change}
}

// A claim's entry is a fingerprint, a byte for its kind and whether it has a ref,
// and then its date, cell and amount. A ref's entry is the fingerprint alone.
const (
	fingerprintBytes = 8
	hasRef           = 1
	kindShift        = 1
)

var claimKinds = []event.ClaimKind{event.Reserve, event.Payment, event.Recovery, event.Close, event.Reinsurance}

// AppendClaim writes the body of a claim's entry into an empty scratch.
func AppendClaim(scratch []byte, c *event.Claim) ([]byte, error) {
	kind := slices.Index(claimKinds, c.Kind)
	if kind < 0 {
		return nil, domain.Fail(domain.Damaged, "domain.bad_event", domain.Text("type", c.Type()))
	}
	body := append(append(scratch, make([]byte, fingerprintBytes)...), byte(kind<<kindShift))
	if c.Ref != "" {
		body[fingerprintBytes] |= hasRef
	}
	body = varint.AppendDate(body, c.Effective)
	body = varint.AppendText(body, appendClaimCell(make([]byte, 0, 64), claims.Class{Line: c.Line, Grade: c.Grade, Disaster: c.Disaster}))
	body = varint.AppendText(varint.AppendText(body, c.Policy), c.Location)
	body = varint.AppendText(varint.AppendText(body, c.Treaty), c.Reinsurer)
	body = binary.AppendVarint(binary.AppendVarint(body, int64(c.LossDate)), int64(c.Time))

	// The fingerprint covers what the file said, so not an amount worked out from the grade.
	said := varint.AppendText(varint.AppendText(body, c.Claim), c.Ref)
	if !c.ByGrade {
		said = varint.AppendYen(said, c.Amount)
	}
	binary.LittleEndian.PutUint64(body, xxhash.Sum64(said[fingerprintBytes:]))
	return varint.AppendYen(body, c.Amount), nil
}

// Fingerprint returns the part of a claim's body that is the same for two rows only if they say the same.
func Fingerprint[T string | []byte](body T) T { return body[:fingerprintBytes] }

// IsRef reports whether a body is a ref's, and not a claim's.
func IsRef(body string) bool { return len(body) == fingerprintBytes }

// HasRef reports whether a claim's row has a ref.
func HasRef(body string) bool { return body[fingerprintBytes]&hasRef != 0 }

// Claim reads a claim's entry.
func Claim(seq domain.Seq, body string) claims.Row {
	in := varint.Reader{Data: body[fingerprintBytes:]}
	kind := claimKinds[in.Unsigned()>>kindShift]
	row := claims.Row{Seq: seq, Kind: kind, Effective: in.Date(), Class: claimClass(in.Text())}
	row.Detail = claims.Detail{
		Policy: in.Text(), Location: in.Text(), Treaty: in.Text(), Reinsurer: in.Text(),
		LossDate: domain.Date(in.Signed()), Time: int32(in.Signed()),
	}
	row.Amount = in.Yen()
	return row
}
