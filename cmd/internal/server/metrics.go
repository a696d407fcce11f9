package server

import (
	"context"
	"crypto/sha256"
	"math"
	"net/http"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/isewan/isewan/domain"
)

// scraperMemory is how long a token that was good may go on reading the metrics while the books cannot be asked.
const scraperMemory = 24 * time.Hour

// scrapers remembers when each token last read the metrics. Tokens are kept with the
// books, and the metrics are wanted most when the books cannot be reached.
type scrapers struct {
	mu   sync.Mutex
	seen map[[sha256.Size]byte]time.Time
}

// admit takes the books' verdict on a token, and returns nil if it may read the metrics.
func (s *scrapers) admit(token string, verdict error, now time.Time) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	key := sha256.Sum256([]byte(token))
	switch {
	case verdict == nil:
		s.seen[key] = now
	case domain.KindOf(verdict) == domain.Forbidden:
		delete(s.seen, key)
	case now.Sub(s.seen[key]) < scraperMemory:
		return nil
	}
	return verdict
}

func (s *Server) metricsHandler() http.HandlerFunc {
	metrics := promhttp.HandlerFor(s.Metrics, promhttp.HandlerOpts{})
	known := scrapers{seen: map[[sha256.Size]byte]time.Time{}}
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), probeTimeout)
		defer cancel()
		_, verdict := s.Bearer(r.WithContext(ctx))
		if err := known.admit(r.Header.Get("Authorization"), verdict, s.Books.Now()); err != nil {
			s.failAsText(w, r, err)
			return
		}
		metrics.ServeHTTP(w, r)
	}
}

var (
	booksUp   = prometheus.NewDesc("isewan_books_up", "1 if the books answer, and otherwise 0.", nil, nil)
	logEvents = prometheus.NewDesc("isewan_log_events", "Events in the log.", nil, nil)
)

// booksCollector asks the books once for each scrape.
type booksCollector struct{ server *Server }

func (booksCollector) Describe(out chan<- *prometheus.Desc) {
	out <- booksUp
	out <- logEvents
}

func (c booksCollector) Collect(out chan<- prometheus.Metric) {
	up, events := 0.0, math.NaN()
	if size, err := c.server.logSize(context.Background()); err == nil {
		up, events = 1, float64(size)
	}
	out <- prometheus.MustNewConstMetric(booksUp, prometheus.GaugeValue, up)
	out <- prometheus.MustNewConstMetric(logEvents, prometheus.GaugeValue, events)
}
