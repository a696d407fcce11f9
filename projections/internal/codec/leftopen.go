package codec

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/claims"
	"github.com/isewan/isewan/projections/internal/ledger"
)

// LeftOpen is what a cell holds of the claims that are closed on one line and open on another. There is a
// cell for each shard, so that the claims can be named without reading all the shards.
type LeftOpen struct {
	Shard       int
	Claims      int64
	Outstanding domain.Yen
}

// IsLeftOpen reports whether a cell holds a LeftOpen.
func IsLeftOpen(cell string) bool { return cell[:len(leftOpenPrefix)] == leftOpenPrefix }

// LeftOpenMove returns the move by which a claim in a shard comes to have a balance left open, where it had another.
func LeftOpenMove(shard int, before domain.Yen, now claims.Balance) ledger.Move {
	change := ledger.Amounts{A: int64(min(now.Amount, 1) - min(before, 1)), C: int64(now.Amount - before)}
	return ledger.Move{Seq: now.Seq, Date: now.Date, Cell: leftOpenPrefix + string([]byte{byte(shard >> 8), byte(shard)}), Change: change}
}

// LeftOpenIn reads a cell.
func LeftOpenIn(cell string, amounts ledger.Amounts) LeftOpen {
	shard := cell[len(leftOpenPrefix):]
	return LeftOpen{int(shard[0])<<8 | int(shard[1]), amounts.A, domain.Yen(amounts.C)}
}
