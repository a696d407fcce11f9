package feed

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/feed/feedtest"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// smallPayload is the test broker's limit, which ordinary events then exceed.
const smallPayload = 4096

type site struct {
	*testing.T
	*feedtest.Broker
	ctx   context.Context
	books *books.Books
}

func newSite(t *testing.T) *site {
	t.Parallel()
	s := &site{
		T: t, Broker: feedtest.Start(t, smallPayload), ctx: books.WithCaller(t.Context(), books.Caller{User: "feed", Lang: domain.English}),
	}
	s.newBooks()
	return s
}

func (s *site) newBooks() {
	b, _, err := books.Init(s.ctx, books.Config{Location: s.TempDir()}, books.InitRequest{Company: "Sample Fire"})
	s.check(err)
	s.books = b
	s.Cleanup(func() { b.Close() })
}

func (s *site) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *site) feeds() *Feeds {
	f, err := New(s.books, Config{URL: s.URL, Prefix: "t", Linger: 50 * time.Millisecond},
		slog.New(slog.DiscardHandler), prometheus.NewRegistry())
	s.check(err)
	return f
}

// run runs a feed on several servers, starting it again when it fails, as serve does.
func (s *site) run(servers int, feed func(*Feeds, context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(s.ctx)
	var running sync.WaitGroup
	for range servers {
		f := s.feeds()
		running.Go(func() {
			for ctx.Err() == nil {
				s.Log(feed(f, ctx))
				time.Sleep(100 * time.Millisecond)
			}
		})
	}
	stop = func() { cancel(); running.Wait() }
	s.Cleanup(stop)
	return stop
}

func (s *site) settle() {
	s.Helper()
	feedtest.Await(s, "acknowledgements", func() bool { return s.Settled("t_in", consumerName) })
}

func (s *site) pay(amount int) {
	s.Publish("t.in.claims", "", fmt.Sprintf(`{"effective":"2024-10-01","claim":"C-1","line":"fire","kind":"payment","amount":%d}`, amount))
}

func (s *site) cover(id string, sum int) {
	s.Publish("t.in.exposures", id, fmt.Sprintf(`{"effective":"2024-04-01","policy":"F-1","line":"fire","sum_insured":%d}`, sum))
}

func (s *site) want(sumInsured, paid string) {
	s.Helper()
	got, err := filings.Figures(s.ctx, s.books, filings.FiguresRequest{AsOf: domain.NewDate(2025, 3, 31)})
	s.check(err)
	if f := got.Figures; f["exposure.sum_insured"].String() != sumInsured || f["claims.net_paid"].String() != paid {
		s.Fatalf("insured %s and paid %s, want %s and %s", f["exposure.sum_insured"], f["claims.net_paid"], sumInsured, paid)
	}
}

func TestInboundKeepsOrderAcrossServersAndSetsBadMessagesAside(t *testing.T) {
	s := newSite(t)
	s.run(3, (*Feeds).Inbound)
	s.settle()
	for i := 1; i <= 150; i++ {
		s.cover(fmt.Sprint("cover-", i), i)
		s.pay(10)
	}
	bad := s.Publish("t.in.claims", "", `{"effective":"2024-13-01","claim":"C-1","line":"fire","kind":"payment","amount":5}`)
	s.Publish("t.in.claims", "", strings.Repeat("\x00", smallPayload))
	_, err := s.JS.PublishMsg(&nats.Msg{Subject: "t.in.treaties", Header: nats.Header{"Twice": {"a", "b"}}})
	s.check(err)
	s.pay(1)
	s.settle()
	s.want("150", "1501")

	letters := map[uint64]deadLetter{}
	for _, m := range s.Read("t_dead") {
		var letter deadLetter
		s.check(json.Unmarshal(m.Data, &letter))
		letters[letter.Seq] = letter
	}
	if first := letters[bad]; len(letters) != 3 || !strings.Contains(first.Reasons[0].Text, "effective") ||
		!strings.Contains(first.Payload, "2024-13-01") || !letters[bad+1].Truncated {
		t.Errorf("dead letters: %+v", letters)
	}

	// A consumer made again delivers everything again.
	s.check(s.JS.DeleteConsumer("t_in", consumerName))
	s.settle()
	s.want("150", "1501")
	if n := len(s.Read("t_dead")); n != 3 {
		t.Errorf("%d dead letters, want 3", n)
	}
}

func TestInboundRecordsWhatADeadServerHeldBeforeAnythingLater(t *testing.T) {
	s := newSite(t)
	_, err := s.JS.AddStream(&nats.StreamConfig{Name: "t_in", Subjects: []string{"t.in.*"}})
	s.check(err)
	_, err = s.JS.AddConsumer("t_in", &nats.ConsumerConfig{
		Durable: consumerName, DeliverGroup: consumerName, DeliverSubject: "t.deliver",
		AckPolicy: nats.AckExplicitPolicy, AckWait: 2 * time.Second,
	})
	s.check(err)
	dying, err := s.JS.QueueSubscribeSync("t.in.*", consumerName, nats.Bind("t_in", consumerName))
	s.check(err)
	s.cover("", 1)
	_, err = dying.NextMsg(time.Minute)
	s.check(err)
	s.check(dying.Unsubscribe())

	s.cover("", 2)
	s.pay(10)
	s.run(1, (*Feeds).Inbound)
	s.settle()
	s.want("2", "10")
}

func TestInboundAcknowledgesNothingThatIsNotRecorded(t *testing.T) {
	s := newSite(t)
	stop := s.run(1, (*Feeds).Inbound)
	s.settle()
	stop()
	s.cover("", 1)
	nameless := books.WithCaller(s.ctx, books.Caller{}) // so that the commit fails
	if err := s.feeds().Inbound(nameless); domain.CodeOf(err) != "books.text_blank" {
		t.Fatal(err)
	}
	if info, err := s.JS.ConsumerInfo("t_in", consumerName); err != nil || info.NumAckPending != 1 {
		t.Errorf("consumer %+v, %v: want one message unacknowledged", info, err)
	}
}

func TestInboundTellsAStreamMadeAgainFromTheOld(t *testing.T) {
	s := newSite(t)
	stop := s.run(1, (*Feeds).Inbound)
	s.settle()
	s.cover("kept", 1)
	s.cover("", 2)
	s.pay(10)
	s.settle()
	stop()

	s.check(s.JS.DeleteStream("t_in"))
	_, err := s.JS.AddStream(&nats.StreamConfig{Name: "t_in", Subjects: []string{"t.in.*"}})
	s.check(err)
	s.cover("kept", 1) // a sender's retry that the broker no longer knows for one
	for range 3 {
		s.pay(100)
	}
	s.run(1, (*Feeds).Inbound)
	s.settle()
	s.want("2", "310")
}

func (s *site) importClaims(name string, rows int) {
	text := "effective,claim,line,kind,amount\n" + strings.Repeat("2024-10-01,C-1,fire,payment,1\n", rows)
	_, err := imports.Import(s.ctx, s.books, imports.ImportRequest{
		Kind: event.Claims, Force: true, Files: []table.File{{Name: name, Content: strings.NewReader(text)}},
	})
	s.check(err)
}

// wantLog waits for the stream's bodies, end to end, to be the export of the log after an event.
func (s *site) wantLog(after domain.Seq) domain.Seq {
	s.Helper()
	var want, got bytes.Buffer
	exported, err := audit.ExportLog(s.ctx, s.books, audit.ExportLogRequest{LogFilter: audit.LogFilter{After: after}, Out: &want})
	s.check(err)
	feedtest.Await(s, "the log", func() bool {
		got.Reset()
		for _, m := range s.Read("t_log") {
			got.Write(m.Data)
		}
		return got.Len() >= want.Len()
	})
	if !bytes.Equal(got.Bytes(), want.Bytes()) {
		s.Fatalf("the stream has %d bytes that differ from the log's %d", got.Len(), want.Len())
	}
	return exported.Head
}

func TestOutboundSendsTheLogOnceInOrderAndResumes(t *testing.T) {
	s := newSite(t)
	stop := s.run(3, (*Feeds).Log)
	s.importClaims(strings.Repeat("長", smallPayload), 200)
	s.wantLog(0)
	s.Restart()
	s.importClaims("second.csv", 100)
	head := s.wantLog(0)
	stop()

	// With every message expired, the shelf knows the place.
	s.check(s.JS.PurgeStream("t_log"))
	s.importClaims("third.csv", 1)
	stop = s.run(1, (*Feeds).Log)
	s.wantLog(head)
	stop()

	s.newBooks()
	if err := s.feeds().Log(s.ctx); domain.CodeOf(err) != "feed.other_log" {
		t.Errorf("other books were not refused the stream: %v", err)
	}
}

func TestOutboundResumesWithinALine(t *testing.T) {
	s := newSite(t)
	s.importClaims(strings.Repeat("長", smallPayload), 1)
	stop := s.run(1, (*Feeds).Log)
	s.wantLog(0)
	stop()
	// A stream that is full at the second part stops the feed there.
	all, full := s.Read("t_log"), 0
	for !strings.HasPrefix(all[full].Header.Get(partHeader), "3/") {
		full++
	}
	config := &nats.StreamConfig{Name: "t_log", Subjects: []string{"t.log"}, MaxMsgs: int64(full), Discard: nats.DiscardNew}
	s.check(s.JS.DeleteStream("t_log"))
	_, err := s.JS.AddStream(config)
	s.check(err)
	if err := s.feeds().Log(s.ctx); err == nil || len(s.Read("t_log")) != full {
		t.Fatalf("the feed ended with %v", err)
	}
	config.MaxMsgs = -1
	_, err = s.JS.UpdateStream(config)
	s.check(err)
	s.run(1, (*Feeds).Log)
	s.wantLog(0)
}
