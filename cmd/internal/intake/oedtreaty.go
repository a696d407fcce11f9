package intake

import (
	"math/big"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/internal/lazy"
)

var oedTreatyLayout = table.Layout{Name: "oed-treaties", Extra: true, Quiet: true, Columns: oedColumns(
	"ReinsNumber ReinsType ReinsCurrency", `
	ReinsLayerNumber ReinsName ReinsPeril InuringPriority
	ReinsInceptionDate ReinsExpiryDate AttachmentBasis ReinsFXrate
	CededPercent PlacedPercent DeemedPercentPlaced TreatyShare
	RiskLevel RiskAttachment RiskLimit
	OccAttachment OccLimit OccFranchiseDed OccReverseFranchise
	AggAttachment AggLimit AggPeriod
	Reinstatement ReinstatementCharge ReinsPremium scope_share`,
)}

var (
	oedTreatyKinds = map[string]event.TreatyKind{
		"QS": event.QuotaShare, "SS": event.Surplus, "PR": event.PerRiskXL, "FAC": event.Facultative,
		"CXL": event.CatXL, "AXL": event.AggregateXL,
	}
	oedRiskLevels = map[string]event.RiskLevel{"LOC": "", "POL": event.EachOEDPolicy, "ACC": event.EachPolicy}

	// oedHarmless matches the other columns of OED's reinsurance files that cannot change what a treaty pays.
	// A treaty's dates always count, whatever UseReinsDates says.
	oedHarmless = lazy.Regexp(`(?i)^(Flexi.*|OEDVersion|UseReinsDates|OriginalCurrency|RateOfExchange)$`)
)

// oedUnknown returns the columns that are neither read nor known to be harmless.
func oedUnknown(in *reading) []*table.Field {
	return slices.DeleteFunc(in.Extra(), func(f *table.Field) bool {
		_, known := harmless.Find(f.Name())
		return known || oedHarmless().MatchString(f.Header())
	})
}

// refuseUnknown refuses each of these columns that the current row fills. OED writes 0 for a term that is not there.
func refuseUnknown(columns []*table.Field) {
	for _, column := range columns {
		if !column.Blank() && hasTerm(column) {
			column.Refuse("intake.treaty_column")
		}
	}
}

// readOEDTreaties reads an OED reinsurance info file. If the import has other files, the treaties wait for their scope.
func readOEDTreaties(in *reading) {
	f, unknown := in.Field, oedUnknown(in)
	var number string
	if joint := in.options.joint; joint != nil {
		in.awaitsScope = true
		in.send = func(row event.Row) error { return joint.holdTreaty(row.(*event.Treaty), number) }
	} else {
		in.Warn("intake.oed_scope")
	}
	var deemed []*event.Treaty
	lastPriority := 0
	in.treaties(func() *event.Treaty {
		number = f("ReinsNumber").ID()
		t := &event.Treaty{
			Origin: in.origin(), Kind: oedTreatyKinds[strings.ToUpper(f("ReinsType").Text())],
			Treaty:   strings.TrimSpace(f("ReinsName").Text() + " " + strings.TrimSuffix(number+"-"+f("ReinsLayerNumber").ID(), "-")),
			Priority: smallCount(f("InuringPriority"), 1),
		}
		if t.Kind == "" {
			f("ReinsType").Refuse("intake.oed_treaty_kind")
		} else if needsScope(t) && !in.awaitsScope {
			f("ReinsType").Refuse("intake.oed_needs_scope")
		}
		t.Unranked = f("InuringPriority").Blank() && !t.Kind.IsCatastrophe()
		t.Perils, t.Part = oedTreatyPerils(f("ReinsPeril"))
		t.RisksAttaching = risksAttaching.Read(f("AttachmentBasis"))
		t.ScopeShare = scopeShare(f("scope_share"))
		oedTreatyDates(in, t)
		oedTreatyAmounts(in, t)
		oedTreatyShare(in, t)
		refuseUnknown(unknown)
		lastPriority = max(lastPriority, t.Priority)
		if share := f("DeemedPercentPlaced"); hasTerm(share) && share.Ratio().Cmp(shareOrAll(f("PlacedPercent"))) != 0 {
			deemed = append(deemed, t)
			share.Warn("intake.oed_deemed")
		}
		return t
	})
	// What is deemed placed changes only what later treaties see.
	for _, t := range deemed {
		if t.Priority < lastPriority {
			in.RefuseCell(t.Row, f("DeemedPercentPlaced"), domain.Say("intake.oed_deemed_inures"))
		}
	}
}

func needsScope(t *event.Treaty) bool { return t.Kind == event.Surplus || t.Kind == event.Facultative }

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

// oedTreatyShare needs the treaty's bounds. OED takes the ceded part before them, and the placed part after.
func oedTreatyShare(in *reading, t *event.Treaty) {
	f := in.Field
	ceded, placed := shareOrAll(f("CededPercent")), shareOrAll(f("PlacedPercent"))
	bounded := t.Attachment+t.Limit+t.RiskAttachment+t.RiskLimit+t.Franchise+t.EventLimit+t.AnnualDeductible+t.AnnualLimit > 0
	switch share := new(big.Rat).Mul(ceded.Rat(), placed.Rat()); {
	case bounded && !ceded.IsZero() && (t.Kind.IsProportional() || !isWhole(f("CededPercent"))):
		t.Ceded, t.Share = ceded, placed
	case share.Denom().IsInt64():
		t.Share = domain.Fraction(share.Num().Int64(), share.Denom().Int64())
	default:
		f("CededPercent").Refuse("table.too_many_digits")
	}
	if t.Kind == event.Surplus && !isWhole(f("CededPercent")) { // the scope file gives a surplus treaty's shares
		f("CededPercent").Refuse("intake.treaty_term")
	}
	if !isWhole(f("TreatyShare")) {
		f("TreatyShare").Refuse("intake.treaty_term")
	}
}

func oedTreatyAmounts(in *reading, t *event.Treaty) {
	f := in.Field
	rate := in.treatyCurrency(t, f("ReinsCurrency"), f("ReinsFXrate"))
	if period := f("AggPeriod"); hasTerm(period) && period.Int() != 365 {
		period.Refuse("intake.treaty_term")
	}
	refuseTerms(f("OccReverseFranchise"))
	t.Franchise = rate.yen(f("OccFranchiseDed"))
	limit, annual := f("OccLimit").Loss(), f("AggLimit").Loss()
	t.EventLimit, t.AnnualLimit = rate.convert(f("OccLimit"), limit), rate.convert(f("AggLimit"), annual)
	t.AnnualDeductible = rate.yen(f("AggAttachment"))

	if t.Kind.IsCatastrophe() {
		refuseTerms(f("RiskAttachment"), f("RiskLimit"))
	}
	t.RiskAttachment, t.RiskLimit = rate.yen(f("RiskAttachment")), rate.yen(f("RiskLimit"))
	if t.RiskAttachment+t.RiskLimit > 0 && !t.Kind.IsCatastrophe() {
		var known bool
		t.RiskLevel, known = oedRiskLevels[strings.ToUpper(f("RiskLevel").Text())]
		if !known {
			f("RiskLevel").Refuse("intake.oed_risk_level")
		}
	}
	if t.Kind.IsProportional() || t.Kind == event.AggregateXL {
		refuseTerms(f("OccAttachment"), f("Reinstatement"))
	} else {
		t.Attachment = rate.yen(f("OccAttachment"))
	}
	switch t.Kind {
	case event.AggregateXL:
		t.Attachment, t.AnnualDeductible = t.AnnualDeductible, 0
		t.Limit, t.AnnualLimit = t.AnnualLimit, 0
	case event.CatXL:
		t.Limit, t.EventLimit = t.EventLimit, 0
	default:
	}
	if _, width := t.Layer(); width > 0 && t.Kind != event.AggregateXL && !f("Reinstatement").Blank() {
		t.Reinstatements = new(smallCount(f("Reinstatement"), 0))
	}
	// An annual limit of so many occurrence limits is a number of reinstatements.
	if times := int(min(annual/max(limit, 1), 1e6)); t.Kind == event.CatXL && times >= 1 && float64(times)*limit == annual {
		if t.Reinstatements != nil && *t.Reinstatements != times-1 {
			f("AggLimit").Refuse("intake.treaty_term")
		}
		t.Reinstatements, t.AnnualLimit = new(times-1), 0
	}
	t.Premium = rate.yen(f("ReinsPremium"))
	t.ReinstatementRate = reinstatementRate(f("ReinstatementCharge"), t)
}
