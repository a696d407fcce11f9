package web

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// moment is the two times of a page: as of a date, as known at a point in the log.
type moment struct {
	// AsOf is 0 on a page that has no date but the point in the log.
	AsOf    domain.Date
	KnownAt books.KnownAt
	// Path and Kept make the control return to the same page.
	Path string
	Kept []pair
}

type pair struct{ Name, Value string }

// at reads the page's moment. The date is usual unless one is asked for, and
// with no usual date the page has none.
func (r *request) at(usual domain.Date) (moment, error) {
	m := &moment{KnownAt: r.knownAt(), Path: r.here().Path}
	if usual != 0 {
		m.AsOf = cmp.Or(r.date("as_of"), usual)
	}
	query := r.here().Query()
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if !slices.Contains([]string{"known_at", "lang", "page", "import", pendingField, keptField}, name) &&
			(name != "as_of" || usual == 0) {
			for _, value := range query[name] {
				m.Kept = append(m.Kept, pair{name, value})
			}
		}
	}
	r.Moment = m
	if r.posted() {
		return *m, nil // the form is being shown again, with its faults
	}
	if r.faults["as_of"] != "" {
		return *m, domain.Fail(domain.Usage, "pages.bad_date")
	}
	return *m, r.check()
}

// knownAt is blank for the present, even if a link pinned it by number.
func (r *request) knownAt() books.KnownAt {
	text := halfWidth(r.Text("known_at"))
	if date, clock, _ := strings.Cut(text, " "); strings.ContainsAny(date, "年/") { // as the pages themselves write a time
		if day, err := table.ParseDate(date); err == nil {
			text = strings.TrimSpace(day.String() + " " + clock)
		}
	}
	if at := books.KnownAt(text); at != books.AtSeq(r.Books.Head) {
		return at
	}
	return ""
}

// Historic reports whether the page shows the books as they were, when nothing should offer to change them.
func (r *request) Historic() bool { return r.Moment != nil && r.Moment.KnownAt != "" }

// Point words the page's point in the log.
func (r *request) Point() string { return r.pointInWords(string(r.Moment.KnownAt)) }

// At returns the address of another page at the moment that the user chose.
func (r *request) At(path string, pairs ...any) string {
	if r.posted() {
		return link(path, pairs...)
	}
	return link(path, append([]any{"as_of", r.Text("as_of"), "known_at", r.knownAt()}, pairs...)...)
}

// link sets parameters, given as names and values, in an address. A zero value removes its parameter.
func link(address string, pairs ...any) string {
	path, raw, _ := strings.Cut(address, "?")
	query, _ := url.ParseQuery(raw) // what cannot be read is left out
	for pair := range slices.Chunk(pairs, 2) {
		if name := fmt.Sprint(pair[0]); reflect.ValueOf(pair[1]).IsZero() {
			query.Del(name)
		} else {
			query.Set(name, fmt.Sprint(pair[1]))
		}
	}
	if len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}
