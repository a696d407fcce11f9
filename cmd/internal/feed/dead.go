package feed

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/nats-io/nats.go"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/wording"
)

// deadLetter is the body of a dead letter.
type deadLetter struct {
	Stream string `json:"stream"`
	event.Delivery
	Subject string   `json:"subject"`
	ID      string   `json:"id,omitempty"`
	Reasons []reason `json:"reasons"`
	Payload string   `json:"payload"`
	// Truncated says that the letter was cut to fit. The stream has the whole message.
	Truncated bool `json:"truncated,omitempty"`
}

type reason struct {
	Code domain.Code `json:"code"`
	Text string      `json:"text"`
}

// forSender words m for someone who has no flags, by its twin in infeed.toml if it has one.
func forSender(ctx context.Context, m domain.Message) string {
	if twin := "infeed." + m.Code; wording.Has(twin) {
		m.Code = twin
	}
	return wording.In(books.CallerOf(ctx).Lang).Message(m)
}

func (in *inbound) deadLetter(ctx context.Context, subject string, m imports.FeedMessage, reasons []domain.Message) error {
	letter := deadLetter{Stream: in.name, Delivery: m.Delivery, Subject: subject, ID: m.ID, Payload: string(m.Payload)}
	for _, r := range reasons {
		letter.Reasons = append(letter.Reasons, reason{r.Code, forSender(ctx, r)})
	}
	body, err := json.Marshal(letter)
	// A letter too large to send would hold up the feed for ever.
	for keep := in.deadRoom / 2; err == nil && len(body) > in.deadRoom && keep > 0; keep /= 2 {
		letter.Truncated, letter.Reasons = true, letter.Reasons[:1]
		for _, text := range []*string{&letter.Payload, &letter.ID, &letter.Subject, &letter.Reasons[0].Text} {
			*text = fmt.Sprintf("%.*s", keep, *text)
		}
		body, err = json.Marshal(letter)
	}
	if err != nil {
		return err
	}
	msg := message.NewMessage(fmt.Sprintf("%d-%d", m.Seq, m.Stored.UnixNano()), body)
	msg.Metadata.Set(nats.MsgIdHdr, msg.UUID)
	in.log.Warn("message refused", "stream", in.name, "seq", m.Seq, "code", reasons[0].Code)
	return in.publisher.Publish(in.subject("dead"), msg)
}
