package web

import (
	"slices"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/registers"
	"github.com/isewan/isewan/cmd/internal/listing"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/layout"
)

// registerView is a page of a register. Found is nil if the search is at fault.
type registerView struct {
	Register registers.Register
	Found    *registers.SearchResult
	Count    domain.Message
	Table    *layout.Table
	// Links has, for each row, the addresses of some of its cells, by column.
	Links []map[int]string
	// Forms are the kinds that can be entered from this page.
	Forms []event.Kind
}

// Link returns the address behind a cell, or a blank.
func (v registerView) Link(row, column int) string {
	if row < len(v.Links) {
		return v.Links[row][column]
	}
	return ""
}

func registerAddress(register registers.Register) string { return "/registers/" + string(register) }

// registerOf returns the register on whose page a kind's form is offered, if there is one.
func registerOf(kind event.Kind) registers.Register {
	return map[event.Kind]registers.Register{
		event.Disasters: registers.Disasters, event.Estimates: registers.Disasters, event.MarketEstimates: registers.Disasters,
		event.Treaties: registers.Treaties, event.Reinsurers: registers.Treaties, event.Retrocessions: registers.Treaties,
	}[kind]
}

func registerRoute(register registers.Register, allow permission) route {
	view := registerView{Register: register}
	view.Forms = slices.DeleteFunc(event.Kinds(), func(kind event.Kind) bool { return registerOf(kind) != register })
	return route{
		pattern: "GET " + registerAddress(register), allow: allow,
		serve: func(r *request) error { return registerPage(r, view) },
		again: func(r *request) error { return r.show("register", view) },
	}
}

func registerPage(r *request, view registerView) error {
	req := registers.SearchRequest{
		Register: view.Register, Text: r.Text("text"), Policy: r.Text("policy"), Disaster: r.Text("disaster"),
		Line: chosen(r.form, "line", domain.Lines()...), Prefecture: chosen(r.form, "prefecture", domain.Prefectures()...),
		Current: r.flag("current"), Largest: r.flag("largest"), Page: int(r.count("page")), PageSize: int(r.count("page_size")),
	}
	at, err := r.at(r.baseDate())
	if err != nil {
		return err
	}
	req.AsOf, req.KnownAt = at.AsOf, at.KnownAt
	found, err := run(r, registers.Search, req)
	if err != nil {
		return err
	}
	view.Found, view.Links = &found, r.registerLinks(found)
	view.Count, view.Table = listing.Count(found), listing.Table(r.Lang, found)
	return r.show("register", view)
}

// registerLinks leads from each id to its rows in the log, and on to the other registers.
func (r *request) registerLinks(found registers.SearchResult) (links []map[int]string) {
	claims := registerAddress(registers.Claims)
	for _, p := range found.Policies {
		links = append(links, map[int]string{0: link("/log", "policy", p.Policy), 8: eventAddress(p.Seq)})
	}
	for _, c := range found.Claims {
		links = append(links, map[int]string{
			0: link("/log", "claim", c.Claim),
			1: r.At(registerAddress(registers.Policies), "text", c.Policy),
			3: r.At(registerAddress(registers.Disasters), "text", c.Disaster),
		})
	}
	for _, d := range found.Disasters {
		links = append(links, map[int]string{
			0: eventAddress(d.Seq),
			5: r.At(claims, "disaster", d.Disaster, "largest", "on"),
			7: r.At(claims, "disaster", d.Disaster, "largest", "on", "current", "on"),
		})
	}
	for _, t := range found.Treaties {
		links = append(links, map[int]string{0: eventAddress(t.Seq)})
	}
	return links
}

func eventAddress(seq domain.Seq) string { return "/log/" + string(books.AtSeq(seq)) }
