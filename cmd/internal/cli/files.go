package cli

import (
	"bufio"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"unicode/utf8"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store/kv"
)

// open opens a user's file, or standard input for "-". It stays open until the command ends.
func (a *app) open(path string) (table.File, error) {
	if path == "-" {
		return table.File{Name: "stdin", Content: a.Stdin}, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return table.File{}, err
	}
	a.opened = append(a.opened, file)
	info, err := file.Stat()
	if err != nil {
		return table.File{}, err
	}
	if info.IsDir() {
		return table.File{}, &fs.PathError{Op: "open", Path: path, Err: syscall.EISDIR}
	}
	return table.File{Name: filepath.Base(path), Size: info.Size(), Content: file}, nil
}

// readText reads a short text in UTF-8. What lies past any limit on typed text is not read.
func (a *app) readText(path string) (string, error) {
	const most = 1 << 20
	file, err := a.open(path)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(io.LimitReader(file.Content, most))
	if err == nil && !utf8.Valid(text) {
		err = domain.Refuse("books.text_encoding", domain.Text("what", file.Name))
	}
	return strings.TrimPrefix(string(text), "\ufeff"), err
}

// Permissions of files written for the user, before the umask.
const (
	shareable fs.FileMode = 0o666
	private   fs.FileMode = 0o600
)

// create writes a file whole or not at all, making its folder if need be.
func create(path string, mode fs.FileMode, write func(io.Writer) error) error {
	return createChecked(path, mode, write, func(*os.File) error { return nil })
}

// createChecked is create, but the file takes its name only if check, which reads it back, is content.
func createChecked(path string, mode fs.FileMode, write func(io.Writer) error, check func(*os.File) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() { // a device or pipe cannot be replaced
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	if err := kv.MakeFolder(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	draft := filepath.Join(filepath.Dir(path), ".isewan-"+rand.Text())
	file, err := os.OpenFile(draft, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		err = errors.Join(fill(file, write, check), file.Close())
		if err == nil {
			err = os.Rename(draft, path)
		}
		if err == nil {
			return kv.SyncFolder(filepath.Dir(path))
		}
		_ = os.Remove(draft) // the first error is the one to report
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == draft {
		failed.Path = path
	}
	return err
}

func fill(file *os.File, write func(io.Writer) error, check func(*os.File) error) error {
	out := bufio.NewWriter(file)
	if err := errors.Join(write(out), out.Flush(), file.Sync()); err != nil {
		return err
	}
	return check(file)
}

// save writes data to a file, as create does.
func save(path string, data []byte) error {
	return create(path, shareable, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// saveAll writes outputs into a folder, and returns their paths.
func saveAll(folder string, outputs []books.Output) ([]string, error) {
	paths := make([]string, len(outputs))
	for i, output := range outputs {
		paths[i] = filepath.Join(folder, filepath.Base(output.Name))
		if err := save(paths[i], output.Bytes); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// aboutFile words the system's errors about files.
func aboutFile(err error) error {
	failed, ok := errors.AsType[*fs.PathError](err)
	if !ok || domain.KindOf(err) != "" {
		return err
	}
	path := domain.Text("path", failed.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return domain.Fail(domain.NotFound, "cli.no_file", path)
	case errors.Is(err, syscall.EISDIR):
		return domain.Refuse("cli.is_folder", path)
	default:
		return domain.Refuse("cli.file_failed", path).Because(failed.Err)
	}
}
