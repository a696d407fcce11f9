package codec

import (
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

// File is what an entry keeps of the import that its row came in.
type File struct {
	Seq                        domain.Seq
	NewestFirst, Fed, Snapshot bool
	Blank                      event.Columns
}

// FileOf returns the file that an import heads.
func FileOf(seq domain.Seq, header *event.Import) File {
	return File{Seq: seq, NewestFirst: header.NewestFirst, Fed: header.Fed(), Snapshot: header.Snapshot != 0, Blank: header.Blank}
}

// bits packs booleans, the first in the lowest bit.
func bits(set ...bool) (packed uint64) {
	for i, on := range set {
		if on {
			packed |= 1 << i
		}
	}
	return packed
}
