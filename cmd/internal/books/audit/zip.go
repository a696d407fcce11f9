package audit

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"io/fs"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// Backups and bundles are zip files. Each holds the log, as store.Log.Export
// writes it, and a few small members.
const logMember = "log.bin"

// Limits on a backup or bundle, whether it is written or read.
const (
	maxMembers     = 64
	maxMemberBytes = 256 << 20 // of any but the log
)

// Archive is a backup or bundle to read.
type Archive struct {
	Content io.ReaderAt
	Size    int64
}

// writeZip writes the members, and then the log up to head.
func writeZip(ctx context.Context, b *books.Books, w io.Writer, head store.Head, members ...books.Output) error {
	size := 0
	for _, member := range members {
		size += len(member.Bytes)
	}
	if size > maxMemberBytes || len(members) >= maxMembers {
		return errZipTooLarge()
	}
	out := zip.NewWriter(w)
	modified := b.Now().Truncate(time.Second)
	for _, member := range members {
		file, err := out.CreateHeader(&zip.FileHeader{Name: member.Name, Method: zip.Deflate, Modified: modified})
		if err != nil {
			return err
		}
		if _, err := file.Write(member.Bytes); err != nil {
			return err
		}
	}
	file, err := out.CreateHeader(&zip.FileHeader{Name: logMember, Method: zip.Store, Modified: modified})
	if err != nil {
		return err
	}
	if err := b.Log().Export(ctx, file, head); err != nil {
		return err
	}
	return out.Close()
}

// unzipped is the small members of an archive, and its log.
type unzipped struct {
	members map[string][]byte
	log     *zip.File
	// manifest is that of a backup. It is read as a stream, and so is not among the members.
	manifest *zip.File
}

func (a Archive) unzip() (unzipped, error) { return a.unzipAs(false) }

func (a Archive) unzipAs(isBackup bool) (unzipped, error) {
	in, err := zip.NewReader(a.Content, a.Size)
	if err != nil {
		return unzipped{}, unreadableZip(err)
	}
	if len(in.File) > maxMembers {
		return unzipped{}, errZipTooLarge()
	}
	u := unzipped{members: map[string][]byte{}}
	room := uint64(maxMemberBytes)
	seen := map[string]bool{}
	for _, file := range in.File {
		if seen[file.Name] {
			return unzipped{}, unreadableZip(nil)
		}
		seen[file.Name] = true
		if file.Name == logMember {
			u.log = file
			continue
		}
		if file.Name == manifestMember && isBackup {
			u.manifest = file
			continue
		}
		if file.UncompressedSize64 > room {
			return unzipped{}, errZipTooLarge()
		}
		room -= file.UncompressedSize64
		content, err := file.Open()
		if err == nil {
			u.members[file.Name], err = io.ReadAll(content)
			err = errors.Join(err, content.Close())
		}
		if err != nil {
			return unzipped{}, unreadableZip(err)
		}
	}
	// The log is compressed already, so one that unpacks far beyond the file is not ours.
	if u.log == nil || u.log.UncompressedSize64 > 20*uint64(a.Size) {
		return unzipped{}, unreadableZip(nil)
	}
	return u, nil
}

// withLog passes the archived log to read.
func (u unzipped) withLog(read func(io.Reader) error) error {
	content, err := u.log.Open()
	if err != nil {
		return unreadableZip(err)
	}
	return errors.Join(read(content), content.Close())
}

func errZipTooLarge() error {
	return domain.Refuse("audit.zip_too_large", domain.Count("members", maxMembers-1), domain.Count("limit", maxMemberBytes>>20))
}

// unreadableZip calls an archive damaged, unless it was the system that failed to read it.
func unreadableZip(cause error) error {
	if failed, ok := errors.AsType[*fs.PathError](cause); ok && failed.Op == "read" {
		return cause
	}
	return domain.Fail(domain.Damaged, "audit.unreadable_zip").Because(cause)
}
