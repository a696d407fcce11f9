// Package server is the HTTP server that the API, the pages and the background
// jobs share: its listeners, limits, headers, logs, metrics and shutdown.
package server

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/sync/errgroup"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
)

// Defaults of a Config.
const (
	DefaultListen    = "127.0.0.1:8080"
	DefaultMaxUpload = 16 << 30
	DefaultGrace     = 30 * time.Second
)

const (
	headerTimeout  = 10 * time.Second
	idleTimeout    = 2 * time.Minute
	maxHeaderBytes = 64 << 10
)

// Config says how to serve. The zero value serves plain HTTP on the loopback address.
type Config struct {
	Listen string
	// URL is where users reach the server, if that is not where it listens.
	URL                      string
	CertificateFile, KeyFile string
	// Proxies are trusted to give the client's address in X-Forwarded-For.
	Proxies []netip.Prefix
	// MaxUpload bounds a multipart body, in bytes.
	MaxUpload int64
	// Grace is how long a shutdown waits for requests in hand.
	Grace time.Duration
	// Lang is for callers who name none, and for the jobs.
	Lang domain.Lang
	Log  *slog.Logger
}

// Server serves one set of books. Add handlers and jobs, then call Run.
type Server struct {
	Books    *books.Books
	Browsers *access.Browsers
	// URL is where users reach the server. It has no final slash.
	URL     string
	Lang    domain.Lang
	Log     *slog.Logger
	Metrics *prometheus.Registry

	config      Config
	stall       time.Duration
	listener    net.Listener
	tls         *tls.Config
	socket      net.Listener
	mux         *http.ServeMux
	origins     *http.CrossOriginProtection
	instruments instruments
	jobs        []job
	// projected is whether the projections last caught up with the log.
	projected atomic.Bool
	// serving is read-locked by each request, so that Run can wait for the last.
	serving sync.RWMutex
	// detached is the work that may outlast its request. It is cancelled when closing ends.
	detached       sync.WaitGroup
	closing        context.Context
	cancelDetached context.CancelFunc
}

// Listen takes the server's address. Call Close afterwards.
func Listen(b *books.Books, config Config) (*Server, error) {
	config.MaxUpload = cmp.Or(config.MaxUpload, DefaultMaxUpload)
	config.Grace = cmp.Or(config.Grace, DefaultGrace)
	config.Listen = cmp.Or(config.Listen, DefaultListen)
	s := &Server{
		Books: b, Lang: cmp.Or(config.Lang, domain.English), Log: cmp.Or(config.Log, slog.New(slog.DiscardHandler)),
		Metrics: prometheus.NewRegistry(), config: config, stall: stallTimeout,
		mux: http.NewServeMux(), origins: http.NewCrossOriginProtection(),
	}
	s.closing, s.cancelDetached = context.WithCancel(context.Background())
	var public *url.URL
	var err error
	if config.URL != "" {
		public, err = ParseURL(config.URL)
		if err != nil {
			return nil, err
		}
	}
	if config.CertificateFile != "" || config.KeyFile != "" {
		certificate, err := tls.LoadX509KeyPair(config.CertificateFile, config.KeyFile)
		if err != nil {
			return nil, domain.Refuse("server.bad_certificate").Because(err)
		}
		s.tls = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	}
	s.listener, err = net.Listen("tcp", config.Listen)
	if err != nil {
		return nil, domain.Fail(domain.Unavailable, "server.cannot_listen", domain.Text("address", config.Listen)).Because(err)
	}
	if public == nil {
		public = s.listening()
	}
	s.URL = public.String()
	s.Browsers = &access.Browsers{Gate: access.To(b), Secure: public.Scheme == "https"}
	s.Browsers.Instance, err = b.Instance(context.Background())
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) { // books that cannot be written keep no sessions
		err = nil
	}
	if err := errors.Join(err, s.origins.AddTrustedOrigin(s.URL)); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.operate()
	return s, nil
}

// ParseURL reads a server's address, which has a scheme and a host and no more.
func ParseURL(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || len(u.Path) > 1 || u.RawQuery != "" {
		return nil, domain.Fail(domain.Usage, "server.bad_url", domain.Text("url", text))
	}
	return &url.URL{Scheme: u.Scheme, Host: u.Host}, nil
}

func (s *Server) address() netip.AddrPort { return s.listener.Addr().(*net.TCPAddr).AddrPort() }

// listening returns an address at which this machine reaches the listener.
func (s *Server) listening() *url.URL {
	host, _, _ := net.SplitHostPort(s.config.Listen) // it has been listened on
	_, port, _ := net.SplitHostPort(s.Address())
	if s.address().Addr().IsUnspecified() {
		host = "localhost"
	}
	u := &url.URL{Scheme: "http", Host: net.JoinHostPort(host, port)}
	if s.tls != nil {
		u.Scheme = "https"
	}
	return u
}

// Address returns the host and port listened on.
func (s *Server) Address() string { return s.listener.Addr().String() }

// Exposed reports whether passwords would cross a network unencrypted.
func (s *Server) Exposed() bool { return !s.Browsers.Secure && !s.address().Addr().IsLoopback() }

// Handle adds a handler, by the patterns of http.ServeMux. The pattern labels
// the metrics. The handler must itself find out who is calling, and then call As.
func (s *Server) Handle(pattern string, handler http.Handler) { s.mux.Handle(pattern, handler) }

// ServeHTTP serves a request as if it had come to the server's address.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.serve(w, r, false) }

// Run serves, and runs the jobs, until ctx ends. It then lets requests finish
// for the period of grace, and cancels the rest. When it returns, nothing is using the books.
func (s *Server) Run(ctx context.Context) error {
	// Nothing inherits ctx's values: they hold the rights of whoever started the server.
	requests, cancelRequests := context.WithCancel(context.Background())
	defer cancelRequests()
	running, stop := context.WithCancel(context.Background())
	defer stop()
	context.AfterFunc(ctx, stop)
	group, ctx := errgroup.WithContext(running)
	context.AfterFunc(ctx, func() { time.AfterFunc(s.config.Grace, s.cancelDetached) })
	start := func(listener net.Listener, secure *tls.Config, local bool) {
		web := &http.Server{
			Handler:   http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { s.serve(w, r, local) }),
			TLSConfig: secure, ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout, MaxHeaderBytes: maxHeaderBytes,
			BaseContext: func(net.Listener) context.Context { return requests },
			ErrorLog:    slog.NewLogLogger(s.Log.Handler(), slog.LevelWarn),
		}
		group.Go(func() (err error) {
			if secure != nil {
				err = web.ServeTLS(listener, "", "")
			} else {
				err = web.Serve(listener)
			}
			if errors.Is(err, http.ErrServerClosed) {
				return nil
			}
			return err
		})
		group.Go(func() error {
			<-ctx.Done()
			s.shutDown(web, cancelRequests)
			return nil
		})
	}
	start(s.listener, s.tls, false)
	if s.socket != nil {
		start(s.socket, nil, true)
	}
	for _, j := range s.jobs {
		group.Go(func() error { s.supervise(ctx, j); return nil })
	}
	s.Log.Info("serving", "address", s.Address(), "url", s.URL)
	err := group.Wait()
	s.serving.Lock()
	defer s.serving.Unlock()
	s.detached.Wait()
	s.Log.Info("stopped")
	return err
}

// cancelGrace is how long cancelled requests have to say so.
const cancelGrace = 2 * time.Second

func (s *Server) shutDown(web *http.Server, cancelRequests func()) {
	late := time.AfterFunc(s.config.Grace, cancelRequests)
	defer late.Stop()
	ctx, cancel := context.WithTimeout(context.Background(), s.config.Grace+cancelGrace)
	defer cancel()
	if web.Shutdown(ctx) != nil {
		_ = web.Close() // the listener is closed already
	}
}

// Close gives up the server's addresses and ends its detached work, if Run has not.
func (s *Server) Close() error {
	s.cancelDetached()
	s.detached.Wait()
	err := s.listener.Close()
	if s.socket != nil {
		_ = s.socket.Close() // a socket left behind does no harm
	}
	if errors.Is(err, net.ErrClosed) {
		return nil
	}
	return err
}
