package web

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/layout"
)

// offerWorkbooks adds to a page, under each of its tables, the button that downloads the table.
// A table that only lays out controls says data-workbook="no".
func (r *request) offerWorkbooks(page *bytes.Buffer) error {
	if r.User.Name == "" || !bytes.Contains(page.Bytes(), []byte("<table")) {
		return nil
	}
	root, err := html.Parse(page)
	if err != nil {
		return err
	}
	var title, subtitle string
	for _, n := range slices.Collect(root.Descendants()) {
		switch {
		case n.DataAtom == atom.H1:
			title = shownText(n)
			subtitle = strings.TrimSpace(strings.TrimPrefix(shownText(n.Parent), title))
		case n.DataAtom == atom.Table && attribute(n, "data-workbook") != "no":
			t := readTable(n)
			caption := t.Heading
			t.Heading = slices.Concat([]string{r.Books.Company, title, subtitle, r.momentInWords()}, caption)
			if packed := t.pack(); t.fits() && len(packed) <= maxPackedTable {
				r.addWorkbookButton(n, packed, append([]string{title}, caption...)[len(caption)])
			}
		}
	}
	page.Reset()
	return html.Render(page, root)
}

// momentInWords gives the page's base date and point in the log, if it has them.
func (r *request) momentInWords() string {
	if r.Moment == nil {
		return ""
	}
	point := r.Say("explain.seq", domain.Number("seq", r.Books.Head))
	if r.Historic() {
		point = r.Point()
	}
	words := r.Say("field.known_at") + ": " + point
	if r.Moment.AsOf != 0 {
		words = r.Say("field.as_of") + ": " + r.Date(r.Moment.AsOf) + " / " + words
	}
	return words
}

func (r *request) addWorkbookButton(table *html.Node, packed, name string) {
	button := &html.Node{Type: html.ElementNode, Data: "button", Attr: []html.Attribute{
		{Key: "class", Val: "workbook"}, {Key: "form", Val: "workbook"}, {Key: "name", Val: "table"}, {Key: "value", Val: packed},
		{Key: "aria-label", Val: r.Say("workbook.offer_of", domain.Text("name", name))},
	}}
	button.AppendChild(&html.Node{Type: html.TextNode, Data: r.Say("workbook.offer")})
	if hasClass(table.Parent, "scroll") {
		table = table.Parent
	}
	table.Parent.InsertBefore(button, table.NextSibling)
}

func readTable(table *html.Node) (t shownTable) {
	t.Heading, t.Unit = captionOf(table)
	for tr := range table.Descendants() {
		if tr.DataAtom != atom.Tr {
			continue
		}
		row := shownRow{Header: tr.Parent.DataAtom == atom.Thead}
		for _, style := range []layout.Style{layout.Total, layout.Group, layout.Aside} {
			if hasClass(tr, string(style)) {
				row.Style = style
			}
		}
		for cell := range tr.ChildNodes() {
			if cell.Type != html.ElementNode {
				continue
			}
			if hasClass(cell, "n") {
				row.Numeric = append(row.Numeric, len(row.Cells))
			}
			span, _ := strconv.Atoi(attribute(cell, "colspan"))
			row.Cells = append(append(row.Cells, shownText(cell)), make([]string, max(span-1, 0))...)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// captionOf returns the nearest heading before a table at each level of the page, outermost first, and the unit beside the nearest.
func captionOf(table *html.Node) (headings []string, unit string) {
	isHeading := func(n *html.Node) bool {
		return n.DataAtom == atom.H2 || n.DataAtom == atom.H3 || n.DataAtom == atom.Summary
	}
	for level := table; level != nil && level.DataAtom != atom.Main; level = level.Parent {
		before := level.PrevSibling
		for before != nil && !isHeading(before) && !hasClass(before, "caption") {
			before = before.PrevSibling
		}
		if before == nil {
			continue
		}
		if isHeading(before) {
			headings = slices.Insert(headings, 0, shownText(before))
			continue
		}
		for part := range before.ChildNodes() {
			if isHeading(part) {
				headings = slices.Insert(headings, 0, shownText(part))
			} else if part.DataAtom == atom.Span && unit == "" {
				unit = shownText(part)
			}
		}
	}
	return headings, unit
}

// shownText returns the text of an element, without that of its controls.
func shownText(n *html.Node) string {
	var text strings.Builder
	var gather func(*html.Node)
	gather = func(n *html.Node) {
		switch n.DataAtom {
		case atom.Select, atom.Textarea, atom.Button:
			return
		case atom.Br, atom.P, atom.Li, atom.Div:
			text.WriteByte(' ')
		}
		if n.Type == html.TextNode {
			text.WriteString(n.Data)
		}
		for child := range n.ChildNodes() {
			gather(child)
		}
	}
	gather(n)
	return strings.Join(strings.FieldsFunc(text.String(), func(c rune) bool { return c == ' ' || c == '\n' || c == '\t' }), " ")
}

func attribute(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func hasClass(n *html.Node, class string) bool {
	return slices.Contains(strings.Fields(attribute(n, "class")), class)
}
