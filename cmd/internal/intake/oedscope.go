package intake

import (
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// oedTags are the columns by which a scope row selects risks, besides their ids.
const oedTags = event.PolicyTag + " LocGroup CedantName ProducerName LOB CountryCode ReinsTag"

var oedScopeLayout = table.Layout{Name: "oed-scope", Extra: true, Quiet: true, Columns: oedColumns(
	"ReinsNumber", "PortNumber AccNumber LocNumber CededPercent "+oedTags,
)}

const maxScopeRows = 200_000

// scopeRow is one row of an OED scope file.
type scopeRow struct {
	event.ScopedRisks
	place domain.Place
}

func readOEDScope(in *reading) {
	f, unknown := in.Field, oedUnknown(in)
	joint := in.options.joint
	if joint == nil {
		in.RefuseRow(0, "intake.oed_scope_alone")
		return
	}
	joint.companions = append(joint.companions, joint.file)
	for rows := 0; in.Next(); rows++ {
		if rows == maxScopeRows {
			in.tooMany(maxScopeRows)
		}
		risks := event.ScopedRisks{
			Portfolio: f("PortNumber").ID(), Account: f("AccNumber").ID(), Location: f("LocNumber").ID(), Ceded: f("CededPercent").Ratio(),
		}
		if risks.Portfolio != "" && risks.Account != "" {
			risks.Policy = event.OEDPolicy(risks.Portfolio, risks.Account)
			risks.Portfolio, risks.Account = "", ""
		}
		for name := range strings.FieldsSeq(oedTags) {
			value := f(name).Text()
			if name == "CountryCode" {
				value = strings.ToUpper(value)
			}
			risks.Tags = risks.Tags.With(name, value)
		}
		refuseUnknown(unknown)
		number, place := f("ReinsNumber").ID(), domain.Place{File: in.file, Row: in.Row(), Column: "CededPercent"}
		joint.scopes[number] = append(joint.scopes[number], scopeRow{risks, place})
	}
}

// applyScope gives a treaty the risks of its scope rows, and returns what is wrong with them.
func applyScope(t *event.Treaty, rows []scopeRow) (faults []domain.Message) {
	var scope event.TreatyScope
	everything := false
	for _, row := range rows {
		switch {
		case t.Kind == event.Surplus && row.Ceded.IsZero():
			faults = append(faults, domain.Say("intake.oed_surplus_share").At(row.place))
		case t.Kind == event.Surplus:
		case row.Ceded.IsZero() || row.Ceded.Cmp(domain.Whole(1)) == 0:
			row.Ceded = domain.Ratio{}
		default:
			faults = append(faults, domain.Say("intake.treaty_term", domain.Value("value", row.Ceded)).At(row.place))
		}
		everything = everything || row.ScopedRisks == event.ScopedRisks{}
		scope.Risks = append(scope.Risks, row.ScopedRisks)
	}
	if !everything {
		t.Scope = &scope
	}
	return faults
}
