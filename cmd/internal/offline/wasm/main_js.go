// Command wasm is the offline page's verifier, as WebAssembly. The release command builds it into the page.
package main

import (
	"context"
	"encoding/json"
	"syscall/js"
	"time"

	"github.com/isewan/isewan/cmd/internal/offline"
	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/wording"
)

// release is set by the release command.
var release = "(devel)"

// progressEvery keeps the page from being flooded.
const progressEvery = 100 * time.Millisecond

// message is an answer, or else news of the work towards one.
type message struct {
	*offline.Answer
	Task  map[domain.Lang]string `json:"task,omitempty"`
	Done  int64                  `json:"done,omitempty"`
	Total int64                  `json:"total,omitempty"`
}

// main runs in a worker. It gives that the function ask(request, bundle), and answers each call with a message.
func main() {
	calls := make(chan []js.Value, 1) // the page asks one thing at a time
	js.Global().Set("ask", js.FuncOf(func(_ js.Value, args []js.Value) any {
		calls <- args
		return nil
	}))
	desk := offline.Desk{Version: release}
	ctx := progress.With(context.Background(), reporter())
	for args := range calls {
		var req offline.Request
		if err := json.Unmarshal([]byte(args[0].String()), &req); err != nil {
			post(message{Answer: &offline.Answer{Problem: []string{err.Error()}}})
			continue
		}
		if args[1].Truthy() {
			req.Bundle = make([]byte, args[1].Length())
			js.CopyBytesToGo(req.Bundle, args[1])
		}
		post(message{Answer: new(desk.Answer(ctx, req))})
	}
}

// reporter needs no lock, since WebAssembly has one thread.
func reporter() progress.Listener {
	var lastTask domain.Code
	var last time.Time
	return func(task domain.Code, done, total int64) {
		if task == lastTask && time.Since(last) < progressEvery {
			return
		}
		lastTask, last = task, time.Now()
		words := map[domain.Lang]string{}
		for _, lang := range []domain.Lang{domain.Japanese, domain.English} {
			words[lang] = wording.In(lang).Say(task)
		}
		post(message{Task: words, Done: done, Total: total})
	}
}

func post(m message) {
	text, err := json.Marshal(m)
	if err != nil {
		panic(err) // the worker tells the page that the check has stopped
	}
	js.Global().Call("postMessage", string(text))
}
