package web

import (
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/isewan/isewan/cmd/internal/wordingtest"
)

// inspectDates checks that an English page has one form of date. inspect calls it, so every test of a page does too.
func (g *page) inspectDates() {
	g.p.o.t.Helper()
	if root := elements(g.root, "html"); len(root) == 0 || attr(root[0], "lang") != "en" {
		return
	}
	for n := range g.root.Descendants() {
		if n.Type != html.TextNode || slices.Contains([]string{"textarea", "code", "pre"}, n.Parent.Data) {
			continue
		}
		if n.Parent.Data == "td" && strings.Contains(g.address, "/map") { // which quotes the user's file
			continue
		}
		if found := wordingtest.OtherDates(n.Data); len(found) > 0 {
			g.p.o.t.Errorf("%s shows the dates %q: %.300s", g.address, found, strings.TrimSpace(n.Data))
		}
	}
}
