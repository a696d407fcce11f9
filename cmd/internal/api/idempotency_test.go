package api

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"net/http/httptest"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// With force, the books themselves would take the same payment again.
const forcedClaims, payment = "/imports/claims?force=true", "files=@claim,effective,kind,amount,line\nC-1,2024-10-15,payment,100,fire\n"

func (s *site) expectPaid(want int) {
	s.t.Helper()
	if body := s.ask(access.Auditor, "GET /figures?as_of=2024-12-31", "").Body.String(); !strings.Contains(body,
		fmt.Sprintf(`"claims.net_paid": %d,`, want)) {
		s.t.Errorf("want %d paid: %s", want, body)
	}
}

func TestAKeyRunsARequestOnce(t *testing.T) {
	s := newSite(t)
	var retries sync.WaitGroup
	for range 10 {
		retries.Go(func() {
			if got := s.upload(forcedClaims, "key", payment).outcome(); got != "200" && got != "409 api.key_in_hand" {
				t.Error(got)
			}
		})
	}
	retries.Wait()
	again := s.expect(s.upload(forcedClaims, "key", payment), "200")
	if again.Header().Get(replayedHeader) != "true" || !strings.Contains(again.Body.String(), `"added": 1,`) {
		t.Error(again.Header(), again.Body)
	}
	s.expectPaid(100)

	for want, r := range map[string]reply{
		"in: files.":        s.upload(forcedClaims, "key", strings.Replace(payment, "100", "900", 1)),
		"in: options.unit.": s.upload(forcedClaims, "key", payment, "options.unit=1000"),
		"in: (route).":      s.upload("/rules/adopt", "key"),
	} {
		if title := s.expect(r, "422 api.key_mismatch").problem().Title; !strings.Contains(title, want) {
			t.Errorf("%q lacks %q", title, want)
		}
	}
	s.expect(s.ask(access.Admin, "POST /rebuild", "", keyHeader, "key"), "200") // each user's keys are their own

	s.expect(s.upload(forcedClaims, "after a failure", payment+"C-2,never,payment,1,fire\n"), "422 table.refused")
	s.expect(s.upload(forcedClaims, "after a failure", payment), "200")
	s.clock.Add(int64(keyLife))
	s.expect(s.upload(forcedClaims, "key", payment), "200")
	s.expectPaid(300)
	must(0, s.Books.SweepShelf(t.Context()))
	if left := must(s.Books.Shelf().List(t.Context(), keyPrefix)); len(left) != 1 {
		t.Errorf("%d keys are left", len(left))
	}
}

func TestAKeyAfterACrashRunsOnlyIfNothingWasRecorded(t *testing.T) {
	s := newSite(t)
	crash := func(key string) {
		stored := fmt.Sprintf("%s%x", keyPrefix, sha256.Sum256([]byte("preparer\x00"+key)))
		must(service{Server: s.Server}.takeKey(context.Background(), stored, map[string]string{routePart: "adopt_rules"}))
	}
	crash("early")
	s.expect(s.upload("/rules/adopt", "early"), "409 api.key_in_hand")
	s.clock.Add(int64(keyLease))
	s.expect(s.upload("/rules/adopt", "early"), "200")

	crash("late")
	s.expect(s.upload(forcedClaims, "", payment), "200")
	s.clock.Add(int64(keyLease))
	s.expect(s.upload("/rules/adopt", "late"), "409 api.key_unknown")
}

func TestAKeyKeepsNoSecret(t *testing.T) {
	s := newSite(t)
	s.expect(s.ask(access.Admin, "POST /users", `{"name": "new", "roles": ["auditor"]}`, keyHeader, "key"), "200")
	if kept := must(s.Books.Shelf().List(t.Context(), keyPrefix)); len(kept) > 0 {
		t.Error("the answer, with its link, was kept")
	}
}

// cutOff runs an import under the key "key". It fails after the use case has returned, as when the answer to a commit is lost.
func (s *site) cutOff(meanwhile func()) error {
	rt := on("POST /imports/{kind}", "import", func(ctx context.Context, b *books.Books, req imports.ImportRequest) (int, error) {
		meanwhile()
		_, err := imports.Import(ctx, b, req)
		return 0, cmp.Or[error](err, domain.Fail(domain.Unavailable, "store.outcome_unknown"))
	})
	req := &imports.ImportRequest{Kind: event.Claims, Force: true, Files: []table.File{file(strings.TrimPrefix(payment, "files=@"))}}
	r := httptest.NewRequestWithContext(s.operator(), "POST", "/", nil)
	return service{s.Server, make(semaphore, 1), nil}.runIdempotent(httptest.NewRecorder(), r, rt, reflect.ValueOf(req), "key")
}

func TestAKeyIsKeptIfAFailedRequestMayHaveRecorded(t *testing.T) {
	s := newSite(t)
	for _, want := range []domain.Code{"store.outcome_unknown", "api.key_unknown"} {
		if err := s.cutOff(func() {}); domain.CodeOf(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	s.expectPaid(100)
}

func TestARetryYieldsToACommitThatWasStillOnItsWay(t *testing.T) {
	s := newSite(t)
	crash := func() {
		defer func() { _ = recover() }()
		_ = s.cutOff(func() { panic("crash") })
	}
	crash()
	s.clock.Add(int64(keyLease))
	arrive := func() { s.expect(s.upload(forcedClaims, "", payment), "200") }
	for _, want := range []domain.Code{"store.overtaken", "api.key_unknown"} {
		if err := s.cutOff(arrive); domain.CodeOf(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	s.expectPaid(100)
}

func TestAStalledRequestYieldsToTheRetryThatTookItsKey(t *testing.T) {
	s := newSite(t)
	retry := func() {
		s.clock.Add(int64(keyLease))
		_ = s.cutOff(func() {})
	}
	for _, meanwhile := range []func(){retry, func() {}} {
		if err := s.cutOff(meanwhile); domain.CodeOf(err) != "api.key_unknown" {
			t.Errorf("got %v", err)
		}
		s.expectPaid(100)
	}
}
