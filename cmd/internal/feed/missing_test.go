package feed

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/feed/feedtest"
	"github.com/isewan/isewan/domain"
)

// missing returns the count and the numbers of the messages of each kind that the figures warn of.
func (s *site) missing(at books.KnownAt, asOf domain.Date) (said string) {
	s.Helper()
	got, err := filings.Figures(s.ctx, s.books, filings.FiguresRequest{AsOf: asOf, KnownAt: at})
	s.check(err)
	for _, m := range regexp.MustCompile(`feed t_in (\w+).*?\((\d+) in all: (.*?)\)`).FindAllStringSubmatch(fmt.Sprint(got.Warnings), -1) {
		said += fmt.Sprintf("%s %s: %s. ", m[1], m[2], m[3])
	}
	return strings.NewReplacer("were", "refused").Replace(strings.TrimSpace(said))
}

var yearEnd = domain.NewDate(2025, 3, 31)

func (s *site) awaitMissing(want string) {
	s.Helper()
	feedtest.Await(s, want, func() bool { return s.missing("", yearEnd) == want })
}

func TestARefusedMessageIsAFindingUntilItIsSentAgain(t *testing.T) {
	s := newSite(t)
	_, err := s.JS.AddStream(&nats.StreamConfig{Name: "t_in", Subjects: []string{"t.in.*"}, Duplicates: 100 * time.Millisecond})
	s.check(err)
	s.run(1, (*Feeds).Inbound)
	s.cover("cover", -1)
	s.Publish("t.in.claims", "", "not JSON")
	s.awaitMissing("refused 2: 1, 2.")
	then, err := s.books.LogSize(s.ctx)
	s.check(err)
	feedtest.Await(s, "the broker to forget the id", func() bool {
		s.cover("cover", 1)
		return len(s.Read("t_in")) == 3
	})
	s.awaitMissing("refused 1: 2.")
	if got := s.missing(books.AtSeq(then), yearEnd); got != "refused 2: 1, 2." {
		t.Errorf("as known before, the figures say %q", got)
	}
	if got := s.missing("", s.books.Today().FiscalYear().End().MonthEnd(3)); got != "refused 1: 2." {
		t.Errorf("next year's figures say %q", got)
	}
}

// named returns the event that the last of the findings asks to settle.
func (s *site) named() (seq domain.Seq) {
	s.Helper()
	got, err := filings.Figures(s.ctx, s.books, filings.FiguresRequest{AsOf: yearEnd})
	s.check(err)
	for _, m := range regexp.MustCompile(`up to event (\d+)`).FindAllStringSubmatch(fmt.Sprint(got.Warnings), -1) {
		n, err := strconv.ParseInt(m[1], 10, 64)
		s.check(err)
		seq = max(seq, domain.Seq(n))
	}
	return seq
}

func TestSettlingEndsTheFindingsUpToAnEventAndNoneSince(t *testing.T) {
	s := newSite(t)
	stop := s.run(1, (*Feeds).Inbound)
	s.settle()
	s.Publish("t.in.claims", "", "not JSON")
	s.settle()
	stop()
	s.pay(1)
	s.pay(2)
	s.check(s.JS.PurgeStream("t_in"))
	s.run(1, (*Feeds).Inbound)
	s.awaitMissing("refused 1: 1. expired 2: 2–3.")
	seen := s.named()
	s.Publish("t.in.claims", "", "nor this")
	s.awaitMissing("refused 2: 1, 4. expired 2: 2–3.")

	req := imports.SettleRequest{Through: seen, Reason: "Imported from a file"}
	got, err := imports.Settle(s.ctx, s.books, req)
	if err != nil || got.Settled != 3 || got.Unsettled != 1 {
		t.Fatalf("settling gave %+v, %v", got, err)
	}
	s.awaitMissing("refused 1: 4.")
	if then := s.missing(books.AtSeq(got.Head-1), yearEnd); then != "refused 2: 1, 4. expired 2: 2–3." {
		t.Errorf("as known before, the figures say %q", then)
	}
	for _, req.Through = range []domain.Seq{0, 1, seen, got.Head + 100} {
		if _, err := imports.Settle(s.ctx, s.books, req); domain.CodeOf(err) != "feed.none_missing" {
			t.Errorf("settling up to %d gave %v", req.Through, err)
		}
	}
}

func TestARefusalIsMatchedToItsIDByTheLogAndNotByTheStreamsNumbers(t *testing.T) {
	s := newSite(t)
	stop := s.run(1, (*Feeds).Inbound)
	s.settle()
	s.cover("", 1)
	s.cover("taken", 2)
	s.cover("mended", -1)
	s.settle()
	s.awaitMissing("refused 1: 3.")
	stop()
	s.check(s.JS.DeleteStream("t_in"))
	_, err := s.JS.AddStream(&nats.StreamConfig{Name: "t_in", Subjects: []string{"t.in.*"}})
	s.check(err)
	s.cover("taken", 3) // the id has had other content
	s.cover("mended", 4)
	s.run(1, (*Feeds).Inbound)
	s.settle()
	s.awaitMissing("refused 1: 1.")
}

func TestMessagesThatLeaveTheStreamAreRecordedOnceWithoutWaitingForAnother(t *testing.T) {
	s := newSite(t)
	stop := s.run(1, (*Feeds).Inbound)
	s.settle()
	s.cover("", 1)
	s.settle()
	stop()
	s.pay(1)
	s.pay(2)
	s.check(s.JS.PurgeStream("t_in"))
	stop = s.run(2, (*Feeds).Inbound)
	s.awaitMissing("expired 2: 2–3.")
	stop()

	s.Restart()
	for _, amount := range []int{10, 20, 40} {
		s.pay(amount)
	}
	s.check(s.JS.DeleteMsg("t_in", 5))
	stop = s.run(2, (*Feeds).Inbound)
	s.settle()
	s.awaitMissing("expired 3: 2–3, 5.")
	s.want("1", "50")
	stop()

	s.check(s.JS.DeleteStream("t_in"))
	_, err := s.JS.AddStream(&nats.StreamConfig{Name: "t_in", Subjects: []string{"t.in.*"}, MaxMsgs: 1})
	s.check(err)
	s.pay(100)
	s.pay(200)
	s.run(2, (*Feeds).Inbound)
	s.settle()
	s.awaitMissing("expired 4: 2–3, 5, 1.")
	s.want("1", "250")
}

func TestAWorkQueueThatDropsAcknowledgedMessagesLosesNone(t *testing.T) {
	s := newSite(t)
	_, err := s.JS.AddStream(&nats.StreamConfig{Name: "t_in", Subjects: []string{"t.in.*"}, Retention: nats.WorkQueuePolicy})
	s.check(err)
	s.run(3, (*Feeds).Inbound)
	s.cover("", 1)
	for range 50 {
		s.pay(1)
		time.Sleep(5 * time.Millisecond)
	}
	s.settle()
	s.want("1", "50")
	if got := s.missing("", yearEnd); got != "" {
		t.Errorf("the figures say %q", got)
	}
}

func TestCountersStartAtZero(t *testing.T) {
	metrics := prometheus.NewRegistry()
	_, err := New(nil, Config{URL: "nats://127.0.0.1", Prefix: "t", Linger: time.Second}, slog.New(slog.DiscardHandler), metrics)
	families, _ := metrics.Gather()
	if err != nil || len(families) != 1 || len(families[0].Metric) != 6 {
		t.Errorf("the metrics are %v, %v", families, err)
	}
}

// permittedSite has a broker with the permissions that the manual gives, less one subject.
func permittedSite(t *testing.T, without string) (*site, *Feeds) {
	t.Parallel()
	manual, err := os.ReadFile("../../../docs/feeds.md")
	permissions := regexp.MustCompile(`(?s)permissions: \{.*?\n    \}`).Find(manual)
	if err != nil || permissions == nil {
		t.Fatal("the manual gives no permissions", err)
	}
	granted := strings.NewReplacer("isewan.", "t.", "isewan_", "t_").Replace(strings.Replace(string(permissions), without, "", 1))
	broker := feedtest.Start(t, smallPayload, "no_auth_user: test",
		"authorization { users: [{user: test, password: test}, {user: service, password: service, "+granted+"}] }")
	s := &site{T: t, Broker: broker, ctx: books.WithCaller(t.Context(), books.Caller{User: "feed", Lang: domain.English})}
	s.newBooks()
	s.URL = strings.Replace(s.URL, "//", "//service:service@", 1)
	return s, s.feeds()
}

func TestTheManualsPermissionsSuffice(t *testing.T) {
	s, _ := permittedSite(t, "")
	for _, feed := range []func(*Feeds, context.Context) error{(*Feeds).Inbound, (*Feeds).Log, (*Feeds).Filings} {
		s.run(1, func(f *Feeds, ctx context.Context) error {
			err := feed(f, ctx)
			if ctx.Err() == nil {
				t.Error(err)
			}
			return err
		})
	}
	s.settle()
	s.cover("", 1)
	s.Publish("t.in.claims", "", "not JSON")
	s.settle()
	s.wantLog(0)
	if letters := s.Read("t_dead"); len(letters) != 1 {
		t.Errorf("there are %d dead letters", len(letters))
	}
}

func TestAFeedThatMayNotAcknowledgeFails(t *testing.T) {
	s, feeds := permittedSite(t, `"$JS.ACK.>", `)
	_, err := s.JS.AddStream(&nats.StreamConfig{Name: "t_in", Subjects: []string{"t.in.*"}})
	s.check(err)
	s.cover("", 1)
	ctx, cancel := context.WithTimeout(s.ctx, time.Minute)
	defer cancel()
	if err := feeds.Inbound(ctx); domain.CodeOf(err) != "feed.not_permitted" || !strings.Contains(err.Error(), "$JS.ACK.") {
		t.Errorf("the feed ended with %v", err)
	}
}
