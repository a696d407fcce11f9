package demo

import (
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
)

func BenchmarkDemo(b *testing.B) {
	for b.Loop() {
		if _, err := Build(books.WithCaller(b.Context(), books.Caller{}), books.Config{Location: b.TempDir()}); err != nil {
			b.Fatal(err)
		}
	}
}
