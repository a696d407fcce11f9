package event

import (
	"slices"
	"time"

	"github.com/isewan/isewan/domain"
)

func init() {
	register[Received]()
	register[Lost]()
	register[Settled]()
}

// Delivery identifies a message in a broker's stream. The time tells apart two
// that had the same number, as happens when a stream is made again.
type Delivery struct {
	Seq    uint64    `json:"seq"`
	Stored time.Time `json:"stored"`
}

// Receipt is what became of one message.
type Receipt struct {
	Delivery
	// ID is its sender's name for it, if any. Digest then begins the SHA-256 of its content.
	ID     string `json:"id,omitempty"`
	Digest string `json:"digest,omitempty"`
	// Repeats is the number of the earlier message with this ID, whose rows stand for it.
	Repeats uint64 `json:"repeats,omitempty"`
	// Refused says why none of its rows were taken.
	Refused []domain.Message `json:"refused,omitempty"`
}

// Received lists the messages of one batch from a feed. If they added rows, it
// ends the commit of their import, and each row's number is its message's.
type Received struct {
	Stream   string    `json:"stream"`
	Messages []Receipt `json:"messages,omitempty"`
	// Through, if set, is a message before which the stream has none left to take.
	Through Delivery `json:"through,omitzero"`
}

// Type implements Event.
func (*Received) Type() Type { return "feed.received/1" }

func (r *Received) describe() Description {
	refused := slices.DeleteFunc(slices.Clone(r.Messages), func(m Receipt) bool { return len(m.Refused) == 0 })
	return Description{Summary: domain.Say("feed.received", domain.Text("stream", r.Stream),
		domain.Count("count", len(r.Messages)), domain.Count("refused", len(refused)))}
}

// Lost says that some consecutive messages left a feed's stream before the books could take them.
type Lost struct {
	Stream string `json:"stream"`
	First  uint64 `json:"first"`
	Last   uint64 `json:"last"`
}

// Type implements Event.
func (*Lost) Type() Type { return "feed.lost/1" }

// Count returns the number of messages.
func (l *Lost) Count() int64 { return int64(l.Last - l.First + 1) }

func (l *Lost) describe() Description {
	return Description{Summary: domain.Say("feed.lost", domain.Text("stream", l.Stream),
		domain.Number("first", int64(l.First)), domain.Number("last", int64(l.Last)))}
}

// Settled says that the books no longer lack the rows of the messages that were refused or lost up to an event.
type Settled struct {
	Through domain.Seq `json:"through"`
	Reason  string     `json:"reason"`
}

// Type implements Event.
func (*Settled) Type() Type { return "feed.settled/1" }

func (s *Settled) describe() Description {
	return Description{Summary: domain.Say("feed.settled", domain.Number("seq", s.Through), domain.Text("reason", s.Reason))}
}
