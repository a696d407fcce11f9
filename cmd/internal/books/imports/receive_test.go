package imports

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// feedOf numbers messages from 1. Each is "KIND ID PAYLOAD", with an id of "-" for none.
func feedOf(texts ...string) (messages []FeedMessage) {
	for i, text := range texts {
		parts := strings.SplitN(text, " ", 3)
		messages = append(messages, FeedMessage{
			Delivery: event.Delivery{Seq: uint64(i + 1), Stored: time.Unix(1.7e9, int64(i))},
			Kind:     event.Kind(parts[0]), ID: strings.Trim(parts[1], "-"), Payload: []byte(parts[2]),
		})
	}
	return messages
}

func paymentJSON(amount int64, more string) string {
	return fmt.Sprintf(`{"effective":"2024-10-01","claim":"C-1","line":"fire","kind":"payment","amount":%d%s}`, amount, more)
}

func coverJSON(sum int64) string {
	return fmt.Sprintf(`{"effective":"2024-04-01","policy":"F-1","line":"fire","sum_insured":%d}`, sum)
}

func mustReceive(t testing.TB, b *books.Books, messages []FeedMessage) FeedOutcome {
	t.Helper()
	outcome, err := Receive(bookstest.As(t, "feed"), b, FeedBatch{Stream: "in", Messages: messages})
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

func wantFed(t *testing.T, b *books.Books, sumInsured, paid string) {
	t.Helper()
	got, err := filings.Figures(bookstest.As(t, "reader"), b, filings.FiguresRequest{AsOf: bookstest.YearEnd})
	if f := got.Figures; err != nil || f["exposure.sum_insured"].String() != sumInsured || f["claims.net_paid"].String() != paid {
		t.Fatalf("insured %s and paid %s (%v), want %s and %s", f["exposure.sum_insured"], f["claims.net_paid"], err, sumInsured, paid)
	}
}

func TestEachMessageCountsOnceHoweverItIsBatchedOrRepeated(t *testing.T) {
	messages := feedOf(
		"exposures - "+coverJSON(500),
		"claims - "+paymentJSON(1, ""),
		"claims - "+paymentJSON(1, ""), // a second payment, just like the first
		"claims a "+paymentJSON(10, ""),
		"exposures old "+coverJSON(600),
		"claims a "+paymentJSON(10, ""),  // its sender's retry
		"claims a "+paymentJSON(999, ""), // 7
		"exposures - "+coverJSON(700),
		"exposures old "+coverJSON(600), // a retry, which must not undo the last
		"claims - "+paymentJSON(100, `,"ref":"R"`),
		"claims - "+paymentJSON(100, `,"ref":"R"`),
		"claims b "+paymentJSON(999, `,"ref":"R"`), // 12
		"claims b "+paymentJSON(1000, ""),          // a refused message does not use up its id
		"claims - ["+paymentJSON(999, "")+`,{"claim":"C-2"}]`,
		"claims - effective,claim", // 15
		"treaties - {}",
		`claims - {"effective":"2024-10-01","claim":"Q","line":"household_quake","kind":"payment",`+
			`"amount":null,"grade":"half","policy":"none"}`,
		"claims - ["+paymentJSON(10000, "")+","+paymentJSON(10000, "")+"]",
		"claims - ["+strings.Repeat(paymentJSON(9e15, "")+",", 500)+paymentJSON(1, "")+"]", // 19
	)
	refused := map[uint64]domain.Code{
		7: "feed.id_reused", 12: "sift.ref_in_", 14: "table.", 15: "feed.not_json",
		16: "feed.bad_kind", 17: "sift.grade_no_cover", 19: "sift.volume",
	}
	for seed, longest := range []int{1, 4, 9, 1000} {
		b, random := bookstest.New(t), rand.New(rand.NewPCG(uint64(seed), 1))
		for next := 0; next < len(messages); {
			from := random.IntN(next + 1)
			next = min(next+1+random.IntN(longest), len(messages))
			mustReceive(t, b, messages[from:next])
		}
		if _, err := audit.Rebuild(bookstest.As(t, "admin"), b, audit.RebuildRequest{}); err != nil {
			t.Fatal(err)
		}
		mustReceive(t, b, messages[:1])
		again := mustReceive(t, b, messages)
		wantFed(t, b, "700", "21112")
		if through, err := ReceivedThrough(t.Context(), b, "in"); err != nil || through.Seq != 19 ||
			len(again.New) > 0 || len(again.Refused) != len(refused) {
			t.Fatalf("through %d (%v), then %+v", through.Seq, err, again)
		}
		for seq, code := range refused {
			if reasons := again.Refused[seq]; len(reasons) == 0 || !strings.HasPrefix(string(reasons[0].Code), string(code)) {
				t.Errorf("message %d was refused for %v, want %s", seq, reasons, code)
			}
		}
	}
}

func TestAMessageKeepsWhatItLeavesOutAndClearsWhatItLeavesBlank(t *testing.T) {
	row := func(policy, date string, sum int, more string) string {
		return fmt.Sprintf(`exposures - {"effective":%q,"policy":%q,"line":"fire","sum_insured":%d%s}`, date, policy, sum, more)
	}
	b := bookstest.New(t)
	mustReceive(t, b, feedOf(
		row("KEEPS", "2024-04-01", 1, `,"expiry":"2024-12-31"`), row("KEEPS", "2024-10-01", 20, ""),
		row("CLEARS", "2024-04-01", 1, `,"expiry":"2024-12-31"`), row("CLEARS", "2024-10-01", 300, `,"expiry":null`),
	))
	wantFed(t, b, "300", "0")
}

func TestExplainLeadsFromARowToItsMessage(t *testing.T) {
	b := bookstest.New(t)
	mustReceive(t, b, feedOf("exposures - "+coverJSON(500), "claims - []", "claims - "+paymentJSON(40, "")))
	got, err := filings.Explain(bookstest.As(t, "auditor"), b, filings.ExplainRequest{Figure: "claims.net_paid", AsOf: bookstest.YearEnd})
	if err != nil {
		t.Fatal(err)
	}
	if row := got.Sums[0].Listed[0]; row.File != "nats:in" || row.Row != 3 || row.Amount != 40 {
		t.Errorf("the payment comes from %+v, want message 3", row.Source)
	}
}

func BenchmarkReceive(bench *testing.B) {
	b, seq := bookstest.New(bench), uint64(0)
	for bench.Loop() {
		messages := make([]FeedMessage, 1000)
		for i := range messages {
			seq++
			messages[i] = FeedMessage{
				event.Delivery{Seq: seq, Stored: time.Unix(1.7e9, 0)}, event.Claims, fmt.Sprint(seq), []byte(paymentJSON(1, "")),
			}
		}
		mustReceive(bench, b, messages)
	}
}
