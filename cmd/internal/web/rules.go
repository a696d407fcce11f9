package web

import (
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
)

func rulesPage(v *visit) error {
	at, err := v.at(v.today())
	if err != nil {
		return err
	}
	result, err := run(v, imports.Rules, imports.RulesRequest{AsOf: at.AsOf, KnownAt: at.KnownAt, All: v.flag("all")})
	if err != nil {
		return err
	}
	return v.show("rules", result)
}

func adoptRules(v *visit) error {
	result, err := run(v, imports.AdoptRules, imports.AdoptRulesRequest{})
	if err != nil {
		return err
	}
	return v.done("/rules", v.Say("rules.adopted", domain.Count("count", len(result.Newer))))
}
