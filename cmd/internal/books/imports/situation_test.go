package imports

import (
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/bookstest"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/projections/results"
)

// clerk imports files into new books, and checks their figures. A file is written with a space between its rows.
type clerk struct {
	*testing.T
	books *books.Books
	last  ImportResult
}

func situation(t *testing.T, name string, run func(c *clerk)) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		run(&clerk{T: t, books: bookstest.New(t)})
	})
}

func (c *clerk) try(req ImportRequest, files ...string) (err error) {
	for _, rows := range files {
		req.Files = append(req.Files, table.File{Name: "rows.csv", Content: strings.NewReader(strings.Join(strings.Fields(rows), "\n"))})
	}
	c.last, err = Import(bookstest.As(c, "clerk"), c.books, req)
	return err
}

func (c *clerk) importsWith(req ImportRequest, files ...string) {
	c.Helper()
	bookstest.Check(c, c.try(req, files...))
}

func (c *clerk) imports(kind event.Kind, files ...string) {
	c.Helper()
	c.importsWith(ImportRequest{Kind: kind}, files...)
}

func (c *clerk) voids(imported ImportResult) {
	c.Helper()
	_, err := Void(bookstest.As(c, "clerk"), c.books, VoidRequest{Import: imported.Files[0].Import, Reason: "wrong"})
	bookstest.Check(c, err)
}

func (c *clerk) isRefused(code domain.Code, req ImportRequest, files ...string) {
	c.Helper()
	err := c.try(req, files...)
	fault, _ := err.(*domain.Fault) //nolint:errorlint // a refusal is not wrapped
	if fault == nil || !slices.Contains(codesOf(append(fault.Details, fault.Message)), code) {
		c.Errorf("got %v, want a refusal for %s", err, code)
	}
}

func codesOf(messages []domain.Message) (codes []domain.Code) {
	for _, m := range messages {
		codes = append(codes, m.Code)
	}
	return codes
}

// wasTold checks all that the sieve said of the last import.
func (c *clerk) wasTold(want ...domain.Code) {
	c.Helper()
	got := slices.DeleteFunc(codesOf(c.last.Warnings), func(code domain.Code) bool { return !strings.HasPrefix(string(code), "sift.") })
	if !slices.Equal(got, want) {
		c.Errorf("the import said %v, want %v", got, want)
	}
}

func (c *clerk) date(text string) domain.Date {
	day, err := table.ParseDate(text)
	bookstest.Check(c, err)
	return day
}

func (c *clerk) derives(date string) *results.Results {
	c.Helper()
	view, err := c.books.View(c.Context(), "")
	bookstest.Check(c, err)
	derived, err := results.Derive(view, c.date(date), results.Options{})
	bookstest.Check(c, err)
	return derived
}

// sees checks figures, written as NAME=VALUE. One that is absent has no value.
func (c *clerk) sees(date string, figures ...string) {
	c.Helper()
	derived := c.derives(date)
	for _, pair := range figures {
		name, want, _ := strings.Cut(pair, "=")
		if got, _ := derived.Figure(figure.Name(name)); got.Value.String() != want {
			c.Errorf("%s on %s is %q, want %q", name, date, got.Value, want)
		}
	}
}

func (c *clerk) finds(date string, code domain.Code, want bool) {
	c.Helper()
	if slices.Contains(codesOf(c.derives(date).Warnings), code) != want {
		c.Errorf("is %s a finding on %s? want %v", code, date, want)
	}
}
