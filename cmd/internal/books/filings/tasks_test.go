package filings

import (
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
	projected "github.com/isewan/isewan/projections/filings"
)

func TestAnAmendmentIsNotOverdueByTheFirstFilingsDeadline(t *testing.T) {
	march, july := domain.NewDate(2025, time.March, 31), domain.NewDate(2025, time.July, 31)
	for _, c := range []struct {
		kind        TaskKind
		status      projected.Status
		today, want domain.Date
	}{
		{TaskAmend, projected.Published, july + 1, 0},
		{TaskAmend, projected.Published, july, july},
		{TaskLodge, projected.Published, july + 1, july},
		{TaskApprove, projected.Draft, july + 1, july},
	} {
		r := TasksResult{
			Tasks: []Task{{Kind: c.kind, AsOf: march, Due: july}}, Due: DueResult{Today: c.today},
			Filings: []ListedFiling{{FilingSummary: FilingSummary{AsOf: march, Status: c.status}}},
		}
		r.excuseAmendments()
		if r.Tasks[0].Due != c.want {
			t.Errorf("%+v: due by %s", c, r.Tasks[0].Due)
		}
	}
}
