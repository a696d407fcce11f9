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
	send := func(header string, m domain.Message) {
		mu.Lock()
		defer mu.Unlock()
		if text, err := json.Marshal(m); err == nil && !stopped {
			w.Header().Set(header, url.PathEscape(string(text)))
			w.WriteHeader(http.StatusProcessing)
			w.Header().Del(header)
		}
	}
	relayed := progress.OnWait(progress.With(ctx, relay), func(notice domain.Message) {
		progress.Wait(ctx, notice)
		send(waitHeader, notice)
	})
	return progress.OnWarning(relayed, func(warning domain.Message) { send(warningHeader, warning) }), func() {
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
		if notice, ok := messageIn(header.Get(waitHeader)); ok {
			progress.Wait(ctx, notice)
		}
		if warning, ok := messageIn(header.Get(warningHeader)); ok {
			progress.Warn(ctx, warning)
		}
		return nil
	}})
}

func messageIn(header string) (m domain.Message, ok bool) {
	text, err := url.PathUnescape(header)
	ok = err == nil && json.Unmarshal([]byte(text), &m) == nil
	return m, ok
}
