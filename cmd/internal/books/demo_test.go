package books

import (
	"testing"
)

func BenchmarkDemo(b *testing.B) {
	for b.Loop() {
		if _, err := Demo(WithCaller(b.Context(), Caller{}), Config{Location: b.TempDir()}); err != nil {
			b.Fatal(err)
		}
	}
}
