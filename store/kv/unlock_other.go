//go:build !unix && !js

package kv

import "os"

// abandon lets go of a file that bbolt left mapped and locked.
func abandon(file *os.File) { _ = file.Close() }
