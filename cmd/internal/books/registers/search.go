// Package registers lists and searches what the books hold of policies, claims, disasters and treaties.
package registers

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/ident"
	"github.com/isewan/isewan/projections"
)

// Register is one of the lists.
type Register string

// The registers.
const (
	Policies  Register = "policies"
	Claims    Register = "claims"
	Disasters Register = "disasters"
	Treaties  Register = "treaties"
)

// All returns every register.
func All() []Register { return []Register{Policies, Claims, Disasters, Treaties} }

// Label returns the code of the register's name.
func (r Register) Label() domain.Code { return domain.Code("registers." + r) }

// Takes reports whether the register has a filter or an order, by its name in a request.
func (r Register) Takes(option string) bool {
	return slices.Contains(map[Register][]string{
		Policies:  {"line", "prefecture", "current", "largest"},
		Claims:    {"line", "policy", "disaster", "current", "largest"},
		Disasters: {"current", "largest"},
		Treaties:  {"current"},
	}[r], option)
}

const (
	usualPageSize = 50
	// MaxRows is how far into the matches the pages reach. It bounds the memory of a search, whatever the size of the books.
	MaxRows = 10_000
)

// SearchRequest asks for one page of a register. Every condition given must hold.
type SearchRequest struct {
	Register Register      `json:"register"`
	AsOf     domain.Date   `json:"as_of"`
	KnownAt  books.KnownAt `json:"known_at,omitempty"`
	// Text is any part of the id, or of a disaster's name, in either case and width.
	Text       string            `json:"text,omitempty"`
	Line       domain.Line       `json:"line,omitzero"`
	Prefecture domain.Prefecture `json:"prefecture,omitzero"`
	// Policy and Disaster are whole ids.
	Policy   string `json:"policy,omitempty"`
	Disaster string `json:"disaster,omitempty"`
	// Current keeps what is in force, or has something outstanding.
	Current bool `json:"current,omitempty"`
	// Largest puts the largest amounts first.
	Largest  bool `json:"largest,omitempty"`
	Page     int  `json:"page,omitempty"`
	PageSize int  `json:"page_size,omitempty"`
}

// SearchResult has one page of the register that was asked for, and the totals of every match.
type SearchResult struct {
	Register  Register    `json:"register"`
	AsOf      domain.Date `json:"as_of"`
	KnownAt   domain.Seq  `json:"known_at"`
	Matches   int64       `json:"matches"`
	Page      int         `json:"page"`
	Pages     int         `json:"pages"`
	Totals    Amounts     `json:"totals"`
	Policies  []Policy    `json:"policies,omitempty"`
	Claims    []Claim     `json:"claims,omitempty"`
	Disasters []Disaster  `json:"disasters,omitempty"`
	Treaties  []Treaty    `json:"treaties,omitempty"`
}

// Amounts are gross, and for all time up to the base date. SumInsured counts only cover in force.
type Amounts struct {
	SumInsured  domain.Yen `json:"sum_insured,omitzero"`
	Paid        domain.Yen `json:"paid,omitzero"`
	Recovered   domain.Yen `json:"recovered,omitzero"`
	Outstanding domain.Yen `json:"outstanding,omitzero"`
}

func (a Amounts) plus(b Amounts) (_ Amounts, err error) {
	add := func(x, y domain.Yen) domain.Yen {
		sum, overflow := x.Add(y)
		err = cmp.Or(err, overflow)
		return sum
	}
	a = Amounts{add(a.SumInsured, b.SumInsured), add(a.Paid, b.Paid), add(a.Recovered, b.Recovered), add(a.Outstanding, b.Outstanding)}
	return a, err
}

// size is the sum insured, or the loss incurred.
func (a Amounts) size() domain.Yen { return a.SumInsured + a.Paid - a.Recovered + a.Outstanding }

// Standing says whether cover or a treaty is in force on the base date.
type Standing string

// The standings.
const (
	InForce Standing = "in_force"
	Ended   Standing = "ended"
	ToCome  Standing = "to_come"
)

// Search returns a page of a register, as it stands on a base date.
func Search(ctx context.Context, b *books.Books, req SearchRequest) (SearchResult, error) {
	req.Page, req.PageSize = cmp.Or(req.Page, 1), cmp.Or(req.PageSize, usualPageSize)
	if err := req.check(); err != nil {
		return SearchResult{}, err
	}
	view, err := b.View(ctx, req.KnownAt)
	if err != nil {
		return SearchResult{}, err
	}
	result := SearchResult{Register: req.Register, AsOf: req.AsOf, KnownAt: view.KnownAt(), Page: req.Page}
	find := map[Register]func(*projections.View, SearchRequest, *SearchResult) error{
		Policies: findPolicies, Claims: findClaims, Disasters: findDisasters, Treaties: findTreaties,
	}[req.Register]
	err = find(view, req, &result)
	result.Pages = max(min((int(result.Matches)+req.PageSize-1)/req.PageSize, MaxRows/req.PageSize), 1)
	return result, err
}

func (req SearchRequest) check() error {
	if err := cmp.Or(books.CheckChoice(req.Register, All()...), books.CheckBaseDate(req.AsOf)); err != nil {
		return err
	}
	if req.Page < 1 || req.PageSize < 1 || req.Page > MaxRows/req.PageSize {
		return domain.Fail(domain.Usage, "registers.too_far", domain.Count("limit", MaxRows))
	}
	for _, option := range []struct {
		name  string
		given bool
	}{
		{"line", req.Line != 0}, {"prefecture", req.Prefecture != 0}, {"policy", req.Policy != ""},
		{"disaster", req.Disaster != ""}, {"largest", req.Largest},
	} {
		if option.given && !req.Register.Takes(option.name) {
			return domain.Fail(domain.Usage, "registers.no_such_option", domain.Word("register", req.Register.Label()),
				domain.Word("option", domain.Code("field.find_"+option.name)))
		}
	}
	return nil
}

// matcher returns the test of an id. One that differs from the text only in its leading zeros passes too.
func matcher(text string) func(id string) bool {
	fold := func(s string) string {
		if utf8.RuneCountInString(s) < len(s) { // folding allocates, and most ids are ASCII
			s = width.Fold.String(s)
		}
		return strings.ToUpper(s)
	}
	part := fold(strings.TrimSpace(text))
	return func(id string) bool {
		if part == "" {
			return true
		}
		id = fold(id)
		return strings.Contains(id, part) || ident.Alike(id, part)
	}
}
