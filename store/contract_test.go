package store_test

import (
	"testing"

	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/internal/contract"
)

func inFolder(t *testing.T) store.Backend {
	backend, err := store.CreateFolder(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return backend
}

func TestContract(t *testing.T) { contract.Run(t, inFolder) }
