package web

import (
	"io"

	"github.com/isewan/isewan/cmd/internal/books/audit"
)

func backupPage(r *request) error { return r.show("backup", nil) }

// downloadBackup is never a job, whose answer would leave a copy of the keys on the shelf or in a temporary file.
func downloadBackup(r *request) error {
	return r.stream("books-"+r.today().String()+".zip", func(w io.Writer) error {
		_, err := run(r, audit.Backup, audit.BackupRequest{Out: w})
		return err
	})
}
