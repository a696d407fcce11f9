package api

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/domain/finding"
)

func TestAnImplausibleAmountIsAcceptedWithItsCodeAndAReason(t *testing.T) {
	s := newSite(t)
	bookstest.RecordWindRun(t, s.Books, date("2024-04-01"), 1e9)
	s.expect(s.upload("/imports/exposures", "", "files=@policy,effective,line,sum_insured\nF-1,2024-04-01,fire,1兆円\n"), "200")
	imported := s.expect(s.upload("/imports/financials", "", `files=@effective,item,line,value
2024-04-01,reserve_opening,fire,400億円
2024-04-01,reserve_rate,fire,3.8%
2025-03-31,net_premiums_written,fire,500億円
2025-03-31,capital,,2000億円
2025-03-31,risk_general_insurance,,120億円
2025-03-31,risk_earthquake,,100億円
2025-03-31,risk_asset,,30000
`), "200")
	first := func(r reply) books.Finding {
		t.Helper()
		var body struct{ Findings []books.Finding }
		if err := json.Unmarshal(r.Body.Bytes(), &body); err != nil || len(body.Findings) == 0 {
			t.Fatalf("%v, and no findings in %s", err, r.Body)
		}
		return body.Findings[0]
	}
	if f := first(imported); f.Code != "check.absurd" || f.Severity != finding.Blocking {
		t.Errorf("the import's first finding is %+v", f)
	}

	prepare := func(role access.Role, members string) reply {
		return s.ask(role, "POST /filings", `{"as_of":"2025-03-31"`+members+`}`, "Content-Type", "application/json")
	}
	const accepting = `,"accept":["check.absurd"],"reason":"All on deposit"`
	before := must(s.Books.LogSize(t.Context()))
	if refused := s.expect(prepare(access.Preparer, ""), "422 finding.blocked"); !strings.Contains(refused.Body.String(), "check.absurd") {
		t.Errorf("the refusal does not give the code: %s", refused.Body)
	}
	s.expect(prepare(access.Preparer, `,"accept":["check.absurd"]`), "400 finding.accept_with_reason")
	s.expect(prepare(access.Preparer, `,"accept":["check.jump"],"reason":"Another"`), "422 finding.blocked")
	if r := prepare(access.Auditor, accepting); r.Code != 403 || must(s.Books.LogSize(t.Context())) != before {
		t.Errorf("an auditor got %s, or a refused draft was recorded", r.outcome())
	}
	for _, r := range []reply{prepare(access.Preparer, accepting), s.ask(access.Auditor, "GET /filings/2025-03-31-1", "")} {
		if f := first(r); f.Code != "check.absurd" || f.Accepted != "All on deposit" {
			t.Errorf("the draft's first finding is %+v", f)
		}
	}
}
