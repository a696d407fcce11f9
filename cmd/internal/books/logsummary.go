package books

import (
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/rules"
)

// summarise says in one line what an event records.
func summarise(e event.Event) domain.Message {
	switch e := e.(type) {
	case *event.Created:
		return domain.Say("log.created", domain.Text("company", e.Company))
	case *event.Upgraded:
		return domain.Say("log.upgraded", domain.Number("method", e.Method))
	case *event.Import:
		if e.BuiltIn {
			return domain.Say("log.built_in", domain.Count("added", e.Added))
		}
		return domain.Say("log.import", domain.Word("kind", domain.Code("diff.rows."+e.Kind)), domain.Text("file", e.Source.Name),
			domain.Count("added", e.Added), domain.Count("skipped", e.Skipped))
	case *event.Void:
		return domain.Say("log.void", domain.Number("import", e.Target), domain.Text("reason", e.Reason))
	case *event.Content:
		return domain.Say("log.content", domain.Count("bytes", len(e.Bytes)))
	case *event.Run:
		return domain.Say("log.run", domain.Word("peril", e.Peril.Label()), domain.Text("name", e.Name),
			domain.Value("date", e.Effective), domain.Count("years", e.Years))
	case *event.Adoption:
		return domain.Say("log.adoption", domain.Word("peril", e.Peril.Label()), domain.Value("date", e.Effective), domain.Text("reason", e.Reason))
	case *event.Prepared:
		return domain.Say("log.prepared", domain.Text("filing", e.Filing))
	case *event.Approved:
		return domain.Say("log.approved", domain.Text("filing", e.Filing))
	case *event.Rejected:
		return domain.Say("log.rejected", domain.Text("filing", e.Filing), domain.Text("reason", e.Reason))
	case *event.Postponed:
		return domain.Say("log.postponed", domain.Value("date", e.AsOf), domain.Count("count", len(e.Missing)))
	case *event.Received:
		return summariseReceived(e)
	case *event.Key:
		return domain.Say("log.key")
	case *event.Access:
		return domain.Say("log.access", domain.Text("user", e.User), domain.Word("change", domain.Code("log.change."+e.Change)),
			domain.Text("roles", strings.Join(e.Roles, ", ")))
	case event.Row:
		return domain.Say("log.row", domain.Text("cells", strings.Join(strings.Fields(strings.Join(mainCells(e), " ")), " ")))
	}
	return domain.Say("log.row", domain.Text("cells", e.Type()))
}

// mainCells returns the cells that identify a row, as its file has them.
func mainCells(row event.Row) []string {
	switch e := row.(type) {
	case *event.Exposure:
		return []string{e.Effective.String(), e.Policy, e.Location, e.Line.String(), e.SumInsured.String()}
	case *event.Claim:
		return []string{e.Effective.String(), e.Claim, e.Line.String(), string(e.Kind), e.Amount.String(), e.Disaster}
	case *event.Disaster:
		return []string{domain.DateOf(e.OccurredAt).String(), e.Disaster, e.Peril.String(), e.Name}
	case *event.MarketClaims:
		return []string{e.Effective.String(), e.Disaster, e.Amount.String()}
	case *event.Financial:
		value := e.Value.String()
		if !strings.Contains(value, "/") {
			value = domain.Grouped(value)
		}
		return []string{e.Effective.String(), string(e.Item), e.Line.String(), value}
	case *event.Treaty:
		return []string{e.Inception.String(), e.Treaty, string(e.Kind), e.Share.Percent()}
	case *event.Retrocession:
		return []string{e.Effective.String(), string(e.Basis), e.From.String(), e.To.String(), e.InsurersShare.Percent()}
	case *event.Rule:
		return []string{e.From.String(), string(e.ID), rules.Show(e.Rule), string(e.Status)}
	}
	return nil
}
