package event

import (
	"strings"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/method"
)

// Created is the first event of every log.
type Created struct {
	Company string `json:"company"`
	// Sample marks fictional books, whose filings say so.
	Sample bool `json:"sample,omitempty"`
}

// Type implements Event.
func (*Created) Type() Type { return "books.created/1" }

// Upgraded says that a program with a later method writes to the books from here
// on. The method is also the version of its type, so that every older program
// stops here, and does not misread what follows.
type Upgraded struct {
	Method int `json:"method"`
}

// Type implements Event.
func (u *Upgraded) Type() Type { return typeOf("books.upgraded", max(u.Method, 1)) }

func (*Upgraded) newestVersion() int { return method.Latest }

// Kind is a kind of input file.
type Kind string

// The kinds of input.
const (
	Exposures       Kind = "exposures"
	Claims          Kind = "claims"
	Disasters       Kind = "disasters"
	MarketEstimates Kind = "market-claims"
	Financials      Kind = "financials"
	Treaties        Kind = "treaties"
	Retrocessions   Kind = "retrocession"
	Rules           Kind = "rules"
)

// Kinds returns every kind of input.
func Kinds() []Kind {
	return []Kind{Exposures, Claims, Disasters, MarketEstimates, Financials, Treaties, Retrocessions, Rules}
}

// Check refuses a kind that there is not.
func (k Kind) Check() error {
	var names []string
	for _, kind := range Kinds() {
		if kind == k {
			return nil
		}
		names = append(names, string(kind))
	}
	return domain.Fail(domain.Usage, "domain.not_one_of", domain.Text("value", k), domain.Text("choices", strings.Join(names, ", ")))
}

// Source identifies a user's file.
type Source struct {
	Name     string `json:"name"`
	SHA256   string `json:"sha256,omitempty"`
	Encoding string `json:"encoding,omitempty"`
	Sheet    string `json:"sheet,omitempty"`
}

// Import heads the rows taken from one file, which follow it directly. Its
// sequence number is the import's id.
type Import struct {
	Kind   Kind   `json:"kind"`
	Source Source `json:"source"`
	// Added is the number of events that follow.
	Added int64 `json:"added"`
	// Skipped counts the file's rows that the books already held.
	Skipped int64 `json:"skipped,omitempty"`
	// Volume is the sum of the sizes of the amounts added.
	Volume domain.Yen `json:"volume,omitempty"`
	// Snapshot is the date on which the file was declared to hold every exposure.
	Snapshot domain.Date `json:"snapshot,omitzero"`
	// BuiltIn marks rules that came with the program, not from a user.
	BuiltIn bool `json:"built_in,omitempty"`
}

// Type implements Event.
func (*Import) Type() Type { return "import.recorded/1" }

// Void withdraws an import with its rows, or a model run, from this point of
// the log onward.
type Void struct {
	Target domain.Seq `json:"target"`
	// Rows is the number of events after Target that go with it.
	Rows   int64  `json:"rows"`
	Reason string `json:"reason"`
}

// Type implements Event.
func (*Void) Type() Type { return "import.voided/1" }

// Covers reports whether the event at seq is among those withdrawn.
func (v *Void) Covers(seq domain.Seq) bool {
	return v.Target <= seq && seq <= v.Target+domain.Seq(v.Rows)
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
