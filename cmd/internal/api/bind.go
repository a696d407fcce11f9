package api

import (
	"io"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// requestPart is the part of an upload that may hold the whole request as JSON.
const requestPart = "request"

// bind makes a request from the body, then the query, then the path. upload is nil unless the body was one.
func (rt *route) bind(r *http.Request, query url.Values, upload *server.Upload) (reflect.Value, error) {
	req := reflect.New(rt.request)
	body, form, err := readBody(r, upload)
	if err != nil {
		return req, err
	}
	if len(body) > 0 {
		if err := decodeStrictly(body, req.Interface()); err != nil {
			return req, domain.Fail(domain.Usage, "api.bad_json").Because(err)
		}
	}
	for name, texts := range query {
		form[name] = append(form[name], texts...)
	}
	for _, f := range rt.fields {
		if rt.inPath(f) {
			form[f.name] = append(form[f.name], r.PathValue(f.name))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		if err := rt.set(req, name, form[name]); err != nil {
			return req, err
		}
	}
	return req, rt.attach(req, upload)
}

// readBody returns the JSON and the form's fields that a body holds.
func readBody(r *http.Request, upload *server.Upload) (body []byte, form url.Values, err error) {
	if upload != nil {
		form = maps.Clone(upload.Fields)
		delete(form, requestPart)
		return []byte(strings.Join(upload.Fields[requestPart], "\n")), form, nil
	}
	body, err = io.ReadAll(r.Body)
	if err != nil {
		return nil, nil, domain.Fail(domain.Usage, "api.bad_json").Because(err)
	}
	mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	switch {
	// curl labels whatever it is given as a form, JSON included.
	case len(body) == 0, mediaType == "application/json", body[0] == '{':
		return body, url.Values{}, nil
	case mediaType == "application/x-www-form-urlencoded":
		form, err = url.ParseQuery(string(body))
		if err == nil {
			return nil, form, nil
		}
	}
	return nil, nil, domain.Fail(domain.Usage, "api.bad_media_type")
}

func (rt *route) unknown(name string) error {
	return domain.Fail(domain.Usage, "api.unknown_field", domain.Text("name", name),
		domain.Text("names", strings.Join(rt.fields.names(), ", ")))
}

func badValue(name, text string, cause error) error {
	fault := domain.Fail(domain.Usage, "api.bad_value", domain.Text("name", name), domain.Text("value", text))
	if domain.KindOf(cause) != "" {
		return fault.Because(cause)
	}
	return fault
}

// set gives a field, or one key of a map as "shares.fire", its value.
func (rt *route) set(req reflect.Value, name string, texts []string) error {
	f, ok := rt.fields.find(name)
	if len(texts) > 1 && (!ok || !f.isList()) {
		return domain.Fail(domain.Usage, "api.given_twice", domain.Text("name", name))
	}
	switch {
	case !ok:
		return rt.setKey(req, name, texts[0])
	case f.isFile():
		return domain.Fail(domain.Usage, "api.file_needed", domain.Text("name", name))
	}
	value := reflect.New(f.of).Elem()
	for i, text := range texts {
		into := value
		if f.isList() {
			value.Set(reflect.Append(value, reflect.Zero(f.of.Elem())))
			into = value.Index(i)
		}
		if err := parse(into, text); err != nil {
			return badValue(name, text, err)
		}
	}
	if held, ok := f.get(req); ok && !reflect.DeepEqual(held.Interface(), value.Interface()) {
		return domain.Fail(domain.Usage, "api.given_twice", domain.Text("name", name))
	}
	f.place(req).Set(value)
	return nil
}

func (rt *route) setKey(req reflect.Value, name, text string) error {
	for _, f := range rt.fields {
		written, ok := strings.CutPrefix(name, f.name+".")
		if !ok || f.of.Kind() != reflect.Map {
			continue
		}
		key, value := reflect.New(f.of.Key()).Elem(), reflect.New(f.of.Elem()).Elem()
		if err := parse(key, written); err != nil {
			return badValue(f.name, written, err)
		}
		if err := parse(value, text); err != nil {
			return badValue(name, text, err)
		}
		entries := f.place(req)
		if entries.IsNil() {
			entries.Set(reflect.MakeMap(f.of))
		}
		entries.SetMapIndex(key, value)
		return nil
	}
	return rt.unknown(name)
}

// attach gives a request its files. A name in the request's JSON wins over that
// of the part, whose header cannot carry every name.
func (rt *route) attach(req reflect.Value, upload *server.Upload) error {
	var sent map[string][]table.File
	if upload != nil {
		sent = upload.Files
	}
	for name := range sent {
		if f, ok := rt.fields.find(name); !ok || !f.isFile() {
			return domain.Fail(domain.Usage, "api.unknown_file", domain.Text("name", name),
				domain.Text("names", strings.Join(rt.fields.files().names(), ", ")))
		}
	}
	for _, f := range rt.fields.files() {
		files, named := slices.Clone(sent[f.name]), f.files(req)
		if len(files) < len(named) || len(files) == 0 && !f.optional {
			return domain.Fail(domain.Usage, "api.file_needed", domain.Text("name", f.name))
		}
		for i, file := range named {
			files[i].Name = file.Name
		}
		switch {
		case len(files) == 0:
		case f.isList():
			f.place(req).Set(reflect.ValueOf(files))
		case len(files) > 1:
			return domain.Fail(domain.Usage, "api.given_twice", domain.Text("name", f.name))
		default:
			filled(f.place(req)).Set(reflect.ValueOf(files[0]))
		}
	}
	return nil
}
