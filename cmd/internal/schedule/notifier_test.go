package schedule

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/isewan/isewan/domain"
)

const testSecret = "a secret of thirty-two bytes...."

// inbox is a destination that refuses while it has a failure.
type inbox struct {
	name     string
	failure  error
	during   func()
	mu       sync.Mutex
	tries    int
	accepted []string
}

func (in *inbox) Address() string { return in.name }
func (in *inbox) Name() string    { return in.name }

func (in *inbox) Send(_ context.Context, letter Letter) error {
	if during := in.during; during != nil {
		in.during = nil
		during()
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	in.tries++
	if in.failure == nil {
		in.accepted = append(in.accepted, letter.AsOf.String())
	}
	return in.failure
}

func (in *inbox) want(t *testing.T, tries int, accepted ...string) {
	t.Helper()
	if in.tries != tries || !slices.Equal(in.accepted, accepted) {
		t.Fatalf("%s took %q in %d tries, want %q in %d", in.name, in.accepted, in.tries, accepted, tries)
	}
}

func (o *office) deliver(to ...Destination) []Attempt {
	n := &Notifier{Books: o.Books, Destinations: to, URL: "https://isewan.example"}
	err := n.Enrol(o.ctx)
	attempts, failure := n.Deliver(o.ctx, false)
	if err := errors.Join(err, failure); err != nil {
		o.Error(err)
	}
	return attempts
}

func TestRetriesSurviveARestartAndKeepOrder(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	o.closeOn("2025-01-10") // before either was configured
	down, up := &inbox{name: "down", failure: errors.New("refused")}, &inbox{name: "up"}
	o.deliver(down, up)
	o.closeOn("2025-07-10")
	o.deliver(down, up)
	down.want(t, 1)
	up.want(t, 2, "2025-03-31", "2025-06-30")

	o.restart()
	down.failure, o.now = nil, o.now.Add(4*time.Second)
	o.deliver(down, up)
	down.want(t, 1)
	o.now = o.now.Add(time.Second)
	o.deliver(down, up)
	o.deliver(down, up)
	down.want(t, 3, "2025-03-31", "2025-06-30")
	up.want(t, 2, "2025-03-31", "2025-06-30")
}

func TestOneOfManyServersSendsEachNotice(t *testing.T) {
	o, to := newOffice(t, "Sample Fire"), &inbox{name: "shared"}
	o.deliver(to)
	o.closeOn("2025-01-10")
	o.closeOn("2025-07-10")
	var servers sync.WaitGroup
	for range 8 {
		servers.Go(func() { o.deliver(to) })
	}
	servers.Wait()
	to.want(t, 3, "2024-12-31", "2025-03-31", "2025-06-30")
}

func TestAnotherServerTakesOverFromOneThatHangs(t *testing.T) {
	o := newOffice(t, "Sample Fire")
	hung, other := &inbox{name: "same", failure: errors.New("timed out")}, &inbox{name: "same"}
	o.deliver(hung)
	o.closeOn("2025-04-10")
	hung.during = func() {
		o.deliver(other)
		if other.tries > 0 {
			t.Error("the claim was not respected")
		}
		o.now = o.now.Add(leaseFor)
		o.deliver(other)
	}
	o.deliver(hung)
	o.closeOn("2025-07-10")
	o.deliver(other)
	other.want(t, 2, "2025-03-31", "2025-06-30")
}

func TestANoticeIsDroppedAfterAWeekOfFailure(t *testing.T) {
	o, to := newOffice(t, "Sample Fire"), &inbox{name: "gone", failure: errors.New("no such user")}
	o.deliver(to)
	o.closeOn("2025-04-10")
	for halfDays := range 15 {
		if attempts := o.deliver(to); len(attempts) != 1 || attempts[0].Dropped != (halfDays == 14) {
			t.Fatalf("after %d half days: %+v", halfDays, attempts)
		}
		o.now = o.now.Add(12 * time.Hour)
	}
	to.failure = nil
	o.closeOn("2025-07-10")
	o.deliver(to)
	to.want(t, 16, "2025-06-30")
}

// The expected value is from Python's hmac module.
func TestSignature(t *testing.T) {
	for _, secret := range []string{testSecret, "whsec_YSBzZWNyZXQgb2YgdGhpcnR5LXR3byBieXRlcy4uLi4="} {
		d, err := Webhook("https://hooks.example", secret)
		if err != nil {
			t.Fatal(err)
		}
		if got := d.(webhook).sign("notice_1", "1744210800",
			[]byte(`{"kind":"prepared"}`)); got != "v1,lvU3zGnyY6GzMwc7z8NJBfbAdniCr4/Ac9dutr7v/LE=" {
			t.Errorf("secret %q signs %s", secret, got)
		}
	}
}

func TestWebhookIsSignedAndFollowsNoRedirect(t *testing.T) {
	var redirect atomic.Bool
	requests, bodies := make(chan *http.Request, 9), make(chan []byte, 9)
	mock := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		requests <- r
		bodies <- body
		if redirect.Load() {
			http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
		}
	}))
	defer mock.Close()
	o := newOffice(t, "Sample Fire")
	to, err := Webhook(mock.URL+"/hook?token=hidden", testSecret)
	o.check(err)
	o.deliver(to)
	o.closeOn("2025-04-10")

	redirect.Store(true)
	if attempts := o.deliver(to); attempts[0].Err == nil || len(requests) != 1 {
		t.Fatalf("a redirect gave %d requests and error %v", len(requests), attempts[0].Err)
	}
	first, _ := <-requests, <-bodies
	redirect.Store(false)
	o.at("2025-04-10T01:00:00Z")
	o.check(o.deliver(to)[0].Err)
	r, body := <-requests, <-bodies
	var letter Letter
	o.check(json.Unmarshal(body, &letter))
	if id := r.Header.Get("Webhook-Id"); id != letter.ID || id != first.Header.Get("Webhook-Id") {
		t.Errorf("id %q differs from the body's, or the first attempt's", id)
	}
	if got := r.Header.Get("Webhook-Signature"); got != to.(webhook).sign(letter.ID, "1744246800", body) ||
		r.Header.Get("Webhook-Timestamp") != "1744246800" {
		t.Errorf("signature %s is not of this attempt's time and body", got)
	}
	if letter.Kind != "postponed" || len(letter.Missing) == 0 || !strings.Contains(letter.Text, letter.Missing[0]) {
		t.Errorf("body %s does not say what is missing", body)
	}

	// The client's own errors quote the URL.
	cancelled, cancel := context.WithCancel(o.ctx)
	cancel()
	if err := to.Send(cancelled, letter); err == nil || strings.Contains(err.Error()+to.Name(), "hidden") {
		t.Errorf("the name %s or the error %v shows the token", to.Name(), err)
	}
}

func TestBadSettingsAreRefusedWithoutShowingSecrets(t *testing.T) {
	code := func(_ Destination, err error) domain.Code {
		if err != nil && strings.Contains(err.Error(), "hidden") {
			t.Errorf("%v shows the secret", err)
		}
		return domain.CodeOf(err)
	}
	const from = "isewan@example.jp"
	for i, c := range [][2]domain.Code{
		{code(Webhook("ftp://hooks.example/hidden", testSecret)), "notice.bad_webhook"},
		{code(Webhook("https://hooks.example", "hidden")), "notice.bad_secret"},
		{code(Relay{URL: "mail.example:25", From: from}.To(from)), "notice.bad_smtp"},
		{code(Relay{URL: "smtp://user:hidden@mail.example", From: from}.To(from)), "notice.bad_smtp_password"},
		{code(Relay{URL: "smtp+plain://user@mail.example", Password: "hidden", From: from}.To(from)), "notice.bad_smtp_password"},
		{code(Relay{URL: "smtp://mail.example", From: from}.To(from + "\r\nBcc: other@example.jp")), "notice.bad_address"},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d gave %q, want %q", i, c[0], c[1])
		}
	}
}
