package web

import (
	"slices"

	"github.com/isewan/isewan/domain"
)

// menuEntry is a link of the navigation. It is offered to those who may open its page.
type menuEntry struct {
	path  string
	label domain.Code
	// dated pages keep the base date and the point in the log that the user is looking at.
	dated bool
	// also lists other paths whose pages belong to the entry.
	also []string
}

type menuGroup struct {
	label   domain.Code
	entries []menuEntry
}

func menu() []menuGroup {
	return []menuGroup{
		{"pages.menu_results", []menuEntry{
			{path: "/", label: "pages.dashboard", dated: true},
			{path: "/figures", label: "pages.figures", dated: true, also: []string{"/explain"}},
			{path: "/close", label: "checklist.page", dated: true},
			{path: "/filings", label: "pages.filings", dated: true},
			{path: "/diff", label: "pages.diff"},
		}},
		{"pages.menu_inputs", []menuEntry{
			{path: "/imports", label: "pages.imports", dated: true},
			{path: "/mappings", label: "mapping.list", dated: true},
			{path: "/financials", label: "pages.financials", dated: true},
			{path: "/rules", label: "pages.rules", dated: true},
		}},
		{"registers.menu", []menuEntry{
			{path: "/registers/policies", label: "registers.policies", dated: true},
			{path: "/registers/claims", label: "registers.claims", dated: true},
			{path: "/registers/disasters", label: "registers.disasters", dated: true,
				also: []string{"/enter/disasters", "/enter/estimates", "/enter/market-claims"}},
			{path: "/registers/treaties", label: "registers.treaties", dated: true,
				also: []string{"/enter/treaties", "/enter/reinsurers", "/enter/retrocession"}},
		}},
		{"pages.menu_analysis", []menuEntry{
			{path: "/models", label: "pages.models", dated: true},
			{path: "/reinsurance", label: "pages.reinsurance", dated: true},
			{path: "/whatif", label: "pages.whatif"},
			{path: "/cession", label: "studies.cession"},
			{path: "/rates", label: "studies.rates"},
		}},
		{"pages.menu_audit", []menuEntry{
			{path: "/log", label: "pages.log"},
			{path: "/comments", label: "comment.title"},
			{path: "/sources", label: "sources.title"},
			{path: "/verify", label: "pages.verify"},
			{path: "/users", label: "pages.users"},
			{path: "/backup", label: "pages.backup"},
		}},
	}
}

// pattern is that of the entry's route.
func (e menuEntry) pattern() string {
	if e.path == "/" {
		return "GET /{$}"
	}
	return "GET " + e.path
}

type menuLink struct {
	Address, Label string
	Current        bool
}

type menuLinks struct {
	Label string
	Links []menuLink
}

// Menu returns the navigation for this user. The current entry is the one with the longest path that this page is under.
func (r *request) Menu() ([]menuLinks, error) {
	var groups []menuLinks
	current := r.currentEntry()
	for _, group := range menu() {
		offered := menuLinks{Label: r.Say(group.label)}
		for _, entry := range group.entries {
			may, err := r.Can(entry.pattern())
			if err != nil {
				return nil, err
			}
			address := entry.path
			if entry.dated {
				address = r.At(entry.path)
			}
			if may {
				offered.Links = append(offered.Links, menuLink{address, r.Say(entry.label), entry.path == current})
			}
		}
		groups = append(groups, offered)
	}
	return slices.DeleteFunc(groups, func(g menuLinks) bool { return len(g.Links) == 0 }), nil
}

func (r *request) currentEntry() (path string) {
	for _, group := range menu() {
		for _, entry := range group.entries {
			if (r.Under(entry.path) || r.Under(entry.also...)) && len(entry.path) > len(path) {
				path = entry.path
			}
		}
	}
	return path
}
