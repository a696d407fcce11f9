// Package bundletest makes sound and altered bundles, for the tests of each place in which the verifier runs.
package bundletest

import (
	"archive/zip"
	"bytes"
	"crypto/rand"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
	"github.com/isewan/isewan/reports/wording"
	"github.com/isewan/isewan/store"
)

// Published returns books with one published filing, and its id.
func Published(t testing.TB) (*books.Books, event.FilingID) {
	t.Helper()
	b := bookstest.Fileable(t)
	return b, Publish(t, b)
}

// Publish prepares and approves a filing of the year end, and returns its id.
func Publish(t testing.TB, b *books.Books) event.FilingID {
	t.Helper()
	draft, err := filings.File(bookstest.As(t, "preparer"), b, filings.FileRequest{AsOf: bookstest.YearEnd})
	bookstest.Check(t, err)
	_, err = filings.Approve(bookstest.As(t, "approver"), b, filings.ApproveRequest{Filing: draft.Filing, Acknowledge: "read"})
	bookstest.Check(t, err)
	return draft.Filing
}

// Of returns a filing's bundle, and the key that signed it.
func Of(t testing.TB, b *books.Books, id event.FilingID) (bundle []byte, key string) {
	t.Helper()
	var out bytes.Buffer
	made, err := audit.Bundle(t.Context(), b, audit.BundleRequest{Filing: id, Out: &out})
	bookstest.Check(t, err)
	return out.Bytes(), made.Key
}

// File returns a bundle to read.
func File(bundle []byte) archive.File {
	return archive.File{Content: bytes.NewReader(bundle), Size: int64(len(bundle))}
}

// Altered is a bundle that must fail, when checked with Options.
type Altered struct {
	Name    string
	Bundle  []byte
	Options verifier.Options
	// Cause is a part of what is then said, in English.
	Cause string
}

// Alterations returns each kind of altered copy of a published filing's sound bundle.
func Alterations(t testing.TB, bundle []byte, key string, id event.FilingID) []Altered {
	t.Helper()
	pdf, figures := string(id)+"-ja.pdf", string(id)+"-figures.json"
	with := func(change func(Members)) []byte { return Change(t, bundle, change) }
	flip := func(name string) func(Members) { return func(m Members) { m[name][len(m[name])/2] ^= 1 } }
	resigned := func(change func(Members)) []byte {
		return with(func(m Members) {
			change(m)
			m.Resign(t, func(*store.Checkpoint) {})
		})
	}
	none, keyed := verifier.Options{}, verifier.Options{Key: key}
	return []Altered{
		{"a file cut short", bundle[:len(bundle)/2], keyed, "is damaged, or is not a backup or bundle"},
		{"an altered PDF", with(flip(pdf)), keyed, pdf + " in the bundle is missing, altered"},
		{"altered figures", with(flip(figures)), keyed, figures + " in the bundle is missing, altered"},
		{"a file taken out", with(func(m Members) { delete(m, pdf) }), keyed, pdf + " in the bundle is missing"},
		{"a file put in", with(func(m Members) { m["note.txt"] = []byte("x") }), keyed, "note.txt in the bundle"},
		{"another bundle put in front", slices.Concat(with(flip(pdf)), bundle), keyed, cause("verifier.padded")},
		{"a filing that the log lacks", with(func(m Members) {
			m.Resign(t, func(c *store.Checkpoint) { c.Remarks = append(c.Remarks, verifier.FilingRemark+string(id)+"0") })
		}), none, "checkpoint.txt in the bundle does not belong"},
		{"an altered log", with(flip(logMember)), keyed, cause("store.archive_differs")},
		{"a log cut short", with(func(m Members) { m[logMember] = m[logMember][:999] }), keyed, cause("store.archive_differs")},
		{"an altered checkpoint", with(func(m Members) { m[verifier.CheckpointMember][7] ^= 1 }), keyed, cause("store.bad_checkpoint")},
		{"another signer", resigned(func(Members) {}), keyed, cause("store.other_signer")},
		{"another PDF, signed anew", resigned(flip(pdf)), none, pdf + " in the bundle does not belong to the filing"},
		{"a row rewritten, signed anew", with(func(m Members) { m.rewrite(t, false) }), none, cause("replay.other_root")},
		{"a row and the filing's root rewritten", with(func(m Members) { m.rewrite(t, true) }), none, "input.capital"},
		{"not an earlier PDF's history", bundle, verifier.Options{Size: 1, Root: strings.Repeat("ab", 32)}, cause("store.rewritten")},
	}
}

// cause returns the longest stretch of a message that has no placeholder.
func cause(code domain.Code) string {
	stretches := regexp.MustCompile(`\{\w+\}`).Split(wording.In(domain.English).Say(code), -1)
	return strings.TrimSpace(slices.MaxFunc(stretches, func(a, b string) int { return len(a) - len(b) }))
}

const logMember = "log.bin"

// Members are the files of a bundle, by name.
type Members map[string][]byte

// Change returns a sound zip file of a bundle's members, as change leaves them.
func Change(t testing.TB, bundle []byte, change func(Members)) []byte {
	t.Helper()
	in, err := zip.NewReader(bytes.NewReader(bundle), int64(len(bundle)))
	bookstest.Check(t, err)
	members := Members{}
	for _, file := range in.File {
		members[file.Name], err = fs.ReadFile(in, file.Name)
		bookstest.Check(t, err)
	}
	change(members)
	var changed bytes.Buffer
	out := zip.NewWriter(&changed)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		w, err := out.CreateHeader(&zip.FileHeader{Name: name})
		bookstest.Check(t, err)
		_, err = w.Write(members[name])
		bookstest.Check(t, err)
	}
	bookstest.Check(t, out.Close())
	return changed.Bytes()
}

func (m Members) checkpoint(t testing.TB) store.Checkpoint {
	checkpoint, _, err := store.OpenCheckpoint(m[verifier.CheckpointMember], strings.TrimSpace(string(m[verifier.KeyMember])))
	bookstest.Check(t, err)
	return checkpoint
}

// Resign signs the members as they now are, and the checkpoint as change leaves it, with a new key.
func (m Members) Resign(t testing.TB, change func(*store.Checkpoint)) {
	checkpoint := m.checkpoint(t)
	change(&checkpoint)
	for i, remark := range checkpoint.Remarks {
		if words := strings.Fields(remark); words[0] == "file" {
			checkpoint.Remarks[i] = verifier.RemarkOn(archive.Member{Name: words[2], Bytes: m[words[2]]})
		}
	}
	secret, public, err := store.NewKey(rand.Reader)
	bookstest.Check(t, err)
	m[verifier.KeyMember] = []byte(public)
	m[verifier.CheckpointMember], err = checkpoint.Sign(secret)
	bookstest.Check(t, err)
}

// rewrite changes the capital in the log, and hashes and signs the log anew. It may also give the filing the new root.
func (m Members) rewrite(t testing.TB, withRoot bool) {
	ctx, old := t.Context(), m.checkpoint(t).Head
	var logs [2]*store.Log
	for i := range logs {
		backend, err := store.Temporary()
		bookstest.Check(t, err)
		t.Cleanup(func() { _ = backend.Close() }) // it is temporary
		logs[i] = store.NewLog(backend)
	}
	bookstest.Check(t, logs[0].Import(ctx, bytes.NewReader(m[logMember]), old))
	var head store.Head
	var parts []store.Batch
	for record, err := range logs[0].Records(ctx, 1, old.Size, nil) {
		bookstest.Check(t, err)
		parts = append(parts, rewritten(t, record, func(e event.Event) {
			if row, ok := e.(*event.Financial); ok && row.Item == "capital" {
				row.Value = domain.Whole(1)
			}
			if prepared, ok := e.(*event.Prepared); ok && withRoot {
				prepared.Root = head.Root.String()
			}
		}))
		if record.Last() == record.Commit.Last {
			batch := books.Joined(parts...)
			batch.Time, batch.User = record.Commit.Time, record.Commit.User
			head, err = logs[1].Append(ctx, head, batch)
			bookstest.Check(t, err)
			parts = nil
		}
	}
	var log bytes.Buffer
	bookstest.Check(t, logs[1].Export(ctx, &log, head))
	m[logMember] = log.Bytes()
	m.Resign(t, func(c *store.Checkpoint) { c.Head = head })
}

// rewritten returns a record's events, after passing any financial rows and draft filings to change.
func rewritten(t testing.TB, record store.Record, change func(event.Event)) store.Batch {
	if of := event.Type(record.Type); !of.Is(new(event.Financial)) && !of.Is(new(event.Prepared)) {
		return store.Batch{Count: int64(record.Count), Blocks: func(yield func(store.Block, error) bool) { yield(record.Block, nil) }}
	}
	var events []event.Event
	for r, err := range projections.Decode(record) {
		bookstest.Check(t, err)
		change(r.Event)
		events = append(events, r.Event)
	}
	return books.BatchOf(events...)
}
