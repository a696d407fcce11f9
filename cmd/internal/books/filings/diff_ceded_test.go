package filings

import (
	"fmt"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func TestTheReinsurersShareOfAClaimGoesWithItsImport(t *testing.T) {
	b, june := bookstest.Fileable(t), domain.NewDate(2025, time.June, 30)
	perRisk := &event.Treaty{
		Treaty: "Risk", Inception: june - 90, Expiry: june + 274, Kind: event.PerRiskXL, Share: domain.Whole(1),
		Attachment: 1e8, Limit: 5e9,
	}
	payment := func(id string, on domain.Date, amount domain.Yen) event.Event {
		return &event.Claim{Effective: on, Claim: id, Line: domain.Fire, Kind: event.Payment, Amount: amount}
	}
	bookstest.RecordRows(t, b, event.Treaties, "treaty.csv", perRisk)
	first := bookstest.RecordRows(t, b, event.Claims, "first.csv", payment("A", june-5, 3e8), payment("B", june+5, 6e8))
	before, _ := b.LogSize(t.Context())
	bookstest.RecordRows(t, b, event.Financials, "june.csv", bookstest.QuarterFinancials(june, 12e9, 203e9)...)
	late := bookstest.RecordRows(t, b, event.Claims, "late.csv", payment("C", june-3, 10e8))
	later := bookstest.RecordRows(t, b, event.Claims, "later.csv", payment("A", june-2, 5e7))

	// The treaty takes what each claim has above 100 million.
	const ceded = "claims.line.fire.ceded_paid"
	corrected := mustDiff(t, b, DiffRequest{From: fmt.Sprintf("%s@%d", june, before), To: june.String()})
	wantParts(t, corrected, ceded, late, 900_000_000, later, 50_000_000)
	moved := mustDiff(t, b, DiffRequest{From: june.String(), To: (june + 1).QuarterEnd().String()})
	wantParts(t, moved, ceded, first, 500_000_000)
}
