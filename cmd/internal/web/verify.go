package web

import (
	"fmt"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// checks holds whichever check has just been made.
type checks struct {
	Verified *audit.VerifyResult
	Replayed *audit.ReplayResult
	Keys     audit.KeysResult
}

func verifyPage(v *visit) error { return showChecks(v, checks{}) }

func showChecks(v *visit, c checks) error {
	c.Keys, _ = run(v, audit.Keys, audit.KeysRequest{}) // damaged books must still be able to be checked
	return v.show("verify", c)
}

func verify(v *visit) error {
	req := audit.VerifyRequest{LogOnly: v.flag("log_only"), Size: domain.Seq(v.count("size")), Root: v.Text("root"), Key: v.Text("key")}
	if v.flag("checkpoint") { // browsers end lines with CR LF, which is not what was signed
		req.Checkpoint = strings.ReplaceAll(v.Text("checkpoint"), "\r\n", "\n") + "\n"
	}
	result, err := submit(v, audit.Verify, req)
	if err != nil {
		return audit.Unverified(err)
	}
	return showChecks(v, checks{Verified: &result})
}

func replay(v *visit) error {
	result, err := run(v, audit.Replay, audit.ReplayRequest{Filing: event.FilingID(narrow(v.Text("filing"))), Models: v.flag("models")})
	if err != nil {
		return err
	}
	if err := result.Err(); err != nil {
		v.note(err)
	}
	return showChecks(v, checks{Replayed: &result})
}

func downloadCheckpoint(v *visit) error {
	result, err := run(v, audit.Checkpoint, audit.CheckpointRequest{})
	if err != nil {
		return err
	}
	return v.download(books.Output{Name: fmt.Sprintf("checkpoint-%d.txt", result.Size), Bytes: []byte(result.Checkpoint)})
}
