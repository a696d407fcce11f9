package web

import (
	"net/url"
	"slices"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/figure"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/reports/explain"
)

const (
	rowsOnPage = 50
	// maxTrail bounds the figures remembered on the way down.
	maxTrail = 20
)

type explanation struct {
	origin
	branch
	// Trail leads back through the figures by which this one was reached.
	Trail []crumb
	// Terms is the formula, with its figures and rules by name.
	Terms []term
	// Import narrows the rows, if it is not 0.
	Import domain.Seq
}

type crumb struct {
	Figure figure.Name
	Link   string
}

type term struct{ Text, Link string }

// branch is a figure in the tree, with the address of its own page.
type branch struct {
	*explain.Node
	Link  string
	Below []branch
}

func explainPage(r *request) error {
	req := filings.ExplainRequest{
		Figure: figure.Name(r.Text("figure")), Filing: event.FilingID(r.Text("filing")), StressEarthquake: r.Text("stress_earthquake"),
		Options: explain.Options{Depth: 1, Import: domain.Seq(r.count("import")), Page: int(r.count("page")), PageSize: rowsOnPage},
	}
	if r.flag("tree") {
		req.Depth = 0
	}
	if req.Filing == "" {
		at, err := r.at(r.baseDate())
		if err != nil {
			return err
		}
		req.AsOf, req.KnownAt = at.AsOf, at.KnownAt
	}
	result, err := submit(r, filings.Explain, req)
	if err != nil {
		return err
	}
	e := explanation{origin: origin{result.Filing, result.AsOf, result.KnownAt, req.StressEarthquake}, Import: req.Import}
	via := r.values["via"]
	via = via[max(len(via)-maxTrail, 0):]
	for i, name := range via {
		e.Trail = append(e.Trail, crumb{figure.Name(name), e.addressVia(figure.Name(name), via[:i])})
	}
	e.branch = e.branchOf(result.Node, via)
	e.Terms = e.terms()
	return r.show("explain", e)
}

// addressVia returns the address of a figure that was reached by way of others.
func (o origin) addressVia(name figure.Name, via []string) string {
	if len(via) == 0 {
		return o.Explain(name)
	}
	return o.Explain(name) + "&" + url.Values{"via": via}.Encode()
}

func (o origin) branchOf(node *explain.Node, via []string) branch {
	b := branch{Node: node, Link: o.addressVia(node.Figure, via)}
	below := node.Uses
	if node.Derived != nil {
		below = append(slices.Clone(below), node.Derived)
	}
	for _, used := range below {
		b.Below = append(b.Below, o.branchOf(used, append(slices.Clone(via), string(node.Figure))))
	}
	return b
}

// Worked reports whether the working says more than the value.
func (b branch) Worked() bool {
	return len(b.Below) > 0 && b.Working != domain.Grouped(b.Value.String())
}

var formulaPiece = lazy.Regexp(`\{[^{}]*\}|[^{]+|\{`)

func (b branch) terms() (terms []term) {
	if len(b.Uses) == 0 && len(b.Rules) == 0 {
		return nil // the sources below say more than such a formula
	}
	named := map[string]term{}
	for _, used := range b.Below {
		named["{"+string(used.Figure)+"}"] = term{used.Label, used.Link}
	}
	for _, rule := range b.Rules {
		named["{"+rule.Key+"}"] = term{rule.Label, "#rules"}
	}
	for _, piece := range formulaPiece().FindAllString(b.Formula, -1) {
		if t, ok := named[piece]; ok {
			terms = append(terms, t)
		} else {
			terms = append(terms, term{Text: piece})
		}
	}
	return terms
}

// pager leads to the pages around one.
type pager struct {
	Page, Pages                 int
	First, Previous, Next, Last string
}

// Pager returns the links from one page of a list to the others.
func (r *request) Pager(page, pages int) pager {
	p := pager{Page: page, Pages: pages}
	if page > 1 {
		p.First, p.Previous = r.With("page", 0), r.With("page", page-1)
	}
	if page < pages {
		p.Next, p.Last = r.With("page", page+1), r.With("page", pages)
	}
	return p
}
