package cli

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/isewan/isewan/domain"
)

// barDelay keeps quick commands from flashing a bar.
const barDelay = 300 * time.Millisecond

// bar shows the progress of long work, if standard error is a terminal.
type bar struct {
	app      *app
	terminal bool
	started  time.Time

	mu    sync.Mutex
	task  domain.Code
	total int64
	shown *progressbar.ProgressBar
}

func newBar(a *app) *bar {
	file, ok := a.Stderr.(*os.File)
	return &bar{app: a, terminal: ok && term.IsTerminal(int(file.Fd())), started: time.Now()}
}

// report is a progress.Listener.
func (b *bar) report(task domain.Code, done, total int64) {
	if !b.terminal || time.Since(b.started) < barDelay {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.shown == nil || task != b.task || total != b.total {
		b.erase()
		b.task, b.total = task, total
		if total <= 0 {
			total = -1 // a spinner
		}
		b.shown = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(b.app.Stderr), progressbar.OptionSetDescription(b.app.Say(task)),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetWidth(30),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionClearOnFinish())
	}
	_ = b.shown.Set64(done) // the work matters, not the bar
}

// clear takes the bar off the screen, before anything else is written.
func (b *bar) clear() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.erase()
}

func (b *bar) erase() {
	if b.shown != nil {
		_ = b.shown.Clear()
		b.shown = nil
	}
}
