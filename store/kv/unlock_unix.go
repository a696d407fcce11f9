//go:build unix

package kv

import (
	"os"

	"golang.org/x/sys/unix"
)

// abandon lets go of a file that bbolt left mapped and locked. Closing it is not
// enough: the mapping keeps the lock.
func abandon(file *os.File) {
	_ = unix.Flock(int(file.Fd()), unix.LOCK_UN)
	_ = file.Close()
}
