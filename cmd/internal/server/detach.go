package server

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
)

// Detach runs work that may outlast its request. The work gets a copy of the request, which acts for
// the same user, and which only a shutdown cancels, after the period of grace. Its failure is logged
// under the request's id. done is closed when the work has returned or panicked.
func (s *Server) Detach(r *http.Request, work func(*http.Request)) (done <-chan struct{}) {
	entry := *logEntryOf(r.Context())
	ctx, cancel := context.WithCancel(context.WithValue(context.WithoutCancel(r.Context()), logEntryKey{}, &entry))
	unhook := context.AfterFunc(s.closing, cancel)
	detached, ended := r.Clone(ctx), make(chan struct{})
	s.detached.Go(func() {
		defer close(ended)
		defer cancel()
		defer unhook()
		defer func() {
			if cause := recover(); cause != nil {
				entry.err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
			}
			s.recordDetached(detached, &entry)
		}()
		work(detached)
	})
	return ended
}

// recordDetached logs a failure. As in record, the arguments of a user's fault stay out.
func (s *Server) recordDetached(r *http.Request, v *logEntry) {
	if v.err == nil {
		return
	}
	level, cause := slog.LevelInfo, slog.String("fault", string(domain.CodeOf(v.err)))
	if StatusOf(v.err) >= http.StatusInternalServerError {
		level, cause = slog.LevelError, slog.String("error", v.err.Error())
	}
	s.Log.LogAttrs(r.Context(), level, "work failed",
		slog.String("id", v.id), slog.String("path", access.WithoutTokens(r.URL.Path)), slog.String("user", v.user), cause)
}
