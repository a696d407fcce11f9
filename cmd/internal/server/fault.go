package server

import (
	"context"
	"errors"
	"net/http"
	"os"
	"strconv"

	"github.com/isewan/isewan/cmd/internal/access"
	"github.com/isewan/isewan/domain"
)

var statusOfKind = map[domain.FaultKind]int{
	domain.Refused:     http.StatusUnprocessableEntity,
	domain.Usage:       http.StatusBadRequest,
	domain.NotFound:    http.StatusNotFound,
	domain.Conflict:    http.StatusConflict,
	domain.Difference:  http.StatusConflict,
	domain.Forbidden:   http.StatusForbidden,
	domain.Unavailable: http.StatusServiceUnavailable,
}

// statusOfCode holds the faults for which HTTP has a more exact status than their kind's.
var statusOfCode = map[domain.Code]int{
	"access.sign_in_needed":    http.StatusUnauthorized,
	"access.bad_token":         http.StatusUnauthorized,
	"access.wrong_password":    http.StatusUnauthorized,
	"access.code_needed":       http.StatusUnauthorized,
	"access.wrong_code":        http.StatusUnauthorized,
	"access.too_many_attempts": http.StatusTooManyRequests,
	"server.too_large":         http.StatusRequestEntityTooLarge,
	"server.stalled":           http.StatusRequestTimeout,
	"api.bad_method":           http.StatusMethodNotAllowed,
	"api.bad_media_type":       http.StatusUnsupportedMediaType,
}

// StatusOf returns the HTTP status of an error.
func StatusOf(err error) int {
	if status, ok := statusOfCode[domain.CodeOf(err)]; ok {
		return status
	}
	if status, ok := statusOfKind[domain.KindOf(err)]; ok {
		return status
	}
	return http.StatusInternalServerError
}

// Failed notes an error for the log, sets the headers that go with it, and
// returns what to tell the caller. An error that is no fault may show the
// server's insides, so the caller gets only the request's id.
func Failed(w http.ResponseWriter, r *http.Request, err error) (status int, fault *domain.Fault) {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		err = domain.Refuse("server.too_large", domain.Count("limit", tooLarge.Limit>>20))
	} else if errors.Is(err, os.ErrDeadlineExceeded) && domain.KindOf(err) == domain.Usage {
		err = domain.Refuse("server.stalled")
	} else if errors.Is(err, context.Canceled) {
		err = domain.Fail(domain.Unavailable, "server.interrupted")
	}
	v := logEntryOf(r.Context())
	v.err = err
	status = StatusOf(err)
	switch status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", `Bearer realm="isewan"`)
	case http.StatusTooManyRequests:
		w.Header().Set("Retry-After", strconv.Itoa(int(access.AttemptWindow.Seconds())))
	}
	fault, ok := errors.AsType[*domain.Fault](err)
	if !ok {
		fault = domain.Fail("", "server.failed", domain.Text("id", v.id))
	}
	return status, fault
}
