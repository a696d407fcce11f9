package store

import (
	"iter"
	"runtime"

	"golang.org/x/mod/sumdb/tlog"
)

// leaf is a record's stored form, and its hash in the tree.
type leaf struct {
	data []byte
	hash func() tlog.Hash
}

func leafOf(data []byte) leaf {
	return leaf{data, func() tlog.Hash { return tlog.RecordHash(data) }}
}

// asideBytes is the size from which a record is worth hashing on a thread of its own.
const asideBytes = 256 << 10

// leaves yields records in order, having begun to hash the large ones among the next few.
// The records must not change, and each leaf's hash can be asked for once.
func leaves(records iter.Seq2[[]byte, error]) iter.Seq2[leaf, error] {
	return func(yield func(leaf, error) bool) {
		var ahead []leaf
		most := 2 * runtime.GOMAXPROCS(0)
		release := func(keep int) bool {
			for ; len(ahead) > keep; ahead = ahead[1:] {
				if !yield(ahead[0], nil) {
					return false
				}
			}
			return true
		}
		for data, err := range records {
			if err != nil {
				if release(0) {
					yield(leaf{}, err)
				}
				return
			}
			ahead = append(ahead, beginLeaf(data))
			if !release(most) {
				return
			}
		}
		release(0)
	}
}

func beginLeaf(data []byte) leaf {
	if len(data) < asideBytes {
		return leafOf(data)
	}
	hashed := make(chan tlog.Hash, 1)
	go func() { hashed <- tlog.RecordHash(data) }()
	return leaf{data, func() tlog.Hash { return <-hashed }}
}
