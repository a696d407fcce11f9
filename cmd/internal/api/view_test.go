package api

import (
	"context"
	"errors"
	"io"
	"net/http/httptest"
	"reflect"
	"slices"
	"testing"
	"time"
)

// slowReader is a client that does something else before it takes a response.
type slowReader struct {
	*httptest.ResponseRecorder
	meanwhile func()
}

func (s slowReader) Write([]byte) (int, error) {
	s.meanwhile()
	return 0, io.ErrClosedPipe
}

func TestASpooledFileKeepsItsTurnUntilItIsSent(t *testing.T) {
	s := emptySite(t)
	api := service{Server: s.Server, spooling: make(semaphore, 1)}
	rt := routes()[slices.IndexFunc(routes(), func(rt *route) bool { return rt.id == "export_log" })]
	export := func(ctx context.Context, meanwhile func()) error {
		r := httptest.NewRequestWithContext(ctx, rt.method, rt.path, nil)
		return api.stream(slowReader{httptest.NewRecorder(), meanwhile}, r, rt, reflect.New(rt.request))
	}
	var second error
	first := export(s.operator(), func() {
		impatient, cancel := context.WithTimeout(s.operator(), 200*time.Millisecond)
		defer cancel()
		second = export(impatient, func() {})
	})
	if first != nil || !errors.Is(second, context.DeadlineExceeded) || len(api.spooling) > 0 {
		t.Errorf("the first gave %v and the second %v, and %d turns are still taken", first, second, len(api.spooling))
	}
}
