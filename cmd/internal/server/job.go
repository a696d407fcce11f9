package server

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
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
// name. If it fails or panics, that is logged, and it is started again after a pause
// or, if the books are down, as soon as they are back.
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
	ctx = s.loggingWaits(ctx, "job", j.name)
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
		if s.awaitBooks(ctx) {
			s.Log.Info("the books answer again", "job", j.name)
			pause = firstPause / 2
		} else if !sleep(ctx, pause) {
			return
		}
	}
}

// awaitBooks returns once the books answer, or ctx ends. It reports whether they were down, and are back.
func (s *Server) awaitBooks(ctx context.Context) (returned bool) {
	for down := false; ; down = true {
		_, err := s.logSize(ctx)
		if err == nil || !sleep(ctx, firstPause) {
			return err == nil && down
		}
	}
}

// loggingWaits returns a context whose work logs what it waits for.
func (s *Server) loggingWaits(ctx context.Context, key, value string) context.Context {
	return progress.OnWait(ctx, func(notice domain.Message) {
		s.Log.Warn("waiting", key, value, "for", wording.In(s.Lang).Message(notice))
	})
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
