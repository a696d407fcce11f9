package server

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/isewan/isewan/domain"
)

const (
	healthRoute  = "GET /healthz"
	readyRoute   = "GET /readyz"
	metricsRoute = "GET /metrics"
)

const (
	probeTimeout  = 3 * time.Second
	sweepInterval = 15 * time.Minute
	// projectInterval is how soon the projections follow what other servers write.
	projectInterval = 5 * time.Second
)

type instruments struct {
	requests    *prometheus.CounterVec
	durations   *prometheus.HistogramVec
	inFlight    prometheus.Gauge
	jobFailures *prometheus.CounterVec
}

// operate adds what an operator watches, and the server's own jobs.
func (s *Server) operate() {
	s.Metrics.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	add := promauto.With(s.Metrics)
	s.instruments = instruments{
		requests: add.NewCounterVec(prometheus.CounterOpts{Name: "isewan_http_requests_total", Help: "Requests answered."},
			[]string{"route", "status"}),
		durations: add.NewHistogramVec(prometheus.HistogramOpts{
			Name: "isewan_http_request_duration_seconds", Help: "Time taken to answer.",
			Buckets: prometheus.ExponentialBuckets(0.005, 4, 10),
		}, []string{"route"}),
		inFlight: add.NewGauge(prometheus.GaugeOpts{Name: "isewan_http_requests_in_flight", Help: "Requests being answered."}),
		jobFailures: add.NewCounterVec(prometheus.CounterOpts{Name: "isewan_job_failures_total", Help: "Failures of background jobs."},
			[]string{"job"}),
	}
	s.Metrics.MustRegister(booksCollector{s})

	s.mux.HandleFunc(healthRoute, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	s.mux.HandleFunc(readyRoute, s.ready)
	s.mux.HandleFunc(metricsRoute, s.metricsHandler())

	s.Every("shelf", sweepInterval, s.Books.SweepShelf)
	s.Every("projections", projectInterval, func(ctx context.Context) error {
		err := s.Books.CatchUp(ctx)
		s.projected.Store(err == nil)
		return err
	})
}

func (s *Server) logSize(ctx context.Context) (domain.Seq, error) {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	return s.Books.LogSize(ctx)
}

// ready says whether the log answers, and the projections last caught up with it.
// The caller has not signed in, so the reason goes only to the log.
func (s *Server) ready(w http.ResponseWriter, r *http.Request) {
	if _, err := s.logSize(r.Context()); err != nil || !s.projected.Load() {
		s.failAsText(w, r, domain.Fail(domain.Unavailable, "server.not_ready").Because(err))
		return
	}
	fmt.Fprintln(w, "ready")
}
