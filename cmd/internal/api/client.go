package api

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime/multipart"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/netip"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/domain"
)

const (
	connectTimeout = 15 * time.Second
	// continueTimeout is how long an upload waits to hear that it would be refused.
	continueTimeout = 5 * time.Second
)

// Client calls use cases on a server, in the language of the context's caller.
type Client struct {
	// Token authenticates the caller.
	Token string
	// User is the name to assert on the socket. With a Token, it must be blank or the token's user.
	User string

	base      *url.URL
	local     bool
	transport *http.Transport
}

// At returns a client of the server at an address such as https://isewan.example.jp.
func At(address string) (*Client, error) {
	base, err := server.ParseURL(address)
	if err != nil {
		return nil, err
	}
	return &Client{base: base, transport: &http.Transport{
		Proxy: http.ProxyFromEnvironment, DialContext: (&net.Dialer{Timeout: connectTimeout}).DialContext,
		TLSHandshakeTimeout: connectTimeout, ExpectContinueTimeout: continueTimeout, DisableKeepAlives: true,
	}}, nil
}

// In returns a client of the server that holds the books in a folder. ok is false if none answers there.
func In(ctx context.Context, folder string) (_ *Client, ok bool) {
	probe, err := server.Dial(ctx, folder)
	if err != nil {
		return nil, false
	}
	_ = probe.Close() // nothing was sent
	return &Client{base: &url.URL{Scheme: "http", Host: "localhost"}, local: true, transport: &http.Transport{
		DialContext:           func(ctx context.Context, _, _ string) (net.Conn, error) { return server.Dial(ctx, folder) },
		ExpectContinueTimeout: continueTimeout, DisableKeepAlives: true,
	}}, true
}

// Exposed reports whether the token would cross a network unencrypted.
func (c *Client) Exposed() bool {
	address, _ := netip.ParseAddr(c.base.Hostname()) // a name is no loopback address
	return c.base.Scheme == "http" && c.base.Hostname() != "localhost" && !address.IsLoopback()
}

// Call runs on the server the use case that takes req. A fault comes back as the server met it.
func Call[Request, Result any](ctx context.Context, c *Client, _ books.UseCase[Request, Result], req Request) (result Result, err error) {
	i := slices.IndexFunc(routes(), func(rt *route) bool { return rt.request == reflect.TypeFor[Request]() })
	if i < 0 {
		return result, fmt.Errorf("%T has no route", req)
	}
	err = c.call(ctx, routes()[i], reflect.ValueOf(&req), &result)
	return result, err
}

func (c *Client) call(ctx context.Context, rt *route, req reflect.Value, result any) error {
	r, err := c.request(ctx, rt, req)
	if err != nil {
		return err
	}
	var connected atomic.Bool
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }}
	r = r.WithContext(httptrace.WithClientTrace(r.Context(), trace))
	response, err := c.transport.RoundTrip(r) // no redirect is followed, so the token goes nowhere else
	if err != nil && !connected.Load() && ctx.Err() == nil {
		return domain.Fail(domain.Unavailable, "api.unreachable", c.where()).Because(err)
	} else if err != nil {
		return c.lost(ctx, err)
	}
	defer func() { _ = response.Body.Close() }() // only read
	var body []byte
	if out, streams := rt.out(); streams && response.Header.Get(resultHeader) != "" {
		_, err = io.Copy(req.Elem().FieldByIndex(out.Index).Interface().(io.Writer), response.Body)
		if err == nil {
			body, err = base64.StdEncoding.DecodeString(response.Header.Get(resultHeader))
		}
	} else {
		body, err = io.ReadAll(response.Body)
	}
	if err != nil {
		return c.lost(ctx, err)
	}
	var p problem
	switch ours := response.Header.Get("X-Request-Id") != ""; {
	case ours && response.StatusCode == http.StatusOK && json.Unmarshal(body, result) == nil:
		return nil
	case json.Unmarshal(body, &p) == nil && p.Fault != nil:
		return p.fault()
	}
	return domain.Fail(domain.Unavailable, "api.strange_answer", c.where(), domain.Text("status", response.Status))
}

// lost explains a failure to send or receive.
func (c *Client) lost(ctx context.Context, err error) error {
	if _, ofFile := errors.AsType[*fs.PathError](err); ofFile || ctx.Err() != nil {
		return errors.Join(ctx.Err(), err)
	}
	return domain.Fail(domain.Unavailable, "api.connection_lost", c.where()).Because(err)
}

func (c *Client) where() domain.Arg {
	if c.local {
		return domain.Text("url", server.SocketFile)
	}
	return domain.Text("url", c.base.String())
}

func (c *Client) request(ctx context.Context, rt *route, req reflect.Value) (*http.Request, error) {
	token := strings.TrimSpace(c.Token)
	if strings.ContainsFunc(token, func(r rune) bool { return r > unicode.MaxASCII || unicode.IsControl(r) }) {
		return nil, domain.Fail(domain.Forbidden, "access.bad_token")
	}
	target, err := rt.target(req)
	if err != nil {
		return nil, err
	}
	var encoded []byte
	if rt.hasBody() {
		encoded, err = json.Marshal(req.Interface())
		if err != nil {
			return nil, err
		}
	}
	r, err := http.NewRequestWithContext(hearProgress(ctx), rt.method, c.base.String()+target, bytes.NewReader(encoded))
	if err != nil {
		return nil, err
	}
	r.Header.Set("Content-Type", jsonType)
	r.Header.Set("Accept-Language", string(books.CallerOf(ctx).Lang))
	r.Header.Set(userHeader, url.PathEscape(c.User))
	r.Header.Set(progressHeader, "wanted")
	if token != "" {
		r.Header.Set("Authorization", "Bearer "+token)
	}
	if files := rt.fields.files(); len(files) > 0 {
		body, pipe := io.Pipe()
		form := multipart.NewWriter(pipe)
		go func() { pipe.CloseWithError(writeUpload(form, encoded, files, req)) }()
		r.Body = body
		r.GetBody = nil
		r.ContentLength = -1
		r.Header.Set("Content-Type", form.FormDataContentType())
		r.Header.Set("Expect", "100-continue")
	}
	return r, nil
}

// target returns the path and query that carry a request.
func (rt *route) target(req reflect.Value) (string, error) {
	path, query := rt.path, url.Values{}
	for _, f := range rt.fields {
		v, given := f.get(req)
		if given && v.Kind() == reflect.String && !utf8.ValidString(v.String()) { // JSON would alter it
			return "", domain.Fail(domain.Usage, "books.text_encoding", domain.Text("what", f.name))
		}
		if !rt.inPath(f) && (!given || rt.hasBody()) {
			continue
		}
		values := []reflect.Value{v}
		if f.isList() {
			values = values[:0]
			for _, element := range v.Seq2() {
				values = append(values, element)
			}
		}
		for _, value := range values {
			text, err := format(value)
			switch {
			case err != nil:
				return "", err
			case !rt.inPath(f):
				query.Add(f.name, text)
			case text == "":
				return "", badValue(f.name, text, nil)
			default: // a segment of dots would be taken for a step in the path
				path = strings.Replace(path, "{"+f.name+"}", strings.ReplaceAll(url.PathEscape(text), ".", "%2E"), 1)
			}
		}
	}
	return strings.TrimSuffix(path+"?"+query.Encode(), "?"), nil
}

func writeUpload(form *multipart.Writer, encoded []byte, files fields, req reflect.Value) error {
	if err := form.WriteField(requestPart, string(encoded)); err != nil {
		return err
	}
	for _, f := range files {
		for _, file := range f.files(req) {
			part, err := form.CreateFormFile(f.name, f.name) // its own name is in the JSON
			if err == nil {
				_, err = io.Copy(part, file.Content)
			}
			if err != nil {
				return err
			}
		}
	}
	return form.Close()
}
