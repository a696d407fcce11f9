package event

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"

	"github.com/isewan/isewan/domain"
)

func init() { register[Content]() }

// chunkBytes is the most that one Content event holds. It is part of the format.
const chunkBytes = 4 << 20

// Content is a piece of a file kept in the log. The pieces of an event's files
// follow that event directly, in the order of its Files.
type Content struct {
	Bytes []byte `json:"-"`
}

// Type implements Event.
func (*Content) Type() Type { return "file.content/1" }

func (c *Content) describe() Description {
	return Description{Summary: domain.Say("log.content", domain.Count("bytes", len(c.Bytes)))}
}

// File describes a file kept in the log.
type File struct {
	Name   string `json:"name"`
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
}

// Files lists the files that belong to an event.
type Files []File

// Attach lists one more file, and returns the events that hold its bytes.
func (fs *Files) Attach(name string, data []byte) []Event {
	sum := sha256.Sum256(data)
	*fs = append(*fs, File{Name: name, Size: int64(len(data)), SHA256: hex.EncodeToString(sum[:])})
	var pieces []Event
	for piece := range slices.Chunk(data, chunkBytes) {
		pieces = append(pieces, &Content{piece})
	}
	return pieces
}

// Locate returns the named file of the event at owner, and the range of events
// that hold it.
func (fs Files) Locate(owner domain.Seq, name string) (file File, first, last domain.Seq, ok bool) {
	last = owner
	for _, f := range fs {
		first, last = last+1, last+domain.Seq((f.Size+chunkBytes-1)/chunkBytes)
		if f.Name == name {
			return f, first, last, true
		}
	}
	return File{}, 0, 0, false
}
