// Package archive writes and reads the zip files of backups and bundles.
package archive

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"io/fs"
	"time"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// Each archive holds the log, as store.Log.Export writes it, and a few small members.
const logMember = "log.bin"

// Limits on a backup or bundle, whether it is written or read.
const (
	maxMembers     = 64
	MaxMemberBytes = 256 << 20 // in all, besides the log and the streams
)

// File is a backup or bundle to read.
type File struct {
	Content io.ReaderAt
	Size    int64
}

// Member is a small file in an archive.
type Member struct {
	Name  string
	Bytes []byte
}

// Writer writes an archive: its members first, and then its log.
type Writer struct {
	out      *zip.Writer
	modified time.Time
}

// NewWriter begins an archive with its small members.
func NewWriter(w io.Writer, now time.Time, members ...Member) (*Writer, error) {
	size := 0
	for _, member := range members {
		size += len(member.Bytes)
	}
	if size > MaxMemberBytes || len(members) >= maxMembers {
		return nil, TooLarge()
	}
	writer := &Writer{zip.NewWriter(w), now.Truncate(time.Second)}
	for _, member := range members {
		file, err := writer.Create(member.Name)
		if err != nil {
			return nil, err
		}
		if _, err := file.Write(member.Bytes); err != nil {
			return nil, err
		}
	}
	return writer, nil
}

// Create begins a member of any size, which a reader must take as a stream.
func (w *Writer) Create(name string) (io.Writer, error) {
	return w.out.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: w.modified})
}

// Finish writes the log up to head, and ends the archive.
func (w *Writer) Finish(ctx context.Context, log *store.Log, head store.Head) error {
	file, err := w.out.CreateHeader(&zip.FileHeader{Name: logMember, Method: zip.Store, Modified: w.modified})
	if err != nil {
		return err
	}
	if err := log.Export(ctx, file, head); err != nil {
		return err
	}
	return w.out.Close()
}

// Contents is what an archive holds.
type Contents struct {
	Members map[string][]byte
	// Streams are the members that have not been read, because they may be of any size.
	Streams map[string]*zip.File
	// Padded is set if the file holds more than its members. Another program may then show other files than these.
	Padded bool

	log *zip.File
}

// mostOverhead is more than the headers that any program gives a member with a short name.
const mostOverhead = 400

// Unzip reads an archive's small members. isStream picks those to leave unread, and may be nil.
func (a File) Unzip(isStream func(name string) bool) (Contents, error) {
	in, err := zip.NewReader(a.Content, a.Size)
	if err != nil {
		return Contents{}, Unreadable(err)
	}
	u := Contents{Members: map[string][]byte{}, Streams: map[string]*zip.File{}}
	room := uint64(MaxMemberBytes)
	seen := map[string]bool{}
	var accounted uint64
	for _, file := range in.File {
		if seen[file.Name] {
			return Contents{}, Unreadable(nil)
		}
		seen[file.Name] = true
		accounted += file.CompressedSize64 + mostOverhead
		if file.Name == logMember {
			u.log = file
			continue
		}
		if isStream != nil && isStream(file.Name) {
			u.Streams[file.Name] = file
			continue
		}
		if file.UncompressedSize64 > room || len(u.Members) == maxMembers-1 {
			return Contents{}, TooLarge()
		}
		room -= file.UncompressedSize64
		content, err := file.Open()
		if err == nil {
			u.Members[file.Name], err = io.ReadAll(content)
			err = errors.Join(err, content.Close())
		}
		if err != nil {
			return Contents{}, Unreadable(err)
		}
	}
	// The log is compressed already, so one that unpacks far beyond the file is not ours.
	if u.log == nil || u.log.UncompressedSize64 > 20*uint64(a.Size) {
		return Contents{}, Unreadable(nil)
	}
	u.Padded = uint64(a.Size) > accounted
	return u, nil
}

// WithLog passes the archived log to read.
func (u Contents) WithLog(read func(io.Reader) error) error {
	content, err := u.log.Open()
	if err != nil {
		return Unreadable(err)
	}
	return errors.Join(read(content), content.Close())
}

// TooLarge is the refusal of an archive beyond the limits.
func TooLarge() error {
	return domain.Refuse("audit.zip_too_large", domain.Count("members", maxMembers-1), domain.Count("limit", MaxMemberBytes>>20))
}

// Unreadable calls an archive damaged, unless it was the system that failed to read it.
func Unreadable(cause error) error {
	if failed, ok := errors.AsType[*fs.PathError](cause); ok && failed.Op == "read" {
		return cause
	}
	return domain.Fail(domain.Damaged, "audit.unreadable_zip").Because(cause)
}
