package api

import (
	"io/fs"
	"maps"
	"slices"
	"testing"

	"github.com/danielgtaylor/huma/v2"
	"github.com/pelletier/go-toml/v2"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/templates"
)

func operations(doc *huma.OpenAPI) (all []*huma.Operation) {
	for _, item := range doc.Paths {
		all = append(all, item.Get, item.Post, item.Put, item.Patch, item.Delete)
	}
	return slices.DeleteFunc(all, func(op *huma.Operation) bool { return op == nil })
}

// eachField passes on every member of a schema or of a request's body, and every parameter.
func eachField(doc *huma.OpenAPI, visit func(owner, name, description string)) {
	visitMembers := func(owner string, object *huma.Schema) {
		for name, member := range object.Properties {
			visit(owner, name, member.Description)
		}
	}
	for name, schema := range doc.Components.Schemas.Map() {
		visitMembers(name, schema)
	}
	for _, op := range operations(doc) {
		for _, p := range op.Parameters {
			visit("op_"+op.OperationID, p.Name, p.Description)
		}
		if op.RequestBody != nil {
			for _, body := range op.RequestBody.Content {
				visitMembers("op_"+op.OperationID, body.Schema)
			}
		}
	}
}

func TestEveryFieldIsDescribed(t *testing.T) {
	var unused map[string]any
	must(0, toml.Unmarshal(must(fs.ReadFile(templates.Wording, "wording/member.toml")), &unused))
	eachField(description("test", domain.English), func(owner, name, description string) {
		if description == "" {
			t.Errorf("%s of %s needs an entry in templates/wording/member.toml", name, owner)
		}
		for _, code := range memberCodes(owner, name) {
			delete(unused, string(code[len("member."):]))
		}
	})
	if len(unused) > 0 {
		t.Errorf("templates/wording/member.toml describes what the API lacks: %q", slices.Sorted(maps.Keys(unused)))
	}
}

func TestAmountsAreNotDoublesAndHeadersAreDeclared(t *testing.T) {
	doc := description("test", domain.English)
	schemas := doc.Components.Schemas.Map()
	figures, _ := schemas["books.FiguresResult"].Properties["figures"].AdditionalProperties.(*huma.Schema)
	amounts := []*huma.Schema{figures, schemas["figure.Figure"].Properties["value"], schemas["diff.Part"].Properties["amount"]}
	for _, amount := range amounts {
		if got := typeOf(amount); got != "number (decimal)" {
			t.Errorf("an amount is a %s", got)
		}
	}
	for op, want := range map[*huma.Operation][]string{
		doc.Paths[prefix+"/rules"].Get:    {"Link", totalHeader},
		doc.Paths[prefix+"/log"].Get:      {"Link"},
		doc.Paths[prefix+"/filings"].Post: {replayedHeader},
		doc.Paths[prefix+"/figures"].Get:  nil,
	} {
		if got := slices.Sorted(maps.Keys(op.Responses["200"].Headers)); !slices.Equal(got, want) {
			t.Errorf("%s declares the headers %q, want %q", op.OperationID, got, want)
		}
	}
}
