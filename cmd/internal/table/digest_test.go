package table

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDigestIsSHA256HoweverTheFileIsCut(t *testing.T) {
	file := make([]byte, 5*digestStep+17)
	_, _ = rand.NewChaCha8([32]byte{}).Read(file)
	for _, size := range []int{1000, digestStep - 1, digestStep, len(file)} {
		d, reused := newDigest(), make([]byte, size)
		for piece := range slices.Chunk(file, size) {
			d.add(reused[:copy(reused, piece)])
			clear(reused)
		}
		if got, want := d.hex(), fmt.Sprintf("%x", sha256.Sum256(file)); got != want {
			t.Errorf("in pieces of %d: %s, want %s", size, got, want)
		}
	}
}
