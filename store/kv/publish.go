//go:build !js

package kv

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// publish durably gives the finished file draft the name path, unless that is taken.
func publish(draft, path string) error {
	err := os.Link(draft, path)
	if err != nil && !errors.Is(err, fs.ErrExist) { // a file system without links
		if _, missing := os.Lstat(path); missing != nil {
			err = os.Rename(draft, path)
		}
	}
	if err != nil {
		return err
	}
	return SyncFolder(filepath.Dir(path))
}
