package web

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// Locked reports whether a lock would refuse a change, so that a page does not offer it.
func (*request) Locked(moved []books.Overtaken) bool { return books.AnyLocked(moved) }

// withoutOvertaking leaves out the warnings that the template "overtakes" gives more fully.
func withoutOvertaking(warnings []domain.Message) []domain.Message {
	return slices.DeleteFunc(slices.Clone(warnings), func(m domain.Message) bool { return strings.HasPrefix(string(m.Code), "lock.") })
}
