// Package feed connects the books to NATS JetStream: exposures and claims come
// in, and the log and the published filings go out.
//
// Each feed keeps its place where its data lands, and in the same write: inbound
// in the log, outbound in the stream. So any number of servers may run them all,
// and after any failure a feed simply starts again.
package feed

import (
	"context"
	"errors"
	"log/slog"
	"net/url"
	"slices"
	"strings"
	"time"

	wmnats "github.com/ThreeDotsLabs/watermill-nats/v2/pkg/nats"
	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// Defaults and bounds of a Config.
const (
	DefaultPrefix = "isewan"
	DefaultLinger = 5 * time.Second
	maxLinger     = 10 * time.Minute
)

const (
	// maxBody keeps a message well within the 1 MiB that brokers allow by default.
	maxBody = 512 << 10
	// headerRoom is kept free of the broker's limit, which counts headers too.
	headerRoom = 1 << 10
)

// Config says which broker to use.
type Config struct {
	// URL is one or more, joined by commas. It may hold a password or token.
	URL string
	// Prefix begins the name of every subject and stream.
	Prefix string
	// Linger is how long a message waits for others to share its commit.
	Linger time.Duration
	// CredentialsFile and CAFile are optional.
	CredentialsFile, CAFile string
}

// Feeds are the feeds of one set of books. Each method runs one, until its context ends or it fails.
type Feeds struct {
	books    *books.Books
	config   Config
	log      *slog.Logger
	messages *prometheus.CounterVec
}

var prefixForm = lazy.Regexp(`^[A-Za-z0-9-]{1,32}$`)

// New checks the configuration. It does not need the broker to be up.
func New(b *books.Books, config Config, log *slog.Logger, metrics prometheus.Registerer) (*Feeds, error) {
	for address := range strings.SplitSeq(config.URL, ",") {
		u, err := url.Parse(strings.TrimSpace(address))
		if err != nil || u.Hostname() == "" || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) {
			return nil, domain.Fail(domain.Usage, "feed.bad_url") // it may hold a password
		}
	}
	if !prefixForm().MatchString(config.Prefix) {
		return nil, domain.Fail(domain.Usage, "feed.bad_prefix", domain.Text("value", config.Prefix))
	}
	if config.Linger <= 0 || config.Linger > maxLinger {
		return nil, domain.Fail(domain.Usage, "feed.bad_linger", domain.Value("limit", maxLinger))
	}
	messages := promauto.With(metrics).NewCounterVec(
		prometheus.CounterOpts{Name: "isewan_feed_messages_total", Help: "Messages taken from, or sent to, the broker."},
		[]string{"feed", "outcome"})
	outcomesOf := map[string][]string{"in": {"recorded", "repeated", "refused", "lost"}, "log": {"sent"}, "filings": {"sent"}}
	for feed, outcomes := range outcomesOf {
		for _, outcome := range outcomes {
			messages.WithLabelValues(feed, outcome) // from 0, or an alert on its increase would miss the first
		}
	}
	return &Feeds{b, config, log, messages}, nil
}

func (f *Feeds) subject(name string) string { return f.config.Prefix + "." + name }
func (f *Feeds) stream(name string) string  { return f.config.Prefix + "_" + name }

// session is one feed's connection to the broker.
type session struct {
	*Feeds
	conn      *nats.Conn
	js        nats.JetStreamContext
	publisher *wmnats.Publisher
}

// connected runs a feed for as long as one connection lasts. The client does not
// reconnect, since what a feed has in hand may not be true of the broker it would find.
func (f *Feeds) connected(ctx context.Context, name string, run func(context.Context, *session) error) error {
	ctx, lost := context.WithCancelCause(ctx)
	defer lost(nil)
	options := []nats.Option{
		nats.Name(f.stream(name)), nats.NoReconnect(), nats.PingInterval(20 * time.Second),
		nats.ClosedHandler(func(c *nats.Conn) { lost(errors.Join(nats.ErrConnectionClosed, c.LastError())) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			f.log.Warn("broker error", "feed", name, "error", err.Error())
			if errors.Is(err, nats.ErrPermissionViolation) { // the broker drops what it forbids, and only says so here
				lost(domain.Fail(domain.Forbidden, "feed.not_permitted").Because(err))
			}
		}),
	}
	if f.config.CredentialsFile != "" {
		options = append(options, nats.UserCredentials(f.config.CredentialsFile))
	}
	if f.config.CAFile != "" {
		options = append(options, nats.RootCAs(f.config.CAFile))
	}
	conn, err := nats.Connect(f.config.URL, options...)
	if err != nil {
		return err
	}
	defer conn.Close()
	s := &session{Feeds: f, conn: conn}
	s.js, err = conn.JetStream()
	if err != nil {
		return err
	}
	s.publisher, err = wmnats.NewPublisherWithNatsConn(conn, wmnats.PublisherPublishConfig{
		Marshaler: new(wmnats.NATSMarshaler), SubjectCalculator: wmnats.DefaultSubjectCalculator,
	}, nil)
	if err != nil {
		return err
	}
	err = run(ctx, s)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// ensureStream makes a stream if there is none. One that an operator made is left as it is.
func (s *session) ensureStream(config *nats.StreamConfig) (*nats.StreamInfo, error) {
	info, err := s.js.StreamInfo(config.Name)
	if errors.Is(err, nats.ErrStreamNotFound) {
		_, err = s.js.AddStream(config)
		if err == nil || errors.Is(err, nats.ErrStreamNameAlreadyInUse) {
			return s.js.StreamInfo(config.Name)
		}
	}
	return info, err
}

// room returns the size of the largest body to send to a stream.
func (s *session) room(stream *nats.StreamInfo) int {
	limit := int(s.conn.MaxPayload())
	if own := int(stream.Config.MaxMsgSize); own > 0 {
		limit = min(limit, own)
	}
	return max(min(limit-headerRoom, maxBody), headerRoom)
}
