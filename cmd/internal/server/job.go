package server

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
)

// A job that fails waits this long, doubling each time, before it starts again.
const (
	firstPause   = time.Second
	longestPause = 5 * time.Minute
)

type job struct {
	name string
	run  func(context.Context) error
}

// Go adds a job to run while the server does. It acts on the books in the given
// name. If it fails or panics, that is logged, and it is started again after a pause.
func (s *Server) Go(name string, run func(context.Context) error) {
	s.jobs = append(s.jobs, job{name, run})
}

// Every adds a job that calls run at the start, and again after each interval.
func (s *Server) Every(name string, interval time.Duration, run func(context.Context) error) {
	s.Go(name, func(ctx context.Context) error {
		for {
			if err := run(ctx); err != nil || !sleep(ctx, interval) {
				return err
			}
		}
	})
}

func (s *Server) supervise(ctx context.Context, j job) {
	ctx = access.Asserted(ctx, j.name, s.Lang)
	failures := s.instruments.jobFailures.WithLabelValues(j.name)
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		began := time.Now()
		err := j.runOnce(ctx)
		if err == nil || ctx.Err() != nil {
			return
		}
		if time.Since(began) > longestPause {
			pause = firstPause
		}
		failures.Inc()
		s.Log.Error("job failed", "job", j.name, "error", err.Error(), "retry_seconds", pause.Seconds())
		if !sleep(ctx, pause) {
			return
		}
	}
}

func (j job) runOnce(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return j.run(ctx)
}

// sleep reports whether ctx lasted.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
