package books

import (
	"context"
	"crypto/rand"
	"strings"
)

// instanceKey holds Instance on the shelf. No backup has it.
const instanceKey = "instance"

// Instance returns a short name that all the servers of these books share, and that no other books have, not even a restored copy.
func (b *Books) Instance(ctx context.Context) (name string, err error) {
	err = b.Shelf().Update(ctx, instanceKey, func(stored []byte) ([]byte, error) {
		name = string(stored)
		if name == "" {
			name = strings.ToLower(rand.Text()[:8])
		}
		return []byte(name), nil
	})
	return name, err
}
