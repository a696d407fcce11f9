package web

import (
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
)

func rulesPage(r *request) error {
	at, err := r.at(r.today())
	if err != nil {
		return err
	}
	result, err := run(r, imports.Rules, imports.RulesRequest{AsOf: at.AsOf, KnownAt: at.KnownAt, All: r.flag("all")})
	if err != nil {
		return err
	}
	return r.show("rules", result)
}

func adoptRules(r *request) error {
	result, err := run(r, imports.AdoptRules, imports.AdoptRulesRequest{})
	if err != nil {
		return err
	}
	return r.done("/rules", r.Say("rules.adopted", domain.Count("count", len(result.Newer))), r.messages(result.Warnings)...)
}
