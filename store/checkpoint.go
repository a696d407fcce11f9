package store

import (
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/mod/sumdb/note"

	"github.com/isewan/isewan/domain"
)

// origin is the first line of a checkpoint, and the name of every key.
const origin = "isewan"

// Checkpoint is a signed statement of a log's head. As text it is a signed note
// (golang.org/x/mod/sumdb/note): the origin, the number of records, the root in
// base64, "events N", and then the remarks.
type Checkpoint struct {
	Head Head
	// Remarks are further lines that the signature covers.
	Remarks []string
}

// NewKey returns a new Ed25519 key for signing checkpoints, and its public half.
func NewKey(random io.Reader) (secret, public string, err error) {
	return note.GenerateKey(random, origin)
}

// Sign returns the checkpoint's text, signed.
func (c Checkpoint) Sign(secret string) ([]byte, error) {
	signer, err := note.NewSigner(secret)
	if err != nil {
		return nil, err
	}
	text := fmt.Sprintf("%s\n%d\n%s\nevents %d\n", origin, c.Head.Records, base64.StdEncoding.EncodeToString(c.Head.Root[:]), c.Head.Size)
	for _, remark := range c.Remarks {
		text += remark + "\n"
	}
	return note.Sign(&note.Note{Text: text}, signer)
}

// OpenCheckpoint reads a checkpoint that one of the public keys signed, and says which.
func OpenCheckpoint(signed []byte, publicKeys ...string) (c Checkpoint, signedBy string, err error) {
	signed = []byte(strings.ReplaceAll(string(signed), "\r\n", "\n")) // as mail and Windows leave it
	for _, key := range publicKeys {
		verifier, err := note.NewVerifier(key)
		if err != nil {
			return c, "", domain.Refuse("store.bad_key")
		}
		opened, err := note.Open(signed, note.VerifierList(verifier))
		if _, other := errors.AsType[*note.UnverifiedNoteError](err); other {
			continue
		}
		if err != nil {
			return c, "", domain.Fail(domain.Difference, "store.bad_checkpoint")
		}
		c, err = parseCheckpoint(opened.Text)
		return c, key, err
	}
	return c, "", domain.Fail(domain.Difference, "store.other_signer")
}

func parseCheckpoint(text string) (c Checkpoint, err error) {
	var root string
	_, err = fmt.Sscanf(text, origin+"\n%d\n%s\nevents %d\n", &c.Head.Records, &root, &c.Head.Size)
	raw, malformed := base64.StdEncoding.DecodeString(root)
	if err != nil || malformed != nil || len(raw) != len(c.Head.Root) {
		return Checkpoint{}, domain.Fail(domain.Difference, "store.bad_checkpoint")
	}
	c.Head.Root, c.Remarks = Root(raw), strings.Split(strings.TrimSuffix(text, "\n"), "\n")[4:]
	return c, nil
}
