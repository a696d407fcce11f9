package kv

import (
	"errors"
	"math"
)

// A browser has no files, so there is no bbolt in it, and a Scratch keeps everything in memory.
const scratchBytes = math.MaxInt

// File cannot be opened in a browser.
type File struct {
	Store
	path string
}

// Create fails in a browser.
func Create(string, ...Pair) (*File, error) { return nil, errors.ErrUnsupported }

// Open fails in a browser.
func Open(string) (*File, error) { return nil, errors.ErrUnsupported }

// OpenReadOnly fails in a browser.
func OpenReadOnly(string) (*File, error) { return nil, errors.ErrUnsupported }

func openTemporary() (*File, error) { return nil, errors.ErrUnsupported }

// PutOwned fails in a browser.
func (*File) PutOwned([]Owned, ...Pair) error { return errors.ErrUnsupported }

// Check fails in a browser.
func (*File) Check() error { return errors.ErrUnsupported }

// Count fails in a browser.
func (*File) Count(string) (int, error) { return 0, errors.ErrUnsupported }

// Close fails in a browser.
func (*File) Close() error { return errors.ErrUnsupported }
