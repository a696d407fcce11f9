package feed

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/nats-io/nats.go"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/store"
)

// The headers of an outbound message.
const (
	firstHeader = "Isewan-First"
	lastHeader  = "Isewan-Last"
	partHeader  = "Isewan-Part"
	headHeader  = "Isewan-Head"
)

// backOff is how long a server leaves a stream to another that was quicker.
const backOff = time.Second

// Log publishes every event of the log.
func (f *Feeds) Log(ctx context.Context) error {
	return f.publish(ctx, "log", "", func(_ context.Context, e audit.LoggedEvent, _ store.Head) ([]byte, error) { return json.Marshal(e) })
}

// published is a filing as it stood when it was approved.
type published struct {
	Seq domain.Seq `json:"seq"`
	filings.FilingSummary
	Figures  figure.Values `json:"figures"`
	Warnings []string      `json:"warnings"`
	Files    event.Files   `json:"files"`
}

// Filings publishes each filing that is approved.
func (f *Feeds) Filings(ctx context.Context) error {
	var approved event.Approved
	return f.publish(ctx, "filings", approved.Type(), func(ctx context.Context, e audit.LoggedEvent, head store.Head) ([]byte, error) {
		if err := json.Unmarshal(e.Event, &approved); err != nil {
			return nil, err
		}
		filing, err := filings.ShowFiling(ctx, f.books, filings.ShowFilingRequest{Filing: approved.Filing, KnownAt: books.AtSeq(head.Size)})
		if err != nil {
			return nil, err
		}
		return json.Marshal(published{e.Seq, filing.FilingSummary, filing.Figures, filing.Warnings, filing.Kept})
	})
}

// render returns the line, without its end, that an event has in a stream.
type render func(context.Context, audit.LoggedEvent, store.Head) ([]byte, error)

// outbound appends to one stream. Each message names the stream's last as its
// condition, so of servers that race, or of an attempt and its retry, one gets in.
type outbound struct {
	*session
	name   string
	render render
	room   int
	// tail is the number of the stream's last message, and sent what that held.
	tail uint64
	sent place
}

// place is how far a stream has come.
type place struct {
	Last domain.Seq `json:"last"`
	// Part is below Parts if the line of Last is unfinished.
	Part  int `json:"-"`
	Parts int `json:"-"`
	// Size and Root are those of the log at the end of Last's commit.
	Size domain.Seq `json:"size"`
	Root store.Root `json:"root"`
}

func (f *Feeds) publish(ctx context.Context, name string, only event.Type, render render) error {
	return f.connected(ctx, name, func(ctx context.Context, s *session) error {
		for {
			out := &outbound{session: s, name: name, render: render}
			after, err := out.resume(ctx)
			if err == nil {
				err = audit.Follow(ctx, f.books, after, only, func(events []audit.LoggedEvent, head store.Head) error {
					return out.send(ctx, events, head)
				})
			}
			if refusal, ok := errors.AsType[*nats.APIError](err); !ok || refusal.ErrorCode != nats.JSErrCodeStreamWrongLastSequence {
				return err
			}
			select {
			case <-time.After(backOff):
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	})
}

func (out *outbound) shelfKey() string { return "feeds/" + out.stream(out.name) }

// resume returns the last event that the stream has whole. It asks the stream's
// last message or, if that has expired, the shelf.
func (out *outbound) resume(ctx context.Context) (domain.Seq, error) {
	name := out.stream(out.name)
	stream, err := out.ensureStream(&nats.StreamConfig{Name: name, Subjects: []string{out.subject(out.name)}})
	if err != nil {
		return 0, err
	}
	out.room, out.tail = out.session.room(stream), stream.State.LastSeq
	if out.tail == 0 {
		return 0, nil
	}
	foreign := domain.Fail(domain.Conflict, "feed.other_log", domain.Text("stream", name))
	last, err := out.js.GetMsg(name, out.tail)
	switch {
	case errors.Is(err, nats.ErrMsgNotFound):
		kept, err := out.books.Shelf().Get(ctx, out.shelfKey())
		if kept == nil || json.Unmarshal(kept, &out.sent) != nil {
			return 0, err
		}
	case err != nil:
		return 0, err
	case out.sent.read(last.Header) != nil:
		return 0, foreign
	}
	if err := out.books.Log().Extends(ctx, out.sent.Size, out.sent.Root); domain.KindOf(err) == domain.Difference {
		return 0, foreign.Because(err)
	} else if err != nil {
		return 0, err
	}
	if out.sent.Part < out.sent.Parts {
		return out.sent.Last - 1, nil
	}
	return out.sent.Last, nil
}

func (p *place) read(header nats.Header) error {
	var root string
	_, err := fmt.Sscanf(header.Get(lastHeader)+" "+header.Get(partHeader)+" "+header.Get(headHeader),
		"%d %d/%d %d %s", &p.Last, &p.Part, &p.Parts, &p.Size, &root)
	return errors.Join(err, p.Root.UnmarshalText([]byte(root)))
}

// send publishes a block of events, as many whole lines to a message as fit.
func (out *outbound) send(ctx context.Context, events []audit.LoggedEvent, head store.Head) error {
	var body []byte
	first := events[0].Seq
	for _, e := range events {
		line, err := out.render(ctx, e, head)
		if err != nil {
			return err
		}
		if len(body) > 0 && len(body)+len(line) >= out.room {
			if err := out.post(body, first, e.Seq-1, head); err != nil {
				return err
			}
			body, first = nil, e.Seq
		}
		body = append(append(body, line...), '\n')
	}
	if err := out.post(body, first, events[len(events)-1].Seq, head); err != nil {
		return err
	}
	return out.books.Shelf().Update(ctx, out.shelfKey(), func([]byte) ([]byte, error) { return json.Marshal(out.sent) })
}

// post publishes a body, in parts if it is one line too long for a message.
func (out *outbound) post(body []byte, first, last domain.Seq, head store.Head) error {
	parts := slices.Collect(slices.Chunk(body, out.room))
	done := 0
	if out.sent.Last == last && out.sent.Parts == len(parts) {
		done = out.sent.Part
	}
	for i := done; i < len(parts); i++ {
		msg := message.NewMessage(fmt.Sprintf("%d.%d", first, i+1), parts[i])
		msg.Metadata = message.Metadata{
			firstHeader: strconv.FormatInt(int64(first), 10), lastHeader: strconv.FormatInt(int64(last), 10),
			partHeader: fmt.Sprintf("%d/%d", i+1, len(parts)), headHeader: fmt.Sprintf("%d %s", head.Size, head.Root),
			nats.ExpectedLastSeqHdr: strconv.FormatUint(out.tail, 10),
		}
		if out.tail == 0 { // older brokers take an expected 0 for no condition
			msg.Metadata.Set(nats.MsgIdHdr, "first")
		}
		if err := out.publisher.Publish(out.subject(out.name), msg); err != nil {
			return err
		}
		out.tail, out.sent = out.tail+1, place{last, i + 1, len(parts), head.Size, head.Root}
		out.messages.WithLabelValues(out.name, "sent").Inc()
	}
	return nil
}
