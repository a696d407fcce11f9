package books

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/isewan/isewan/store"
)

func TestEachVaultKeepsAndForgetsFilesOfAnyNumberOfPieces(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	backend, err := store.CreateFolder(t.TempDir())
	check(err)
	defer backend.Close()
	ctx, hash := t.Context(), strings.Repeat("ab", 32)
	for _, vault := range []Vault{folderVault(t.TempDir()), shelfVault{backend.Shelf()}} {
		for _, size := range []int{7, pieceBytes, pieceBytes + 7} {
			content := bytes.Repeat([]byte("1234567"), size/7+1)[:size]
			draft, err := vault.Draft()
			check(err)
			defer func() { _ = os.Remove(draft.Name()) }() // a vault may have moved it
			defer draft.Close()
			_, err = draft.Write(content)
			check(err)
			check(vault.Put(ctx, hash, draft))
			var got bytes.Buffer
			check(vault.Copy(ctx, hash, &got))
			if sizes, err := vault.Sizes(ctx); err != nil || sizes[hash] != int64(size) || !bytes.Equal(got.Bytes(), content) {
				t.Errorf("%T gives %d of %d bytes, and lists %v, %v", vault, got.Len(), size, sizes, err)
			}
			check(vault.Remove(ctx, hash))
			sizes, err := vault.Sizes(ctx)
			check(err)
			if left, err := backend.Shelf().List(ctx, ""); err != nil || len(left)+len(sizes) > 0 {
				t.Errorf("%T leaves %d keys and %d files, %v", vault, len(left), len(sizes), err)
			}
		}
	}
}
