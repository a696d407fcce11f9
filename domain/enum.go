package domain

import (
	"slices"
	"strings"
)

// names spells the values of a small enumeration. The values are stored in
// books, so a list may grow at its end but never be reordered. Value 0 is
// "none", spelled "".
type names[T ~uint8] []string

func (n names[T]) of(value T) string {
	if int(value) >= len(n) {
		return "?"
	}
	return n[value]
}

func (n names[T]) parse(text []byte, into *T) error {
	i := slices.Index(n, string(text))
	if i < 0 {
		return Refuse("domain.not_one_of", Text("value", string(text)), Text("choices", strings.Join(n[1:], ", ")))
	}
	*into = T(i)
	return nil
}

func (n names[T]) all() []T {
	values := make([]T, len(n)-1)
	for i := range values {
		values[i] = T(i + 1)
	}
	return values
}
