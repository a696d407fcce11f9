package audit

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/domain"
)

func archiveOf(file *bytes.Buffer) archive.File {
	return archive.File{Content: bytes.NewReader(file.Bytes()), Size: int64(file.Len())}
}

func TestABackupLeavesOutPassingState(t *testing.T) {
	b, ctx := bookstest.New(t), t.Context()
	for _, prefix := range []string{books.SessionPrefix, books.AttemptPrefix, books.IdempotencyPrefix, books.UploadPrefix, "notices/"} {
		bookstest.Check(t, b.Shelve(ctx, prefix+"x", []byte("{}")))
	}
	_, err := b.Instance(ctx)
	bookstest.Check(t, err)
	m, err := manifestOf(ctx, b)
	keys := slices.Sorted(maps.Keys(m.Shelf))
	if err != nil || len(keys) != 2 || keys[0] != "notices/x" || !strings.HasPrefix(keys[1], books.KeyPrefix) {
		t.Errorf("the backup has %q, %v", keys, err)
	}
}

// The first release wrote the answers kept under idempotency keys into its backups, and then could not read them.
func TestABackupSwollenWithKeptAnswersIsRestored(t *testing.T) {
	b, ctx := bookstest.New(t), t.Context()
	m, err := manifestOf(ctx, b)
	bookstest.Check(t, err)
	text, err := json.Marshal(m)
	bookstest.Check(t, err)
	before, after, _ := strings.Cut(string(text), `"shelf":{`)

	var file bytes.Buffer
	out := zip.NewWriter(&file)
	member := func(name string) io.Writer {
		w, err := out.CreateHeader(&zip.FileHeader{Name: name})
		bookstest.Check(t, err)
		return w
	}
	w, answer := member(manifestMember), strings.Repeat("A", 1<<20)
	fmt.Fprint(w, before, `"shelf":{`)
	for i := range answersInSwollenBackup() {
		fmt.Fprintf(w, `"%s%d":"%s",`, books.IdempotencyPrefix, i, answer)
	}
	fmt.Fprint(w, after)
	bookstest.Check(t, b.Log().Export(ctx, member("log.bin"), m.Head))
	bookstest.Check(t, out.Close())

	_, read, err := openBackup(archiveOf(&file))
	if err != nil || read.Head != m.Head || !maps.EqualFunc(read.Shelf, m.Shelf, bytes.Equal) {
		t.Errorf("read %v with %d keys, %v", read.Head, len(read.Shelf), err)
	}
	file.Bytes()[1000] = 'B'
	if err := CheckBackup(archiveOf(&file)); domain.KindOf(err) != domain.Damaged {
		t.Errorf("with one byte altered, it gives %v", err)
	}
}

func answersInSwollenBackup() int {
	if os.Getenv("ISEWAN_TRIALS") == "full" {
		return archive.MaxMemberBytes>>20 + 1
	}
	return 3
}
