package intake

import (
	"math/big"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

var oedTreatyLayout = table.Layout{Name: "oed-treaties", Quiet: true, Columns: oedColumns(
	"ReinsNumber ReinsType ReinsCurrency", `
	ReinsLayerNumber ReinsName ReinsPeril InuringPriority
	ReinsInceptionDate ReinsExpiryDate
	CededPercent PlacedPercent DeemedPercentPlaced TreatyShare
	OccAttachment OccLimit Reinstatement
	AggAttachment AggLimit AggPeriod
	RiskAttachment RiskLimit OccFranchiseDed OccReverseFranchise`,
)}

var oedTreatyKinds = map[string]event.TreatyKind{"QS": event.QuotaShare, "CXL": event.CatXL, "AXL": event.AggregateXL}

// readOEDTreaties reads an OED reinsurance info file. Treaties act on the
// whole portfolio's losses, so any that need a loss by risk are refused.
func readOEDTreaties(in *reading) {
	f := in.Field
	in.Warn("intake.oed_scope")
	in.treaties(func() *event.Treaty {
		t := &event.Treaty{
			Origin: in.origin(), Kind: oedTreatyKinds[strings.ToUpper(f("ReinsType").Text())],
			Treaty: strings.TrimSpace(f("ReinsName").Text() + " " +
				strings.TrimSuffix(f("ReinsNumber").ID()+"-"+f("ReinsLayerNumber").ID(), "-")),
			Priority: smallCount(f("InuringPriority"), 1),
		}
		if t.Kind == "" {
			f("ReinsType").Refuse("intake.oed_treaty_kind")
		}
		perils := readOEDPerils(f("ReinsPeril"))
		t.Perils = inBooks(perils)
		if perils == 0 {
			f("ReinsPeril").Refuse("intake.oed_treaty_peril")
		}
		oedTreatyDates(in, t)
		oedTreatyShare(in, t)
		oedTreatyLayer(in, t)
		refuseTerms(f("RiskAttachment"), f("RiskLimit"), f("OccFranchiseDed"), f("OccReverseFranchise"))
		return t
	})
}

// oedTreatyDates gives a treaty without dates one year from the effective date.
func oedTreatyDates(in *reading, t *event.Treaty) {
	inception, expiry := in.Field("ReinsInceptionDate"), in.Field("ReinsExpiryDate")
	t.Inception, t.Expiry = date(inception), expiry.Date()
	switch {
	case inception.Blank() && expiry.Blank() && in.options.Effective != 0:
		t.Inception = in.options.Effective
		t.Expiry = domain.DateOf(in.options.Effective.Time().AddDate(1, 0, -1))
	case inception.Blank():
		inception.Refuse("intake.oed_treaty_dates")
	case expiry.Blank():
		expiry.Refuse("intake.oed_treaty_dates")
	case in.options.Effective != 0 && in.options.Effective != t.Inception:
		inception.Warn("intake.file_wins", domain.Text("option", "effective"))
	}
}

func oedTreatyShare(in *reading, t *event.Treaty) {
	ceded := in.Field("CededPercent")
	placed := shareOrAll(in.Field("PlacedPercent"))
	deemed := in.Field("DeemedPercentPlaced")
	share := new(big.Rat).Mul(shareOrAll(ceded).Rat(), placed.Rat())
	if share.Denom().IsInt64() {
		t.Share = domain.Fraction(share.Num().Int64(), share.Denom().Int64())
	} else {
		ceded.Refuse("table.too_many_digits")
	}
	// OED takes the ceded part before the layer's bounds, and our share comes after them.
	if t.Kind != event.QuotaShare && t.Kind != "" && !isWhole(ceded) {
		ceded.Refuse("intake.treaty_term")
	}
	if hasTerm(deemed) && deemed.Ratio().Cmp(placed) != 0 {
		deemed.Refuse("intake.treaty_term")
	}
	if treatyShare := in.Field("TreatyShare"); !isWhole(treatyShare) {
		treatyShare.Refuse("intake.treaty_term")
	}
}

func oedTreatyLayer(in *reading, t *event.Treaty) {
	f := in.Field
	rate := in.exchangeFor(f("ReinsCurrency"))
	if period := f("AggPeriod"); hasTerm(period) && period.Int() != 365 {
		period.Refuse("intake.treaty_term")
	}
	switch t.Kind {
	case event.QuotaShare:
		refuseTerms(f("OccAttachment"), f("OccLimit"), f("AggAttachment"), f("AggLimit"), f("Reinstatement"))
	case event.AggregateXL:
		t.Attachment, t.Limit = rate.yen(f("AggAttachment")), rate.yen(f("AggLimit"))
		refuseTerms(f("OccAttachment"), f("OccLimit"), f("Reinstatement"))
	case event.CatXL:
		limit, annual := f("OccLimit").Loss(), f("AggLimit").Loss()
		t.Attachment = rate.yen(f("OccAttachment"))
		t.Limit = rate.convert(f("OccLimit"), limit)
		refuseTerms(f("AggAttachment"))
		if !f("Reinstatement").Blank() && limit > 0 {
			t.Reinstatements = new(smallCount(f("Reinstatement"), 0))
		}
		if annual == 0 {
			return
		}
		// An annual limit of so many occurrence limits is a number of reinstatements.
		times := int(min(annual/max(limit, 1), 1e6))
		if times < 1 || float64(times)*limit != annual || t.Reinstatements != nil && *t.Reinstatements != times-1 {
			f("AggLimit").Refuse("intake.treaty_term")
		}
		t.Reinstatements = new(times - 1)
	}
}
