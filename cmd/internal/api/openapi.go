package api

import (
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"strings"
	"sync"

	"github.com/danielgtaylor/huma/v2"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/reports/wording"
)

// describe serves the OpenAPI description, in the caller's language. It needs no sign-in.
func (api service) describe(version string) {
	for _, form := range []struct {
		file, mediaType string
		encode          func(*huma.OpenAPI) ([]byte, error)
	}{
		{"/openapi.json", jsonType, func(o *huma.OpenAPI) ([]byte, error) { return json.Marshal(o) }},
		{"/openapi.yaml", "application/yaml", (*huma.OpenAPI).YAML},
	} {
		in := map[domain.Lang]func() ([]byte, error){}
		for _, lang := range []domain.Lang{domain.English, domain.Japanese} {
			in[lang] = sync.OnceValues(func() ([]byte, error) { return form.encode(description(version, lang)) })
		}
		api.Handle("GET "+prefix+form.file, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if body, err := in[api.Language(r)](); err != nil {
				api.fail(w, r, err)
			} else {
				send(w, http.StatusOK, form.mediaType, body)
			}
		}))
	}
}

const (
	schemaPrefix = "#/components/schemas/"
	tokenScheme  = "token"
)

type describer struct {
	schemas huma.Registry
	words   wording.Words
}

func description(version string, lang domain.Lang) *huma.OpenAPI {
	d := describer{newSchemas(), wording.In(lang)}
	d.schemas.RegisterTypeAlias(reflect.TypeFor[json.Number](), reflect.TypeFor[exactNumber]())
	doc := &huma.OpenAPI{
		OpenAPI: "3.1.0",
		Info:    &huma.Info{Title: "Isewan", Version: version, Description: d.words.Say("api.about")},
		Components: &huma.Components{
			Schemas: d.schemas, SecuritySchemes: map[string]*huma.SecurityScheme{tokenScheme: {Type: "http", Scheme: "bearer"}},
		},
	}
	for _, rt := range routes() {
		doc.AddOperation(d.operation(rt))
	}
	for name, schema := range d.schemas.Map() {
		d.correct(schema, d.schemas.TypeFromRef(schemaPrefix+name))
		d.describeMembers(name, schema)
	}
	return doc
}

// correct mends where huma's reading of a struct is not encoding/json's.
func (d describer) correct(schema *huma.Schema, t reflect.Type) {
	schema.AdditionalProperties = nil // a later version may add members
	for _, f := range members(t) {
		switch property := schema.Properties[f.name]; {
		case property == nil:
		case f.quoted:
			schema.Properties[f.name] = &huma.Schema{Type: huma.TypeString, Pattern: `^-?[0-9]+$`}
		case indirect(f.of).Implements(reflect.TypeFor[json.Marshaler]()) && property.Type == huma.TypeInteger:
			schema.Properties[f.name] = &huma.Schema{Type: huma.TypeNumber}
		case f.of.Kind() == reflect.Map && !f.optional:
			property.Nullable = true
		case f.of.Kind() == reflect.Slice && f.of.Elem().Kind() == reflect.Uint8 && f.of.Elem().Name() != "uint8":
			// A list of lines, parts or prefectures is not bytes.
			schema.Properties[f.name] = &huma.Schema{Type: huma.TypeArray, Items: &huma.Schema{Type: huma.TypeString}}
		case indirect(f.of) == reflect.TypeFor[domain.Date]():
			property.Format = "date"
		}
	}
}

func (d describer) schema(t reflect.Type) *huma.Schema { return d.schemas.Schema(t, true, "") }

var binarySchema = &huma.Schema{Type: huma.TypeString, Format: "binary"}

func (d describer) fieldSchema(f field) *huma.Schema {
	switch {
	case f.isFile() && f.isList():
		return &huma.Schema{Type: huma.TypeArray, Items: binarySchema}
	case f.isFile():
		return binarySchema
	case f.of == reflect.TypeFor[domain.Date]():
		return &huma.Schema{Type: huma.TypeString, Format: "date"}
	case f.of == reflect.TypeFor[domain.Peril]():
		return oneOf(domain.Perils())
	case f.of == reflect.TypeFor[domain.Line]():
		return oneOf(domain.Lines())
	case f.of == reflect.TypeFor[event.Kind]():
		return oneOf(event.Kinds())
	case f.of == reflect.TypeFor[imports.TemplateKind]():
		return oneOf(imports.TemplateKinds())
	case f.of == reflect.TypeFor[[]access.Role]():
		return &huma.Schema{Type: huma.TypeArray, Items: oneOf(access.Roles())}
	}
	return d.schema(f.of)
}

func oneOf[T any](values []T) *huma.Schema {
	schema := &huma.Schema{Type: huma.TypeString}
	for _, value := range values {
		schema.Enum = append(schema.Enum, fmt.Sprint(value))
	}
	return schema
}

func (d describer) operation(rt *route) *huma.Operation {
	tag, _, _ := strings.Cut(strings.TrimPrefix(rt.path, prefix+"/"), "/")
	op := &huma.Operation{
		OperationID: rt.id, Method: rt.method, Path: rt.path, Tags: []string{tag},
		Summary: d.words.Say(domain.Code("api.op_" + rt.id)), Parameters: d.parameters(rt), RequestBody: d.body(rt),
		Responses: map[string]*huma.Response{
			"200": d.success(rt),
			"default": {Description: d.words.Say("api.about_problem"), Content: map[string]*huma.MediaType{
				problemType: {Schema: d.schema(reflect.TypeFor[problem]())},
			}},
		},
	}
	who, _ := access.Permitted(rt.request)
	switch {
	case who.Public:
		op.Description = d.words.Say("api.about_public")
	case len(who.Roles) == 0:
		op.Description = d.words.Say("access.local_only")
	default:
		op.Description = d.words.Say("api.about_roles", domain.Text("roles", access.Join(who.Roles)))
		op.Security = []map[string][]string{{tokenScheme: {}}}
	}
	return op
}

func (d describer) parameters(rt *route) (all []*huma.Param) {
	for _, f := range rt.fields {
		p := &huma.Param{Name: f.name, In: "query", Required: !f.optional, Description: d.about(rt.owner(), f.name)}
		if rt.inPath(f) {
			p.In, p.Required = "path", true
		} else if rt.hasBody() {
			continue
		}
		p.Schema = d.fieldSchema(f)
		all = append(all, p)
	}
	add := func(wanted bool, name, in string, of reflect.Type, about domain.Code) {
		if wanted {
			all = append(all, &huma.Param{Name: name, In: in, Schema: d.schema(of), Description: d.words.Say(about)})
		}
	}
	add(rt.list != "", limitParameter, "query", reflect.TypeFor[uint32](), "api.about_limit")
	add(rt.list != "", offsetParameter, "query", reflect.TypeFor[uint32](), "api.about_offset")
	add(rt.downloads(), downloadParameter, "query", reflect.TypeFor[string](), "api.about_download")
	add(rt.repeatable(), keyHeader, "header", reflect.TypeFor[string](), "api.about_key")
	return all
}

// body describes a form if the request has files, and otherwise a JSON object.
func (d describer) body(rt *route) *huma.RequestBody {
	mediaType, carried := jsonType, members(rt.request)
	if len(rt.fields.files()) > 0 {
		mediaType, carried = "multipart/form-data", rt.fields
	}
	object := &huma.Schema{Type: huma.TypeObject, Properties: map[string]*huma.Schema{}, AdditionalProperties: false}
	for _, f := range carried {
		if rt.inPath(f) {
			continue
		}
		object.Properties[f.name] = d.fieldSchema(f)
		if f.quoted {
			object.Properties[f.name] = &huma.Schema{Type: huma.TypeString}
		} else if !f.optional {
			object.Required = append(object.Required, f.name)
		}
	}
	if !rt.hasBody() || len(object.Properties) == 0 {
		return nil
	}
	d.describeMembers(rt.owner(), object)
	return &huma.RequestBody{Required: len(object.Required) > 0, Content: map[string]*huma.MediaType{mediaType: {Schema: object}}}
}

func (d describer) success(rt *route) *huma.Response {
	response := &huma.Response{Description: d.words.Say("api.about_done"), Content: map[string]*huma.MediaType{}}
	_, streams := rt.out()
	if streams || rt.downloads() {
		response.Content[binaryType] = &huma.MediaType{Schema: binarySchema}
	}
	if !streams {
		response.Content[jsonType] = &huma.MediaType{Schema: d.schema(rt.result)}
	}
	response.Headers = map[string]*huma.Header{}
	add := func(sent bool, name, ofType string, about domain.Code) {
		if sent {
			response.Headers[name] = &huma.Header{Description: d.words.Say(about), Schema: &huma.Schema{Type: ofType}}
		}
	}
	add(streams, resultHeader, huma.TypeString, "api.about_result")
	add(rt.list != "", totalHeader, huma.TypeInteger, "api.about_total")
	add(rt.list != "" || rt.next != "", "Link", huma.TypeString, "api.about_link")
	add(rt.repeatable(), replayedHeader, huma.TypeBoolean, "api.about_replayed")
	return response
}
