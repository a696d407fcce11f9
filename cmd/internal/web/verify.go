package web

import (
	"fmt"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// checks holds whichever check has just been made.
type checks struct {
	Verified *books.VerifyResult
	Replayed *books.ReplayResult
	Keys     books.KeysResult
}

func verifyPage(v *visit) error { return showChecks(v, checks{}) }

func showChecks(v *visit, c checks) error {
	c.Keys, _ = run(v, (*books.Books).Keys, books.KeysRequest{}) // damaged books must still be able to be checked
	return v.show("verify", c)
}

func verify(v *visit) error {
	req := books.VerifyRequest{LogOnly: v.flag("log_only"), Size: domain.Seq(v.count("size")), Root: v.Text("root"), Key: v.Text("key")}
	if v.flag("checkpoint") { // browsers end lines with CR LF, which is not what was signed
		req.Checkpoint = strings.ReplaceAll(v.Text("checkpoint"), "\r\n", "\n") + "\n"
	}
	result, err := submit(v, (*books.Books).Verify, req)
	if err != nil {
		return books.Unverified(err)
	}
	return showChecks(v, checks{Verified: &result})
}

func replay(v *visit) error {
	result, err := run(v, (*books.Books).Replay, books.ReplayRequest{Filing: event.FilingID(narrow(v.Text("filing"))), Models: v.flag("models")})
	if err != nil {
		return err
	}
	if err := result.Err(); err != nil {
		v.note(err)
	}
	return showChecks(v, checks{Replayed: &result})
}

func downloadCheckpoint(v *visit) error {
	result, err := run(v, (*books.Books).Checkpoint, books.CheckpointRequest{})
	if err != nil {
		return err
	}
	return v.download(books.Output{Name: fmt.Sprintf("checkpoint-%d.txt", result.Size), Bytes: []byte(result.Checkpoint)})
}
