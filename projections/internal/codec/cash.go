package codec

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/projections/internal/ledger"
	"github.com/isewan/isewan/projections/internal/varint"
)

// A cell of the claims' ledger that is no class of claims begins with 0, which no line is, and then a byte for what it holds.
const (
	cashPrefix     = "\x00c"
	leftOpenPrefix = "\x00o"
)

// IsClaimClass reports whether a cell of the claims' ledger holds a class of claims.
func IsClaimClass(cell string) bool { return cell[0] != 0 }

// IsCash reports whether a cell holds cash from reinsurers.
func IsCash(cell string) bool { return cell[:len(cashPrefix)] == cashPrefix }

// Cash is what a cell holds of cash from reinsurers. It converts to projections.ReinsuranceCash.
type Cash struct {
	Line                        domain.Line
	Disaster, Treaty, Reinsurer string
	Received                    domain.Yen
}

// CashMove returns the move that a row of cash from a reinsurer makes.
func CashMove(row *claims.Row) ledger.Move {
	cell := append([]byte(cashPrefix), byte(row.Line))
	for _, name := range [...]string{row.Disaster, row.Treaty, row.Reinsurer} {
		cell = varint.AppendText(cell, name)
	}
	return ledger.Move{Seq: row.Seq, Date: row.Effective, Cell: string(cell), Change: ledger.Amounts{A: int64(row.Amount)}}
}

// CashIn reads a cell.
func CashIn(cell string, amounts ledger.Amounts) Cash {
	in := varint.Reader{Data: cell[len(cashPrefix):]}
	return Cash{domain.Line(in.Take(1)[0]), in.Text(), in.Text(), in.Text(), domain.Yen(amounts.A)}
}
