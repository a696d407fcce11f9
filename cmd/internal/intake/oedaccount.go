package intake

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/internal/lazy"
)

var oedAccountLayout = table.Layout{Name: "oed-accounts", Extra: true, Quiet: true, Columns: oedColumns(
	"PortNumber AccNumber PolNumber", `
	CedantName ProducerName LOB PolInceptionDate PolExpiryDate
	PolPerilsCovered LayerNumber LayerAttachment LayerLimit LayerParticipation AccParticipation`,
)}

// oedAccountTerm matches the other columns that change what a policy pays.
var oedAccountTerm = lazy.Regexp(`(?i)^((Acc|Pol|Cond)(Min|Max)?(Ded|Limit)\d|LayerAgg(Limit|Attachment)|Step)`)

// oedAccount is what an account file says of one of the books' policies.
type oedAccount struct {
	tags event.Tags
	// inception and expiry are 0 unless all the account's rows agree on them.
	inception, expiry domain.Date
	layers            oedLayers
	participation     domain.Ratio
}

// maxAccountTags bounds the policies and other values of one account, each of which is stored with all its locations.
const maxAccountTags = 4096

func readOEDAccounts(in *reading) {
	f, joint := in.Field, in.options.joint
	if joint == nil {
		in.RefuseRow(0, "intake.oed_account_alone")
		return
	}
	joint.companions = append(joint.companions, joint.file)
	terms := slices.DeleteFunc(in.Extra(), func(f *table.Field) bool { return !oedAccountTerm().MatchString(f.Header()) })
	terms = append(terms, f("LayerAttachment"), f("LayerLimit"))
	for in.Next() {
		policy := event.OEDPolicy(f("PortNumber").ID(), f("AccNumber").ID())
		inception, expiry := date(f("PolInceptionDate")), f("PolExpiryDate").Date()
		if expiry != 0 && expiry < max(inception, earliest) {
			f("PolExpiryDate").Refuse("intake.ends_first")
		}
		account, seen := joint.accounts[policy]
		switch {
		case !seen && len(joint.accounts) == maxOEDLocations:
			in.tooMany(maxOEDLocations)
		case !seen:
			account.inception, account.expiry = inception, expiry
		case account.inception != inception || account.expiry != expiry:
			account.inception, account.expiry = 0, 0
			f("PolInceptionDate").Warn("intake.oed_account_dates")
		}
		for _, name := range [...]string{event.PolicyTag, "CedantName", "ProducerName", "LOB"} {
			account.tags = account.tags.With(name, f(name).Text())
		}
		if len(account.tags) > maxAccountTags {
			f("PolNumber").Refuse("table.cell_too_long", domain.Count("limit", maxAccountTags))
			continue
		}
		account.layers.add(in)
		joint.accounts[policy] = account
		for _, term := range terms {
			if hasTerm(term) {
				term.Warn("intake.oed_account_term")
			}
		}
	}
	for policy, account := range joint.accounts {
		account.participation = account.layers.participation()
		joint.accounts[policy] = account
	}
}

// addTo completes one of the account's locations.
func (a oedAccount) addTo(e *event.Exposure, l *oedLocation) {
	e.Tags = a.tags + l.tags.Value()
	e.Participation = shareOfShare(e.Participation, a.participation)
	if e.Inception == 0 && e.Expiry == 0 {
		e.Inception, e.Expiry = a.inception, a.expiry
	}
}
