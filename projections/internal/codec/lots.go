package codec

import (
	"encoding/binary"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/reinsurance"
	"github.com/isewan/isewan/projections/internal/varint"
)

// AppendLots appends the count of the lots, and then each one's key, first day, losses and moves.
func AppendLots(data []byte, lots []reinsurance.Lot) []byte {
	data = binary.AppendUvarint(data, uint64(len(lots)))
	for _, lot := range lots {
		data = binary.AppendUvarint(AppendLotKey(data, &lot), uint64(len(lot.Losses)))
		for _, l := range lot.Losses {
			data = binary.AppendUvarint(varint.AppendDate(data, l.Date), uint64(l.Count))
		}
		data = binary.AppendUvarint(data, uint64(len(lot.Moves)))
		for _, m := range lot.Moves {
			data = AppendLotMove(data, m)
		}
	}
	return data
}

// AppendLotKey appends a lot's key and first day.
func AppendLotKey(data []byte, lot *reinsurance.Lot) []byte {
	for _, text := range [...]string{lot.Disaster, lot.Claim, lot.Policy, lot.Location, lot.Cover} {
		data = varint.AppendText(data, text)
	}
	return varint.AppendDate(binary.AppendUvarint(data, uint64(lot.Line)), lot.Occurred)
}

// AppendLotMove appends one of a lot's moves.
func AppendLotMove(data []byte, m reinsurance.Move) []byte {
	data = varint.AppendDate(data, m.Date)
	for _, amount := range [...]domain.Yen{m.Paid, m.Recovered, m.Outstanding} {
		data = varint.AppendYen(data, amount)
	}
	return data
}

// Lots reads what AppendLots wrote.
func Lots(data string) []reinsurance.Lot {
	in := varint.Reader{Data: data}
	count := func() uint64 { return min(in.Unsigned(), uint64(len(data))) }
	lots := make([]reinsurance.Lot, count())
	for i := range lots {
		lot := &lots[i]
		for _, text := range [...]*string{&lot.Disaster, &lot.Claim, &lot.Policy, &lot.Location, &lot.Cover} {
			*text = in.Text()
		}
		lot.Line = domain.Line(in.Unsigned())
		lot.Occurred = in.Date()
		lot.Losses = make([]reinsurance.Losses, count())
		for n := range lot.Losses {
			lot.Losses[n] = reinsurance.Losses{Date: in.Date(), Count: int64(in.Unsigned())}
		}
		lot.Moves = make([]reinsurance.Move, count())
		for n := range lot.Moves {
			m := &lot.Moves[n]
			m.Date = in.Date()
			for _, amount := range [...]*domain.Yen{&m.Paid, &m.Recovered, &m.Outstanding} {
				*amount = in.Yen()
			}
		}
	}
	return lots
}
