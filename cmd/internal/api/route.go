package api

import (
	"context"
	"net/http"
	"reflect"
	"strings"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
)

// prefix begins the path of every route.
const prefix = "/api/v1"

// route is one use case as HTTP. The server, the client and the OpenAPI description all read it.
type route struct {
	// id names the operation, and its summary in the wording.
	id string
	// path has a {name} for each field of the request that it carries.
	method, path    string
	request, result reflect.Type
	fields          fields
	check           func(context.Context) error
	// run takes a pointer to a request, and returns a pointer to a result.
	run func(context.Context, *books.Books, reflect.Value) (reflect.Value, error)

	// list names the field of the result that is paged.
	list string
	// next names the field of the result that, given as the field cursor, asks for the next page.
	next, cursor string
	// secret marks a route whose request or result must not be kept.
	secret bool
}

// on routes a method and path, as "GET /figures", to a use case.
func on[Request, Result any](pattern, id string, useCase books.UseCase[Request, Result]) *route {
	method, path, _ := strings.Cut(pattern, " ")
	request := reflect.TypeFor[Request]()
	return &route{
		id: id, method: method, path: prefix + path, request: request, result: reflect.TypeFor[Result](),
		fields: fieldsOf(request), check: access.Check[Request],
		run: func(ctx context.Context, b *books.Books, req reflect.Value) (reflect.Value, error) {
			result, err := access.Run(ctx, b, useCase, *req.Interface().(*Request))
			return reflect.ValueOf(&result), err
		},
	}
}

func (rt *route) paged(list string) *route {
	rt.list = list
	return rt
}

func (rt *route) continued(next, cursor string) *route {
	rt.next, rt.cursor = next, cursor
	return rt
}

func (rt *route) withSecrets() *route {
	rt.secret = true
	return rt
}

func (rt *route) pattern() string { return rt.method + " " + rt.path }

func (rt *route) inPath(f field) bool { return strings.Contains(rt.path, "{"+f.name+"}") }

// hasBody is false if the request goes in the query.
func (rt *route) hasBody() bool { return rt.method != http.MethodGet && rt.method != http.MethodDelete }

// out returns the field of the request to which the use case writes a file, if there is one.
func (rt *route) out() (reflect.StructField, bool) {
	out, ok := rt.request.FieldByName("Out")
	return out, ok && out.Type == writerType
}

// repeatable reports whether the route honours an idempotency key.
func (rt *route) repeatable() bool {
	_, streams := rt.out()
	return rt.method != http.MethodGet && !rt.secret && !streams
}

// downloads reports whether the route can answer with one of its result's files.
func (rt *route) downloads() bool {
	return rt.method == http.MethodGet && len(outputFields(rt.result)) > 0
}
