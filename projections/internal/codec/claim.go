package codec

import (
	"encoding/binary"
	"slices"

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

// A claim's entry is a number for its kind and these flags, the distance back to its import, its date,
// cell and amount, its ref and policy, and then the rest of its detail if it has any.
const (
	newestFirst = 1 << iota
	fed
	byGrade
	hasDetail
	repeats
	kindShift = iota
)

var claimKinds = []event.ClaimKind{event.Reserve, event.Payment, event.Recovery, event.Close, event.Reinsurance}

// AppendClaim appends the body of a claim's entry.
func AppendClaim(body []byte, seq domain.Seq, file File, c *event.Claim) ([]byte, error) {
	kind := slices.Index(claimKinds, c.Kind)
	if kind < 0 {
		return nil, domain.Fail(domain.Damaged, "domain.bad_event", domain.Text("type", c.Type()))
	}
	detailed := c.Time != 0 || c.LossDate != 0 || c.Location != "" || c.Treaty != "" || c.Reinsurer != ""
	body = binary.AppendUvarint(body, uint64(kind)<<kindShift|bits(file.NewestFirst, file.Fed, c.ByGrade, detailed, c.Repeats))
	body = varint.AppendDate(binary.AppendUvarint(body, uint64(seq-file.Seq)), c.Effective)
	body = varint.AppendText(body, appendClaimCell(make([]byte, 0, 64), claims.Class{Line: c.Line, Grade: c.Grade, Disaster: c.Disaster}))
	body = varint.AppendText(varint.AppendText(varint.AppendYen(body, c.Amount), c.Ref), c.Policy)
	if detailed {
		body = binary.AppendVarint(binary.AppendVarint(body, int64(c.Time)), int64(c.LossDate))
		body = varint.AppendText(varint.AppendText(varint.AppendText(body, c.Location), c.Treaty), c.Reinsurer)
	}
	return body, nil
}

// ReadClaim reads a claim's entry into a zero row.
func ReadClaim(row *claims.Row, seq domain.Seq, body string) {
	in := varint.Reader{Data: body}
	flags := in.Unsigned()
	row.Seq = seq
	row.Kind = claimKinds[flags>>kindShift]
	row.ByGrade = flags&byGrade != 0
	row.Repeats = flags&repeats != 0
	row.File = claims.File{Seq: seq - domain.Seq(in.Unsigned()), NewestFirst: flags&newestFirst != 0, Fed: flags&fed != 0}
	row.Effective = in.Date()
	row.Class = claimClass(in.Text())
	row.Amount = in.Yen()
	row.Ref = in.Text()
	row.Policy = in.Text()
	if flags&hasDetail != 0 {
		row.Time = int32(in.Signed())
		row.LossDate = domain.Date(in.Signed())
		row.Location = in.Text()
		row.Treaty = in.Text()
		row.Reinsurer = in.Text()
	}
}
