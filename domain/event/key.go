package event

import "github.com/isewan/isewan/domain"

func init() { register[Key]() }

// Key announces the public key that signs checkpoints from here on.
type Key struct {
	// Verifier is the public key, in the form of golang.org/x/mod/sumdb/note.
	Verifier string `json:"verifier"`
}

// Type implements Event.
func (*Key) Type() Type { return "key.announced/1" }

func (*Key) describe() Description {
	return Description{Summary: domain.Say("log.key")}
}
