package server

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"mime/multipart"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newServer(t *testing.T, config Config) *Server {
	t.Helper()
	b, _, err := books.Init(access.Asserted(t.Context(), "operator", ""),
		books.Config{Location: t.TempDir()}, books.InitRequest{Company: "Sample Fire"})
	if err != nil {
		t.Fatal(err)
	}
	config.Listen = "127.0.0.1:0"
	s := must(Listen(b, config))
	t.Cleanup(func() { _, _ = s.Close(), b.Close() })
	return s
}

// start runs a server, and returns what stops it and waits.
func start(t *testing.T, s *Server) (stop func()) {
	ctx, cancel := context.WithCancel(access.Asserted(t.Context(), "operator", ""))
	done := make(chan error)
	go func() { done <- s.Run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if <-done != nil {
			t.Error("Run failed")
		}
	})
	t.Cleanup(stop)
	return stop
}

func ask(s *Server, method, target string, body io.Reader, headers ...string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(method, target, body), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		r.Header.Add(headers[i], headers[i+1])
	}
	s.ServeHTTP(w, r)
	return w
}

func fetch(client *http.Client, url string) (string, error) {
	response, err := client.Get(url)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return string(body), err
}

func TestHealthReadinessAndMetrics(t *testing.T) {
	s := newServer(t, Config{})
	health := ask(s, "GET", "/healthz", nil)
	if health.Code != 200 || !strings.HasPrefix(health.Header().Get("Content-Security-Policy"), "default-src 'none'") {
		t.Error(health)
	}
	if got := ask(s, "GET", "/readyz", nil).Code; got != 503 {
		t.Errorf("before the projections have caught up, /readyz gives %d", got)
	}
	stop := start(t, s)
	for ask(s, "GET", "/readyz", nil).Code != 200 {
		time.Sleep(5 * time.Millisecond)
	}
	if got := ask(s, "GET", "/metrics", nil).Code; got != 401 {
		t.Errorf("without a token, /metrics gives %d", got)
	}
	first := must(s.Browsers.Gate.AddUser(access.Asserted(t.Context(), "operator", ""),
		access.AddUserRequest{Name: "admin", Roles: access.Roles()}))
	metrics := ask(s, "GET", "/metrics", nil, "Authorization", "Bearer "+first.Token).Body.String()
	for _, line := range []string{
		`isewan_http_requests_total{route="GET /metrics",status="401"} 1`,
		fmt.Sprintln("isewan_log_events", must(s.Books.LogSize(t.Context()))),
	} {
		if !strings.Contains(metrics, line) {
			t.Errorf("the metrics lack %s", line)
		}
	}
	stop()
	_ = s.Books.Close()
	if health, ready := ask(s, "GET", "/healthz", nil).Code, ask(s, "GET", "/readyz", nil).Code; health != 200 || ready != 503 {
		t.Errorf("without the books, /healthz gives %d and /readyz %d", health, ready)
	}
}

func TestLogNamesTheUserAndKeepsNoSecret(t *testing.T) {
	var log bytes.Buffer
	s := newServer(t, Config{Log: slog.New(slog.NewJSONHandler(&log, nil))})
	s.Handle("POST /form", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.failAsText(w, As(r, access.User{Name: "auditor"}, ""), domain.Refuse("api.said", domain.Text("text", "SECRET")))
	}))
	ask(s, "POST", "/form?code=SECRET", strings.NewReader("password=SECRET"),
		"Authorization", "Bearer SECRET", "Cookie", "isewan_session=SECRET")
	var line struct {
		User, Path, Fault string
		Status            int
	}
	if err := json.Unmarshal(log.Bytes(), &line); err != nil || fmt.Sprint(line) != "{auditor /form api.said 422}" ||
		strings.Contains(log.String(), "SECRET") {
		t.Error(log.String(), err)
	}

	ask(s, "DELETE", "/api/v1/tokens/isewan_SECRET", nil)
	if strings.Contains(log.String(), "SECRET") || !strings.Contains(log.String(), "/tokens/"+access.TokenID("isewan_SECRET")) {
		t.Error(log.String())
	}

	s.Handle("GET /panic", http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("inner workings") }))
	w := ask(s, "GET", "/panic", nil)
	if w.Code != 500 || strings.Contains(w.Body.String(), "inner workings") ||
		!strings.Contains(w.Body.String(), w.Header().Get("X-Request-Id")) ||
		!strings.Contains(log.String(), "inner workings") {
		t.Error(w)
	}
}

func TestARequestHasNoneOfTheOperatorsRights(t *testing.T) {
	s := newServer(t, Config{})
	s.Handle("GET /may", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, access.Check[filings.FiguresRequest](r.Context()) == nil, books.CallerOf(r.Context()).User)
	}))
	start(t, s)
	if got, err := fetch(http.DefaultClient, s.URL+"/may"); got != "false" {
		t.Error(got, err)
	}
}

func TestAnotherSitesFormIsRefused(t *testing.T) {
	s := newServer(t, Config{URL: "https://isewan.example.jp"})
	s.Handle("POST /form", http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	for origin, want := range map[string]int{"https://isewan.example.jp": 200, "https://other.example.jp": 403} {
		if got := ask(s, "POST", "/form", nil, "Origin", origin).Code; got != want {
			t.Errorf("from %s: %d", origin, got)
		}
	}
}

func TestClientAddressBelievesOnlyTrustedProxies(t *testing.T) {
	s := &Server{config: Config{Proxies: []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}}}
	for _, c := range [][3]string{
		{"192.0.2.1:1", "198.51.100.1", "192.0.2.1"},
		{"10.0.0.1:1", "", "10.0.0.1"},
		{"10.0.0.1:1", "203.0.113.9, 198.51.100.1, 10.0.0.2", "198.51.100.1"},
		{"10.0.0.1:1", "198.51.100.1:50123, 10.0.0.2:443", "198.51.100.1"},
		{"10.0.0.1:1", "[2001:db8::1]:50123", "2001:db8::1"},
		{"10.0.0.1:1", "[2001:db8::1]", "2001:db8::1"},
		{"10.0.0.1:1", "2001:db8::1:80", "2001:db8::1:80"},
		{"10.0.0.1:1", "unknown", "10.0.0.1"},
	} {
		if got := s.client(&http.Request{RemoteAddr: c[0], Header: http.Header{"X-Forwarded-For": {c[1]}}}); got.String() != c[2] {
			t.Errorf("%v: %s", c, got)
		}
	}
}

func TestBodiesAreBounded(t *testing.T) {
	s := newServer(t, Config{MaxUpload: 2 * uploadMemory})
	spool := t.TempDir()
	t.Setenv("TMPDIR", spool)
	s.Handle("POST /", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var err error
		var upload *Upload
		if !IsUpload(r) {
			_, err = io.ReadAll(r.Body)
		} else {
			upload, err = Receive(r)
		}
		if upload != nil {
			defer upload.Close()
			fmt.Fprint(w, must(io.Copy(io.Discard, upload.Files["file"][0].Content)))
		}
		if err != nil {
			s.failAsText(w, r, err)
		}
	}))
	upload := func(size, cut int) *httptest.ResponseRecorder {
		var body bytes.Buffer
		form := multipart.NewWriter(&body)
		must(must(form.CreateFormFile("file", "a.csv")).Write(make([]byte, size)))
		_ = form.Close()
		return ask(s, "POST", "/", io.LimitReader(&body, int64(body.Len()-cut)), "Content-Type", form.FormDataContentType())
	}
	got := fmt.Sprint(
		ask(s, "POST", "/", bytes.NewReader(make([]byte, maxBody))).Code,
		ask(s, "POST", "/", bytes.NewReader(make([]byte, maxBody+1))).Code,
		upload(uploadMemory+1, 0).Body, upload(2*uploadMemory, 0).Code, upload(uploadMemory+1000, 500).Code,
	)
	if want := fmt.Sprint(200, 413, uploadMemory+1, 413, 400); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if left := must(os.ReadDir(spool)); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestAStalledBodyIsDroppedButLongWorkIsNot(t *testing.T) {
	t.Parallel()
	s := newServer(t, Config{})
	s.stall = 200 * time.Millisecond
	s.Handle("POST /", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, err := io.ReadAll(r.Body); err != nil {
			s.failAsText(w, r, domain.Fail(domain.Usage, "api.bad_json").Because(err))
		} else if !sleep(r.Context(), 3*s.stall) {
			s.failAsText(w, r, r.Context().Err())
		}
	}))
	start(t, s)
	for body, want := range map[string]string{"wh": "HTTP/1.1 408", "whole": "HTTP/1.1 200"} {
		conn := must(net.Dial("tcp", s.Address()))
		fmt.Fprint(conn, "POST / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 5\r\n\r\n"+body)
		if got := string(must(io.ReadAll(conn))); !strings.HasPrefix(got, want) {
			t.Errorf("%s: %.40s", body, got)
		}
		_ = conn.Close()
	}
}

func TestShutdownFinishesRequestsInHand(t *testing.T) {
	for want, grace := range map[string]time.Duration{"finished": time.Minute, "cancelled": time.Millisecond} {
		s := newServer(t, Config{Grace: grace})
		begun, finish := make(chan struct{}), make(chan struct{})
		s.Handle("GET /slow", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			close(begun)
			select {
			case <-finish:
				fmt.Fprint(w, "finished")
			case <-r.Context().Done():
				fmt.Fprint(w, "cancelled")
			}
		}))
		s.Go("watcher", func(ctx context.Context) error {
			<-ctx.Done()
			if want == "finished" {
				time.AfterFunc(20*time.Millisecond, func() { close(finish) })
			}
			return nil
		})
		stop := start(t, s)
		go func() { <-begun; stop() }()
		if got, err := fetch(http.DefaultClient, s.URL+"/slow"); got != want {
			t.Errorf("got %q, %v, want %s", got, err, want)
		}
	}
}

func TestAJobThatPanicsStartsAgain(t *testing.T) {
	t.Parallel()
	s := newServer(t, Config{})
	runs := 0
	second := make(chan string)
	s.Go("scheduler", func(ctx context.Context) error {
		runs++
		if runs == 1 {
			panic("at first")
		}
		second <- books.CallerOf(ctx).User
		return nil
	})
	start(t, s)
	if got := <-second; got != "scheduler" {
		t.Errorf("it ran as %q", got)
	}
}

func TestTLS(t *testing.T) {
	lender := httptest.NewTLSServer(nil) // for its certificate
	lender.Close()
	config := Config{CertificateFile: filepath.Join(t.TempDir(), "both.pem")}
	config.KeyFile = config.CertificateFile
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY",
			Bytes: must(x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey))})...)
	if _, err := Listen(nil, config); domain.CodeOf(err) != "server.bad_certificate" {
		t.Errorf("with no file: %v", err)
	}
	must(0, os.WriteFile(config.KeyFile, both, 0o600))
	s := newServer(t, config)
	start(t, s)
	if got, err := fetch(lender.Client(), s.URL+"/healthz"); got != "ok\n" || !s.Browsers.Secure {
		t.Error(got, err)
	}
	old := lender.Client().Transport.(*http.Transport).Clone()
	old.TLSClientConfig.MinVersion, old.TLSClientConfig.MaxVersion = tls.VersionTLS10, tls.VersionTLS11
	if _, err := fetch(&http.Client{Transport: old}, s.URL+"/healthz"); err == nil {
		t.Error("TLS 1.1 was accepted")
	}
}

func TestSocketIsPrivateAtAnyDepthAndReplacesAStaleOne(t *testing.T) {
	folder := filepath.Join(t.TempDir(), strings.Repeat("帳簿", 30))
	path := filepath.Join(folder, SocketFile)
	must(0, os.Mkdir(folder, 0o755))
	stale := must(atSocket(folder, func(path string) (*net.UnixListener, error) {
		return net.ListenUnix("unix", &net.UnixAddr{Name: path})
	}))
	stale.SetUnlinkOnClose(false)
	_ = stale.Close()
	if _, err := Dial(t.Context(), folder); err == nil {
		t.Fatal("a stale socket answered")
	}

	s := newServer(t, Config{})
	s.Handle("GET /local", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, Local(r)) }))
	must(0, s.ListenIn(folder))
	stop := start(t, s)
	if mode := must(os.Stat(path)).Mode().Perm(); mode != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("its mode is %v", mode)
	}
	bySocket := &http.Client{Transport: &http.Transport{DialContext: func(ctx context.Context, _, _ string) (net.Conn, error) {
		return Dial(ctx, folder)
	}}}
	if got := must(fetch(bySocket, s.URL+"/local")) + " " + must(fetch(http.DefaultClient, s.URL+"/local")); got != "true false" {
		t.Errorf("local by the socket and by TCP: %s", got)
	}
	stop()
	if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) || len(must(os.ReadDir(folder))) > 0 {
		t.Error("something was left in the folder")
	}
}

// If it were tried again meanwhile, its pause would grow, and outlast the outage by minutes.
func TestAJobWaitsForBooksThatAreDown(t *testing.T) {
	t.Parallel()
	s := newServer(t, Config{})
	_ = s.Books.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 2*firstPause)
	defer cancel()
	runs := 0
	s.supervise(ctx, job{"projections", func(ctx context.Context) error { runs++; return s.Books.CatchUp(ctx) }})
	if runs != 1 {
		t.Errorf("it ran %d times", runs)
	}
}

func TestTheLogGivesTheCauseOfAFailedSignOn(t *testing.T) {
	var log bytes.Buffer
	s := newServer(t, Config{Log: slog.New(slog.NewJSONHandler(&log, nil))})
	s.Handle("GET /callback", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.failAsText(w, r, domain.Fail(domain.Forbidden, "access.sign_on_failed").Because(errors.New("invalid_grant")))
	}))
	ask(s, "GET", "/callback", nil)
	if !strings.Contains(log.String(), `"error":"invalid_grant"`) {
		t.Error(log.String())
	}
}
