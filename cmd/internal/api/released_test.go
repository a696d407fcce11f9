package api

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/danielgtaylor/huma/v2"

	"github.com/isewan/isewan/cmd/internal/released"
	"github.com/isewan/isewan/domain"
)

func TestReleasedRoutes(t *testing.T) {
	facts := routeFacts(description("test", domain.English))
	released.List("../released/testdata/routes.txt").Check(t, slices.Concat(facts, undescribedRouteFacts(emptySite(t))))
}

func TestReleasedSchemas(t *testing.T) {
	released.List("../released/testdata/schemas.txt").Check(t, alsoAsDoubles(schemaFacts(description("test", domain.English))))
}

// exactSinceRelease matches the members that the first release called doubles, and that are exact.
var exactSinceRelease = regexp.MustCompile(`^(` +
	`(books\.(Figures|Filing|ImportRun|Rate|Seismic|ShowFiling|ShowRun|WindFlood)Result|books\.ListedFiling) figures|` +
	`(models\.Run|results\.Prior) figures|(books\.ExplainResult|explain\.Node|figure\.Figure) value|` +
	`(books\.Move|diff\.Movement|filings\.Change) (after|before)|diff\.Movement change|diff\.Part amount|` +
	`filings\.Mismatch (derived|filed)|cession\.(Bond|Cover) (break_even_spread|price_of_risk|rate_on_line)): `)

// alsoAsDoubles allows for one correction. The first release described its exact numbers as doubles, though it
// never sent them so. The JSON is the same, and a program that reads one of them as a double still can.
func alsoAsDoubles(facts []string) []string {
	for _, fact := range facts {
		if rest, exact := strings.CutSuffix(fact, "number (decimal)"); exact && exactSinceRelease.MatchString(fact) {
			facts = append(facts, rest+"number (double)")
		}
	}
	return facts
}

// undescribedRouteFacts returns which of the routes outside the OpenAPI description the server has.
func undescribedRouteFacts(s *site) (facts []string) {
	for _, path := range []string{prefix + "/openapi.json", prefix + "/openapi.yaml", "/healthz", "/readyz", "/metrics"} {
		w := httptest.NewRecorder()
		s.ServeHTTP(w, httptest.NewRequest(http.MethodGet, s.URL+path, nil))
		if w.Code == http.StatusOK || w.Code == http.StatusUnauthorized {
			facts = append(facts, "GET "+path)
		}
	}
	return facts
}

func routeFacts(doc *huma.OpenAPI) (facts []string) {
	for _, item := range doc.Paths {
		for _, op := range []*huma.Operation{item.Get, item.Post, item.Put, item.Patch, item.Delete} {
			if op != nil {
				facts = append(facts, operationFacts(doc.Components.Schemas, op)...)
			}
		}
	}
	return facts
}

func operationFacts(schemas huma.Registry, op *huma.Operation) []string {
	route := op.Method + " " + op.Path
	facts := []string{route, route + " has the id " + op.OperationID}
	for _, p := range op.Parameters {
		facts = append(facts, inputFacts(schemas, route, p.In+" "+p.Name, p.Schema, p.Required)...)
	}
	if op.RequestBody != nil {
		for mediaType, body := range op.RequestBody.Content {
			for name, member := range body.Schema.Properties {
				required := slices.Contains(body.Schema.Required, name)
				facts = append(facts, inputFacts(schemas, route, mediaType+" "+name, member, required)...)
			}
		}
	}
	for status, response := range op.Responses {
		for mediaType, body := range response.Content {
			facts = append(facts, fmt.Sprintf("%s answers %s %s: %s", route, status, mediaType, typeOf(body.Schema)))
		}
		for name := range response.Headers {
			facts = append(facts, fmt.Sprintf("%s answers %s with the header %s", route, status, name))
		}
	}
	return facts
}

// inputFacts describes something that a caller gives to owner, and the members of it if it is an object.
func inputFacts(schemas huma.Registry, owner, name string, schema *huma.Schema, required bool) []string {
	subject := owner + " " + name
	facts := []string{subject + ": " + typeOf(schema)}
	if required {
		facts = append(facts, released.Demand(owner, name))
	} else {
		facts = append(facts, subject+" is optional")
	}
	if schema.Items != nil {
		schema = schema.Items
	}
	for _, value := range schema.Enum {
		facts = append(facts, fmt.Sprint(subject, " accepts ", value))
	}
	if schema.Ref == "" {
		return facts
	}
	facts = append(facts, subject)
	object := schemas.SchemaFromRef(schema.Ref)
	for name, member := range object.Properties {
		facts = append(facts, inputFacts(schemas, subject, name, member, slices.Contains(object.Required, name))...)
	}
	return facts
}

func schemaFacts(doc *huma.OpenAPI) (facts []string) {
	for name, schema := range doc.Components.Schemas.Map() {
		facts = append(facts, name)
		for member, of := range schema.Properties {
			facts = append(facts, name+" "+member+": "+typeOf(of))
		}
		for _, member := range schema.Required {
			facts = append(facts, name+" "+member+" is always there")
		}
	}
	return facts
}

func typeOf(schema *huma.Schema) string {
	text := schema.Type
	if schema.Nullable {
		text = "nullable " + text
	}
	values, isMap := schema.AdditionalProperties.(*huma.Schema)
	switch {
	case schema.Ref != "":
		return strings.TrimPrefix(schema.Ref, schemaPrefix)
	case schema.Type == "":
		return "any"
	case schema.Items != nil:
		return text + " of " + typeOf(schema.Items)
	case isMap:
		return text + " of " + typeOf(values)
	case schema.Format != "":
		return text + " (" + schema.Format + ")"
	}
	return text
}

func TestAChangedRouteOrSchemaIsNamed(t *testing.T) {
	const figures, cede = "GET /api/v1/figures", "POST /api/v1/studies/cession"
	type parts struct {
		doc                *huma.OpenAPI
		figures            *huma.Operation
		body, terms, place *huma.Schema
	}
	facts := func(doc *huma.OpenAPI) []string { return slices.Concat(routeFacts(doc), schemaFacts(doc)) }
	kept := facts(description("test", domain.English))
	text := &huma.Schema{Type: huma.TypeString}
	addParameter := func(p parts, required bool) {
		p.figures.Parameters = append(p.figures.Parameters, &huma.Param{Name: "new", In: "query", Required: required, Schema: text})
	}
	addRequired := func(object *huma.Schema) {
		object.Properties["new"] = text
		object.Required = append(object.Required, "new")
	}
	for _, c := range []struct {
		change func(parts)
		want   string
	}{
		{func(p parts) { addParameter(p, false) }, ""},
		{func(p parts) { addRequired(p.place) }, ""},
		{func(p parts) { p.body.Properties["new"] = text }, ""},
		{func(p parts) { p.figures.Method = http.MethodPut }, ": " + figures},
		{func(p parts) { p.figures.OperationID = "numbers" }, figures + " has the id figures"},
		{func(p parts) { p.figures.Parameters = nil }, figures + " query as_of: string (date)"},
		{func(p parts) { addParameter(p, true) }, figures + " requires query new"},
		{func(p parts) { p.figures.Responses["200"].Content[jsonType].Schema = text }, "answers 200 application/json: books.FiguresResult"},
		{func(p parts) { p.body.Properties["peril"].Enum = []any{"earthquake"} }, cede + " application/json peril accepts snow"},
		{func(p parts) { addRequired(p.body) }, cede + " requires application/json new"},
		{func(p parts) { addRequired(p.terms) }, cede + " application/json terms requires new"},
		{func(p parts) { delete(p.doc.Components.Schemas.Map(), "books.Output") }, ": books.Output"},
		{func(p parts) { delete(p.place.Properties, "file") }, "domain.Place file: string"},
		{func(p parts) { p.place.Properties["row"] = text }, "domain.Place row: integer (int64)"},
		{func(p parts) { p.doc.Components.Schemas.Map()["domain.Message"].Required = nil }, "domain.Message code is always there"},
	} {
		doc := description("test", domain.English)
		schemas := doc.Components.Schemas.Map()
		c.change(parts{
			doc: doc, figures: doc.Paths[prefix+"/figures"].Get, terms: schemas["cession.Terms"], place: schemas["domain.Place"],
			body: doc.Paths[prefix+"/studies/cession"].Post.RequestBody.Content[jsonType].Schema,
		})
		released.Expect(t, released.Breaks(kept, facts(doc)), c.want)
	}
}
