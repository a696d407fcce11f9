package audit

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"time"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// Backups and bundles are zip files. Each holds the log, as store.Log.Export
// writes it, and a few small members.
const logMember = "log.bin"

// Limits on a backup or bundle that is read.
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
}

func (a Archive) unzip() (unzipped, error) {
	in, err := zip.NewReader(a.Content, a.Size)
	if err != nil || len(in.File) > maxMembers {
		return unzipped{}, unreadableZip(err)
	}
	u := unzipped{members: map[string][]byte{}}
	room := uint64(maxMemberBytes)
	for _, file := range in.File {
		if _, twice := u.members[file.Name]; twice || (file.Name == logMember && u.log != nil) {
			return unzipped{}, unreadableZip(nil)
		}
		if file.Name == logMember {
			u.log = file
			continue
		}
		if file.UncompressedSize64 > room {
			return unzipped{}, unreadableZip(nil)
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

func unreadableZip(cause error) error {
	return domain.Fail(domain.Damaged, "audit.unreadable_zip").Because(cause)
}
