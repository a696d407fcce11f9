package api

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptrace"
	"net/textproto"
	"net/url"
	"sync"
	"time"

	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
)

const progressInterval = 200 * time.Millisecond

// relayProgress sends the progress of ctx's work as interim responses, until stop
// is called. Proxies mishandle those, so only the socket carries them.
func relayProgress(ctx context.Context, w http.ResponseWriter) (_ context.Context, stop func()) {
	var mu sync.Mutex
	last, stopped := time.Now(), false
	relay := func(task domain.Code, done, total int64) {
		mu.Lock()
		defer mu.Unlock()
		if stopped || time.Since(last) < progressInterval {
			return
		}
		last = time.Now()
		w.Header().Set(progressHeader, fmt.Sprint(task, " ", done, total))
		w.WriteHeader(http.StatusProcessing)
		w.Header().Del(progressHeader)
	}
	relayWait := func(notice domain.Message) {
		progress.Wait(ctx, notice)
		mu.Lock()
		defer mu.Unlock()
		if text, err := json.Marshal(notice); err == nil && !stopped {
			w.Header().Set(waitHeader, url.PathEscape(string(text)))
			w.WriteHeader(http.StatusProcessing)
			w.Header().Del(waitHeader)
		}
	}
	return progress.OnWait(progress.With(ctx, relay), relayWait), func() {
		mu.Lock()
		defer mu.Unlock()
		stopped = true
	}
}

// hearProgress passes what relayProgress sends to ctx's listener.
func hearProgress(ctx context.Context) context.Context {
	return httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{Got1xxResponse: func(_ int, header textproto.MIMEHeader) error {
		var task domain.Code
		var done, total int64
		if _, err := fmt.Sscan(header.Get(progressHeader), &task, &done, &total); err == nil {
			progress.Report(ctx, task, done, total)
		}
		var notice domain.Message
		if text, err := url.PathUnescape(header.Get(waitHeader)); err == nil && json.Unmarshal([]byte(text), &notice) == nil {
			progress.Wait(ctx, notice)
		}
		return nil
	}})
}
