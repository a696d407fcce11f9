package imports

import (
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain/event"
)

func TestReinsurersAreSetAgainstTheBooks(t *testing.T) {
	b, ctx := bookstest.New(t), bookstest.As(t, "clerk")
	for _, step := range []struct {
		rows    string
		refused bool
	}{
		{"XL,A,60%,AA-, XL,B,41%,,", true},
		{"XL,A,30%,, XL,A,30%,,", true},
		{"XL,A,60%,good,", true},
		{"XL,A,,AA,", true},
		{"XL,A,60%,ＡＡ－, XL,B,40%,baa1,", false},
		{"XL,A,60%,AA-, XL,C,40%,,", true}, // B still stands
		{"XL,A,60%,AA-, XL,B,0,, XL,C,40%,,", false},
		{"XL,D,100%,NR,2025-04-01", false},
	} {
		text := "treaty,reinsurer,share,rating,inception\n" + strings.ReplaceAll(step.rows, " ", "\n")
		file := table.File{Name: "panel.csv", Content: strings.NewReader(text)}
		_, err := Import(ctx, b, ImportRequest{Kind: event.Reinsurers, Files: []table.File{file}})
		if (err != nil) != step.refused {
			t.Errorf("%s: %v", step.rows, err)
		}
	}
}
