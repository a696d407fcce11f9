package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/feed/feedtest"
	"github.com/isewan/isewan/domain"
)

// pair is two servers that share a database, a broker and a webhook.
type pair struct {
	cluster
	broker    *feedtest.Broker
	books     string
	hook      string
	addresses [2]string
	servers   [2]*exec.Cmd

	mu      sync.Mutex
	notices []string
}

func (p *pair) start(i int) {
	log, err := os.OpenFile(p.path(fmt.Sprint("serve", i, ".log")), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	p.check(err)
	defer log.Close()
	server := exec.Command("isewan", "serve", "--books", p.books, "--listen", p.addresses[i], "--log-format", "text",
		"--close-after", "1", "--webhook", p.hook, "--nats", p.broker.URL, "--feed-linger", "200ms")
	server.Env, server.Stderr = append(os.Environ(), "ISEWAN_WEBHOOK_SECRET="+strings.Repeat("s", 32)), log
	p.check(server.Start())
	p.servers[i] = server
	p.Cleanup(func() {
		killServing(server)
		if p.Failed() {
			said, _ := os.ReadFile(log.Name())
			p.Logf("server %d:\n%s", i, said)
		}
	})
}

func (p *pair) site(i int) string { return "http://" + p.addresses[i] }

// get returns a page, or "" unless it is served as asked.
func get(client *http.Client, page string) string {
	response, err := client.Get(page)
	if err != nil {
		return ""
	}
	defer response.Body.Close()
	if body, err := io.ReadAll(response.Body); err == nil && response.StatusCode == http.StatusOK && response.Request.URL.String() == page {
		return string(body)
	}
	return ""
}

func (p *pair) awaitReady() {
	feedtest.Await(p, "the servers", func() bool {
		return get(http.DefaultClient, p.site(0)+"/readyz") != "" && get(http.DefaultClient, p.site(1)+"/readyz") != ""
	})
}

func (p *pair) ServeHTTP(_ http.ResponseWriter, r *http.Request) {
	var notice struct {
		Kind string
		AsOf string `json:"as_of"`
	}
	_ = json.NewDecoder(r.Body).Decode(&notice) // a blank one fails the comparison
	p.mu.Lock()
	defer p.mu.Unlock()
	p.notices = append(p.notices, notice.Kind+" "+notice.AsOf)
}

func (p *pair) wantNotices(want []string) {
	p.Helper()
	var got []string
	feedtest.Await(p, "the notices", func() bool {
		p.mu.Lock()
		defer p.mu.Unlock()
		got = slices.Clone(p.notices)
		return len(got) >= len(want)
	})
	if !slices.Equal(got, want) {
		p.Fatalf("notices %q, want %q", got, want)
	}
}

// importUntilDone imports files through one server, each until that is acknowledged.
func (p *pair) importUntilDone(i, files, rows int, token string) {
	for n := range files {
		name := fmt.Sprintf("claims-%d-%d.csv", i, n)
		text := "effective,claim,line,kind,amount\n" + strings.Repeat("2024-10-01,"+name+",fire,payment,1000000\n", rows)
		if err := os.WriteFile(p.path(name), []byte(text), 0o600); err != nil {
			p.Error(err)
		}
		for giveUp := time.Now().Add(hangsAfter); p.Context().Err() == nil &&
			time.Now().Before(giveUp); time.Sleep(300 * time.Millisecond) {
			command := exec.CommandContext(p.Context(), "isewan", "import", "claims", p.path(name), "--server", p.site(i), "--token", token)
			if command.Run() == nil {
				break
			}
		}
		time.Sleep(300 * time.Millisecond) // so that the imports last through the failures
	}
}

// checkSignIn signs in to one server's pages, and then reads the other's.
func (p *pair) checkSignIn(user, code string) {
	const password = "a long enough pass phrase"
	setting := exec.Command("isewan", "user", "password", code, "--server", p.site(1))
	setting.Stdin = strings.NewReader(password + "\n")
	p.check(setting.Run())
	jar, err := cookiejar.New(nil)
	p.check(err)
	browser := &http.Client{Jar: jar}
	csrf := regexp.MustCompile(`name="csrf" value="([^"]+)"`).FindStringSubmatch(get(browser, p.site(0)+"/sign-in"))
	if csrf == nil || get(browser, p.site(1)+"/filings") != "" {
		p.Fatal("there is no sign-in form, or no need of one")
	}
	response, err := browser.PostForm(p.site(0)+"/sign-in", url.Values{"csrf": {csrf[1]}, "user": {user}, "password": {password}})
	p.check(err)
	response.Body.Close()
	if !strings.Contains(get(browser, p.site(1)+"/filings"), "2025-03-31-1") {
		p.Error("a sign-in on one server does not open the other")
	}
}

func TestTwoServersLoseNothingAndDoubleNothing(t *testing.T) {
	p := &pair{
		broker: feedtest.Start(t, 1<<20), cluster: startCluster(t), addresses: [2]string{feedtest.FreeAddress(t), feedtest.FreeAddress(t)},
	}
	hook := httptest.NewServer(p)
	t.Cleanup(hook.Close)
	p.check(writeExample(p.folder))
	p.books, p.hook = p.example("shared", "example"), hook.URL
	p.must("close", "--today", "2025-01-10", "--books", p.books)
	admin := printed[struct {
		Token string
		Link  struct{ Code string }
	}](p.workplace, "user", "add", "clerk", "--role", "admin,preparer,approver", "--books", p.books)

	// Both wake to find every quarter since then due. The example has inputs for one.
	p.start(0)
	p.start(1)
	notices := []string{"prepared 2025-03-31"}
	for q := domain.NewDate(2025, 6, 30); q < domain.DateOf(time.Now()); q = q.MonthEnd(3) {
		notices = append(notices, "postponed "+q.String())
	}
	p.wantNotices(notices)
	p.awaitReady()
	p.checkSignIn("clerk", admin.Link.Code)

	const files, rows, round = 10, 200, 30
	var importing sync.WaitGroup
	t.Cleanup(importing.Wait)
	for i := range p.servers {
		importing.Go(func() { p.importUntilDone(i, files, rows, admin.Token) })
	}
	feedtest.Await(t, "the streams", func() bool { return p.broker.Settled("isewan_in", "books") })
	failures := []func(){
		func() { killServing(p.servers[0]) }, func() { p.control("restart") }, func() { p.start(0) }, p.broker.Restart,
	}
	sent := 0
	feed := func() {
		for range round {
			sent++
			p.broker.Publish("isewan.in.claims", "", `{"effective":"2024-10-01","claim":"FED","line":"fire","kind":"payment","amount":1}`)
			p.broker.Publish("isewan.in.exposures", fmt.Sprint(sent),
				fmt.Sprintf(`{"effective":"2024-04-01","policy":"FED","line":"fire","sum_insured":%d}`, sent))
		}
	}
	// The example insures 1,000,020 million, and has paid 31 billion.
	insured := func() string { return fmt.Sprintf(`"exposure.sum_insured": %d,`, 1_000_020_000_000+int64(sent)) }
	for _, fail := range failures { // each strikes a feed that has recovered, with messages in hand
		feed()
		feedtest.Await(t, "the feed", func() bool { return strings.Contains(p.figures(1, admin.Token), insured()) })
		feed()
		p.broker.Publish("isewan.in.claims", "", `{"amount":"a lot"}`)
		fail()
	}
	importing.Wait()
	feedtest.Await(t, "acknowledgements", func() bool { return p.broker.Settled("isewan_in", "books") })
	p.awaitReady()

	figures := [2]string{p.figures(0, admin.Token), p.figures(1, admin.Token)}
	for _, want := range []string{insured(), fmt.Sprintf(`"claims.net_paid": %d,`, 31_000_000_000+2*files*rows*1_000_000+int64(sent))} {
		if !strings.Contains(figures[0], want) || figures[1] != figures[0] {
			t.Errorf("want %s on both servers, but they give\n%s\n%s", want, figures[0], figures[1])
		}
	}
	if dead := len(p.broker.Read("isewan_dead")); dead != len(failures) {
		t.Errorf("%d dead letters, want %d", dead, len(failures))
	}

	p.must("file", "--as-of", "2025-03-31", "--books", p.books)
	p.must("approve", "2025-03-31-2", "--acknowledge", "read", "--books", p.books, "--token", admin.Token, "--user", "clerk")
	p.wantNotices(append(notices, "prepared 2025-03-31", "approved 2025-03-31"))
	p.checkOutbound()
	p.must("verify", "--books", p.books)
}

// figures returns what one server gives for the example's base date, or "".
func (p *pair) figures(i int, token string) string {
	return get(&http.Client{Transport: bearer(token)}, p.site(i)+"/api/v1/figures?as_of=2025-03-31")
}

type bearer string

func (token bearer) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.Header.Set("Authorization", "Bearer "+string(token))
	return http.DefaultTransport.RoundTrip(r)
}

func (p *pair) checkOutbound() {
	p.must("log", "--export", "log.jsonl", "--books", p.books)
	want, err := os.ReadFile(p.path("log.jsonl"))
	p.check(err)
	var got []byte
	feedtest.Await(p, "the outbound feeds", func() bool {
		got = nil
		for _, m := range p.broker.Read("isewan_log") {
			got = append(got, m.Data...)
		}
		return len(got) >= len(want) && len(p.broker.Read("isewan_filings")) > 0
	})
	if !bytes.Equal(got, want) {
		p.Errorf("the stream's %d bytes are not the log's %d", len(got), len(want))
	}
	filings := p.broker.Read("isewan_filings")
	var filing struct {
		Filing, Status string
		Figures        map[string]json.Number
	}
	p.check(json.Unmarshal(filings[0].Data, &filing))
	if len(filings) != 1 || filing.Filing != "2025-03-31-2" || filing.Status != "published" ||
		filing.Figures["limit70.gross"] != "91000000000" {
		p.Errorf("%d filings were published, the first %s", len(filings), filings[0].Data)
	}
}
