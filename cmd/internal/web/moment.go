package web

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/books"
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
func (v *visit) at(usual domain.Date) (moment, error) {
	m := &moment{KnownAt: v.knownAt(), Path: v.here().Path}
	if usual != 0 {
		m.AsOf = cmp.Or(v.date("as_of"), usual)
	}
	query := v.here().Query()
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if !slices.Contains([]string{"known_at", "lang", "page", "import", "held"}, name) && (name != "as_of" || usual == 0) {
			for _, value := range query[name] {
				m.Kept = append(m.Kept, pair{name, value})
			}
		}
	}
	if v.Moment = m; v.r.Method == http.MethodPost {
		return *m, nil // the form is being shown again, with its faults
	}
	if v.faults["as_of"] != "" {
		return *m, domain.Fail(domain.Usage, "pages.bad_date")
	}
	return *m, v.check()
}

// knownAt is blank for the present, even if a link pinned it by number.
func (v *visit) knownAt() books.KnownAt {
	if at := books.KnownAt(narrow(v.Text("known_at"))); at != books.AtSeq(v.Books.Head) {
		return at
	}
	return ""
}

// Historic reports whether the page shows the books as they were, when nothing should offer to change them.
func (v *visit) Historic() bool { return v.Moment != nil && v.Moment.KnownAt != "" }

// Point words the page's point in the log.
func (v *visit) Point() string {
	if seq, err := strconv.Atoi(string(v.Moment.KnownAt)); err == nil {
		return v.Say("explain.seq", domain.Number("seq", seq))
	}
	return string(v.Moment.KnownAt)
}

// At returns the address of another page at the moment that the visitor chose.
func (v *visit) At(path string, pairs ...any) string {
	if v.r.Method == http.MethodPost {
		return link(path, pairs...)
	}
	return link(path, append([]any{"as_of", v.Text("as_of"), "known_at", v.knownAt()}, pairs...)...)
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
