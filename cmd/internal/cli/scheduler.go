package cli

import (
	"context"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/spf13/pflag"

	"github.com/isewan/isewan/cmd/internal/controls"
	"github.com/isewan/isewan/cmd/internal/schedule"
	"github.com/isewan/isewan/cmd/internal/server"
	"github.com/isewan/isewan/domain"
)

func init() { alsoServe(schedulerPart) }

const (
	defaultCloseDays = 10
	maxCloseDays     = 89
	// tickEvery is how often the server looks for a quarter to close, or a notice to send.
	tickEvery = 2 * time.Second
)

func schedulerPart(a *app, flags *pflag.FlagSet) func(*server.Server) error {
	days, notices := defaultCloseDays, addNoticeFlags(flags)
	flags.Var(flagOf(&days, "DAYS|never", parseCloseDays), "close-after", "close.flag_close_after")
	return func(s *server.Server) error {
		destinations, err := notices.destinations(a)
		if err != nil {
			return err
		}
		if len(destinations) > 0 {
			if err := serveNotices(a.ctx, s, destinations); err != nil {
				return err
			}
		}
		if days > 0 {
			s.Every(controls.Scheduler, tickEvery, (&schedule.Closer{Books: s.Books, Days: days, Log: s.Log}).Tick)
		}
		return nil
	}
}

// parseCloseDays returns 0 for never.
func parseCloseDays(text string) (int, error) {
	if days, err := strconv.Atoi(text); text == "never" || err == nil && 1 <= days && days <= maxCloseDays {
		return days, nil
	}
	return 0, domain.Fail(domain.Usage, "close.bad_days", domain.Text("value", text), domain.Number("limit", maxCloseDays))
}

func serveNotices(ctx context.Context, s *server.Server, destinations []schedule.Destination) error {
	counts := promauto.With(s.Metrics).NewCounterVec(
		prometheus.CounterOpts{Name: "isewan_notice_attempts_total", Help: "Attempts to send a notice."}, []string{"outcome"})
	sent := counts.WithLabelValues("sent")
	failed := counts.WithLabelValues("failed")
	dropped := counts.WithLabelValues("dropped")
	for _, d := range destinations { // a job each, so that a slow one delays no other
		n := &schedule.Notifier{Books: s.Books, Destinations: []schedule.Destination{d}, URL: s.URL}
		if err := n.Enrol(ctx); err != nil {
			return err
		}
		s.Every("notices", tickEvery, func(ctx context.Context) error {
			attempts, err := n.Deliver(ctx, false)
			for _, attempt := range attempts {
				switch log := s.Log.With("to", attempt.Destination, "kind", attempt.Notice.Kind, "seq", attempt.Notice.Seq); {
				case attempt.Err == nil:
					sent.Inc()
					log.Info("notice sent")
				case attempt.Dropped:
					dropped.Inc()
					log.Error("notice dropped", "error", attempt.Err.Error())
				default:
					failed.Inc()
					log.Warn("notice failed", "error", attempt.Err.Error())
				}
			}
			return err
		})
	}
	return nil
}
