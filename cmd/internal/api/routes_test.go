package api

import (
	"encoding"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// useCaseForm matches the declaration of a use case of the gate or of the books, and gives its request.
var useCaseForm = regexp.MustCompile(`(?m)^func (?:\((?:g )?Gate\) [A-Z]\w*\(\w+ context\.Context|` +
	`[A-Z]\w*\(\w+ context\.Context, \w+ \*(?:books\.)?Books), \w+ (\w+Request)\)`)

func TestEveryUseCaseHasARouteAndRoles(t *testing.T) {
	found := 0
	for _, pattern := range []string{"../access/*.go", "../books/*.go", "../books/*/*.go"} {
		for _, path := range must(filepath.Glob(pattern)) {
			for _, match := range useCaseForm.FindAllStringSubmatch(string(must(os.ReadFile(path))), -1) {
				found++
				if !slices.ContainsFunc(routes(), func(rt *route) bool { return rt.request.Name() == match[1] }) {
					t.Errorf("%s has no line in routes.go", match[1])
				}
			}
		}
	}
	if found != len(routes()) {
		t.Errorf("%d use cases, and %d routes", found, len(routes()))
	}
	for _, rt := range routes() {
		if _, ok := access.Permitted(rt.request); !ok {
			t.Errorf("%s has no line in access/permissions.go", rt.request.Name())
		}
		if !wording.Has(domain.Code("api.op_" + rt.id)) {
			t.Errorf("%s has no summary in wording/api.toml", rt.id)
		}
		if f, ok := members(rt.result).find(rt.list); rt.list != "" && (!ok || !f.isList()) {
			t.Errorf("%s has no list %s", rt.id, rt.list)
		}
	}
}

// documented returns who may use each route, from the table in the manual.
func documented() map[string]string {
	who := map[string]string{}
	row := regexp.MustCompile("(?m)^\\| `([A-Z]+) (/[^`]*)` \\| ([^|]+) \\|")
	for _, cells := range row.FindAllStringSubmatch(string(must(os.ReadFile("../../../docs/api.md"))), -1) {
		who[cells[1]+" "+cells[2]] = cells[3]
	}
	return who
}

// Each request has a field that no route takes, so that one which is let in stops before it runs.
func TestEveryRouteAgainstEveryRole(t *testing.T) {
	s, manual := newSite(t), documented()
	s.tokens["revoked"] = must(access.To(s.Books).IssueToken(access.As(t.Context(), access.User{Name: "admin"}, ""), "", 0)).Secret
	ofAdmin := must(Call(t.Context(), s.client(access.Admin), access.Use(access.Gate.Tokens), access.TokensRequest{})).Tokens
	s.expect(s.ask(access.Admin, "DELETE /tokens/"+ofAdmin[len(ofAdmin)-1].ID, ""), "200")
	if len(manual) != len(routes()) {
		t.Errorf("docs/api.md has %d routes, and the API %d", len(manual), len(routes()))
	}
	for _, rt := range routes() {
		name := strings.Replace(rt.pattern(), prefix, "", 1)
		who, ok := manual[name]
		if !ok {
			t.Errorf("docs/api.md lacks %s", name)
		}
		for _, role := range append(access.Roles(), "", "revoked") {
			want := http.StatusForbidden
			switch signedIn := slices.Contains(access.Roles(), role); {
			case who == "no token", signedIn && (who == "any token" || who == "any" && role != access.Monitor ||
				slices.Contains(strings.Split(who, ", "), string(role))):
				want = http.StatusBadRequest
			case !signedIn:
				want = http.StatusUnauthorized
			}
			got := s.ask(role, regexp.MustCompile(`{\w+}`).ReplaceAllString(name, "1"), `{"no_such_field": 1}`, userHeader, string(role))
			if got.Code != want {
				t.Errorf("%s as %q: got %s, want %d", name, role, got.outcome(), want)
			}
		}
	}
}

const awkward = `..　a/b?c=%2F&d#"{e}"` + "\n"

// fill gives v a value that is not zero.
func fill(t *testing.T, v reflect.Value) {
	v = filled(v)
	if text, ok := v.Addr().Interface().(encoding.TextUnmarshaler); ok {
		samples := []string{"2025-03-31", "0.125", "fire", "snow", "aichi", "flood", "total", "negative", strings.Repeat("ab", 32)}
		for _, sample := range samples {
			if text.UnmarshalText([]byte(sample)) == nil {
				return
			}
		}
		t.Fatalf("no sample of %s", v.Type())
	}
	switch {
	case v.Type() == fileType:
		v.Set(reflect.ValueOf(table.File{Name: awkward, Size: 4, Content: strings.NewReader("text")}))
	case v.Kind() == reflect.Struct:
		for _, f := range members(v.Type()) {
			fill(t, f.place(v))
		}
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fill(t, v.Index(0))
		fill(t, v.Index(1))
	case v.Kind() == reflect.Map:
		key, value := reflect.New(v.Type().Key()), reflect.New(v.Type().Elem())
		fill(t, key)
		fill(t, value)
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(key.Elem(), value.Elem())
	case v.Kind() == reflect.String:
		v.SetString(awkward)
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(1<<53 + 1)
	case v.CanUint():
		v.SetUint(1<<63 + 1)
	default:
		v.SetFloat(0.1 + 1e-16)
	}
}

// readFiles replaces each file's content with what it holds, so that requests can be compared.
func readFiles(rt *route, req reflect.Value) reflect.Value {
	for _, f := range rt.fields.files() {
		for _, file := range f.files(req) {
			file.Content = strings.NewReader(string(must(io.ReadAll(file.Content))))
		}
	}
	return req
}

func TestEveryFieldOfEveryRequestArrives(t *testing.T) {
	for _, rt := range routes() {
		sent, want := reflect.New(rt.request), reflect.New(rt.request)
		fill(t, sent)
		fill(t, want)
		for f := range rt.request.Fields() {
			if f.Type != writerType && f.Type.Size() > 0 && want.Elem().FieldByIndex(f.Index).IsZero() {
				t.Errorf("%s: %s is left out of the JSON", rt.id, f.Name)
			}
		}
		arrived := "nothing"
		mux := http.NewServeMux()
		mux.HandleFunc(rt.pattern(), func(_ http.ResponseWriter, r *http.Request) {
			var upload *server.Upload
			if server.IsUpload(r) {
				upload = must(server.Receive(r))
				defer upload.Close()
			}
			got, err := rt.bind(r, r.URL.Query(), upload)
			arrived = fmt.Sprint(got.Elem(), err)
			if err == nil && reflect.DeepEqual(readFiles(rt, got).Interface(), want.Interface()) {
				arrived = "whole"
			}
		})
		mux.ServeHTTP(httptest.NewRecorder(), must(must(At("http://localhost")).request(t.Context(), rt, sent)))
		if arrived != "whole" {
			t.Errorf("%s: sent %v, and there arrived %s", rt.id, want.Elem(), arrived)
		}
	}
}

func TestTheLogShowsChangesToUsersOnlyToThoseWhoMayTakeABundle(t *testing.T) {
	s := newSite(t)
	s.expect(s.ask(access.Admin, "POST /users", `{"name": "new", "roles": ["auditor"], "sign_on": "kakari@example.jp"}`), "200")
	for _, request := range []string{"GET /log", "GET /log?type=access", "GET /log/export"} {
		for _, role := range []access.Role{access.Preparer, access.Approver, access.Auditor, access.Admin} {
			body := s.expect(s.ask(role, request, ""), "200").Body.String()
			shown := strings.Contains(body, "kakari@example.jp") || strings.Contains(body, "approver")
			if shown == (role == access.Preparer) || !strings.Contains(body, "access.changed/1") {
				t.Errorf("%s as %s: users are shown: %t", request, role, shown)
			}
		}
	}
}
