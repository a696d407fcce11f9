// Package api offers the use cases as JSON over HTTP, and is also their client.
// One table of routes serves both sides, and the OpenAPI description.
package api

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"reflect"
	"strconv"
	"strings"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/domain"
)

// Our own headers.
const (
	// userHeader is the caller's name, percent-encoded. It is believed on the
	// socket. With a token, it must be that of the token's user.
	userHeader = "Isewan-User"
	// resultHeader is the result's JSON in base64, when the body is a file.
	resultHeader = "Isewan-Result"
	// progressHeader comes in interim responses on the socket: a task, done and total.
	progressHeader = "Isewan-Progress"
	// waitHeader comes in the same way: what the work waits for, as a message in percent-encoded JSON.
	waitHeader = "Isewan-Wait"
	// warningHeader says, in an interim response, what the work is about to do.
	warningHeader = "Isewan-Warning"
)

const (
	// maxWorking bounds the imports, runs and studies in hand, and so their memory.
	maxWorking = 8
	// maxSpooling bounds the backups, bundles and exports of the log in hand.
	// Each can take as much of the temporary folder as the books take.
	maxSpooling = 4
)

// semaphore lets so many requests do something at once.
type semaphore chan struct{}

// take waits for a turn, unless ctx ends first.
func (t semaphore) take(ctx context.Context) (release func(), err error) {
	select {
	case t <- struct{}{}:
		return func() { <-t }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

type service struct {
	*server.Server
	working, spooling semaphore
}

// Mount adds the API to a server.
func Mount(s *server.Server, version string) {
	api := service{s, make(semaphore, maxWorking), make(semaphore, maxSpooling)}
	known := http.NewServeMux()
	for _, rt := range routes() {
		handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if err := api.answer(w, r, rt); err != nil {
				api.fail(w, r, err)
			}
		})
		s.Handle(rt.pattern(), handler)
		known.Handle(rt.pattern(), handler)
	}
	for _, method := range methods {
		s.Handle(method+" /api/", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { api.fail(w, r, unrouted(w, r, known)) }))
	}
	api.describe(version)
}

var methods = []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

func unrouted(w http.ResponseWriter, r *http.Request, known *http.ServeMux) error {
	var allowed []string
	for _, method := range methods {
		if _, pattern := known.Handler(&http.Request{Method: method, URL: r.URL}); pattern != "" {
			allowed = append(allowed, method)
		}
	}
	if len(allowed) == 0 {
		return domain.Fail(domain.NotFound, "api.no_route", domain.Text("path", r.URL.Path))
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	return domain.Fail(domain.Usage, "api.bad_method", domain.Text("path", r.URL.Path), domain.Text("methods", strings.Join(allowed, ", ")))
}

// identify returns r with its caller. Cookies count for nothing here, so another site cannot borrow a session.
func (api service) identify(r *http.Request) (*http.Request, error) {
	lang := api.Language(r)
	name, _ := url.PathUnescape(r.Header.Get(userHeader)) // blank, if malformed
	switch {
	case r.Header.Get("Authorization") != "":
		user, err := api.Bearer(r)
		if err != nil {
			return r, err
		}
		return server.As(r, user, lang), user.Is(name)
	case server.Local(r):
		return server.Asserting(r, name, lang), nil
	}
	return r, nil
}

// answer serves a route. If it returns an error, it has written nothing.
func (api service) answer(w http.ResponseWriter, r *http.Request, rt *route) error {
	r, err := api.identify(r)
	if who, _ := access.Permitted(rt.request); err != nil && !who.Public {
		return err
	}
	if err := rt.check(r.Context()); err != nil {
		return err
	}
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil || rt.secret && len(query) > 0 { // proxies log queries
		return domain.Fail(domain.Usage, "api.bad_query")
	}
	view, err := rt.takeView(query)
	if err != nil {
		return err
	}
	var upload *server.Upload
	if server.IsUpload(r) {
		if who, _ := access.Permitted(rt.request); who.Public { // strangers may not fill the disk
			return domain.Fail(domain.Usage, "api.bad_media_type")
		}
		upload, err = server.Receive(r)
		if err != nil {
			return err
		}
		defer upload.Close()
	}
	req, err := rt.bind(r, query, upload)
	if err != nil {
		return err
	}
	if _, streams := rt.out(); streams {
		return api.stream(w, r, rt, req)
	}
	if key := r.Header.Get(keyHeader); key != "" && rt.repeatable() {
		return api.runIdempotent(w, r, rt, req, key)
	}
	result, err := api.run(w, r, rt, req)
	if err != nil {
		return err
	}
	return view.write(w, r, rt, result)
}

func (api service) run(w http.ResponseWriter, r *http.Request, rt *route, req reflect.Value) (reflect.Value, error) {
	ctx := r.Context()
	if rt.method == http.MethodPost && !rt.secret {
		release, err := api.working.take(ctx)
		if err != nil {
			return reflect.Value{}, err
		}
		defer release()
	}
	if server.Local(r) && r.Header.Get(progressHeader) != "" {
		var stop func()
		ctx, stop = relayProgress(ctx, w)
		defer stop()
	}
	return rt.run(ctx, api.Books, req)
}

// encode writes JSON as the command line does.
func encode(value any) ([]byte, error) {
	var body bytes.Buffer
	out := json.NewEncoder(&body)
	out.SetEscapeHTML(false)
	out.SetIndent("", "  ")
	err := out.Encode(value)
	return body.Bytes(), err
}

func send(w http.ResponseWriter, status int, mediaType string, body []byte) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	_, _ = w.Write(body) // the client has gone
}
