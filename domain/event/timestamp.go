package event

import (
	"github.com/isewan/isewan/domain"
)

func init() { register[Timestamp]() }

// Timestamp records an outside authority's statement that the log had a root by some time.
type Timestamp struct {
	// Size is that of the log whose root was stamped.
	Size domain.Seq `json:"size"`
	// Authority is the scheme and host that were asked. Only the Token says who signed.
	Authority string `json:"authority"`
	// Token is a TimeStampToken of RFC 3161. Its message imprint is the root itself, as a SHA-256 hash.
	Token []byte `json:"token"`
}

// Type implements Event.
func (*Timestamp) Type() Type { return "timestamp.recorded/1" }

func (t *Timestamp) describe() Description {
	return Description{Summary: domain.Say("timestamp.log", domain.Count("count", t.Size), domain.Text("authority", t.Authority))}
}
