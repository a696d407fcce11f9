package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestANoteIsReadInAnyFormOfUnicode(t *testing.T) {
	const note = "isewan\r\n7\r\n\r\n— isewan AAAA\r\n"
	for _, form := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		saved, err := form.NewEncoder().Bytes([]byte(note))
		if got := decodeNote(saved); got != note || err != nil {
			t.Errorf("%v gives %q, %v", form, got, err)
		}
	}
}

func TestAFileThatFailsItsCheckIsNotLeftBehind(t *testing.T) {
	folder := t.TempDir()
	err := createChecked(filepath.Join(folder, "books.zip"), private, func(w io.Writer) error {
		_, err := io.WriteString(w, "no zip file")
		return err
	}, checkBackup)
	left, listing := os.ReadDir(folder)
	if err == nil || len(left) > 0 || listing != nil {
		t.Errorf("%v is left, after %v", left, errors.Join(err, listing))
	}
}
