package api

import (
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// memberCodes returns the codes that may describe a member or parameter, the most exact first.
// Its owner is a schema, such as "books.Move", or an operation, such as "op_log".
func memberCodes(owner, name string) []domain.Code {
	area, _, _ := strings.Cut(owner, ".")
	name = name[strings.LastIndex(name, ".")+1:] // in a form, options.unit is the member unit
	var codes []domain.Code
	for _, scope := range []string{owner + ".", area + ".", ""} {
		codes = append(codes, domain.Code("member."+scope+name))
	}
	return codes
}

// about returns what a member means, or "" if templates/wording/member.toml does not say.
func (d describer) about(owner, name string) string {
	for _, code := range memberCodes(owner, name) {
		if wording.Has(code) {
			return d.words.Say(code)
		}
	}
	return ""
}

// describeMembers gives each member of an object its description.
func (d describer) describeMembers(owner string, object *huma.Schema) {
	for name, shared := range object.Properties {
		member := *shared
		member.Description = d.about(owner, name)
		object.Properties[name] = &member
	}
}

func (rt *route) owner() string { return "op_" + rt.id }

// exactNumber describes a json.Number. It is written with all its digits, and a double would round an amount above 2^53.
type exactNumber string

// Schema implements huma.SchemaProvider. The extension is for oapi-codegen, which otherwise refuses the format.
func (exactNumber) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeNumber, Format: "decimal", Extensions: map[string]any{"x-go-type": "json.Number"}}
}
