package cli

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/archive"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/domain"
)

func init() {
	register(operateGroup, backupCommand)
	register(operateGroup, restoreCommand)
}

func backupCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "backup FILE", Short: "audit.backup", Long: "audit.backup_long", Args: cobra.ExactArgs(1),
		Example: "  isewan backup books-2025-05-20.zip",
		RunE: func(_ *cobra.Command, args []string) error {
			path := args[0]
			if _, err := os.Lstat(path); err == nil {
				return domain.Fail(domain.Conflict, "audit.backup_exists", domain.Text("path", path))
			}
			var result audit.BackupResult
			write := func(w io.Writer) (err error) {
				result, err = call(a, audit.Backup, audit.BackupRequest{Out: w})
				return err
			}
			if err := createChecked(path, private, write, checkBackup); err != nil {
				return err
			}
			return show(a, result, func() {
				a.print("audit.backup_done", domain.Text("path", path), domain.Count("count", result.Size),
					domain.Value("root", result.Root))
			})
		},
	}
}

func checkBackup(file *os.File) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return audit.CheckBackup(archive.File{Content: file, Size: info.Size()})
}

func restoreCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "restore FILE", Short: "audit.restore", Args: cobra.ExactArgs(1),
		Example: "  isewan restore books-2025-05-20.zip --books restored",
		RunE: func(_ *cobra.Command, args []string) error {
			backup, err := a.openArchive(args[0])
			if err != nil {
				return err
			}
			config := books.Config{Location: a.location}
			result, err := audit.Restore(a.ctx, config, backup)
			if err != nil {
				return err
			}
			return show(a, result, func() {
				a.print("audit.restore_done", domain.Text("location", config.Shown()),
					domain.Count("count", result.Size), domain.Value("root", result.Root))
			})
		},
	}
}

// openArchive opens a backup or bundle, which must be a file and not a pipe.
func (a *app) openArchive(path string) (archive.File, error) {
	file, err := a.open(path)
	if err != nil {
		return archive.File{}, err
	}
	content, ok := file.Content.(io.ReaderAt)
	if !ok || path == "-" {
		return archive.File{}, domain.Fail(domain.Usage, "audit.needs_file")
	}
	return archive.File{Content: content, Size: file.Size}, nil
}
