package table

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"sync"
)

// digestStep is how much a digest gathers before it has another goroutine hash it.
const digestStep = 256 << 10

// digest is the SHA-256 of a file, worked out beside the reading of its rows. It needs no closing.
type digest struct {
	hash              hash.Hash
	gathered, hashing []byte
	aside             sync.WaitGroup
}

func newDigest() *digest { return &digest{hash: sha256.New()} }

func (d *digest) add(data []byte) {
	d.gathered = append(d.gathered, data...)
	if len(d.gathered) < digestStep {
		return
	}
	d.aside.Wait()
	d.hashing, d.gathered = d.gathered, d.hashing[:0]
	d.aside.Go(func() { d.hash.Write(d.hashing) })
}

// hex returns the digest of all that was added.
func (d *digest) hex() string {
	d.aside.Wait()
	d.hash.Write(d.gathered)
	d.gathered = d.gathered[:0]
	return hex.EncodeToString(d.hash.Sum(nil))
}
