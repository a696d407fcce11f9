package portable

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/isewan/isewan/internal/threads"
)

// A Runner shares numbered blocks of work among threads. The result is the same for any number of them as long as
// each block draws from its own Stream and writes to its own place, and the caller combines blocks in order.
type Runner struct {
	Threads  int                   // 0 means one for each processor
	Progress func(done, total int) // optional; called after each block, one call at a time
}

// Workers is the number of threads that Run uses, for callers who keep scratch space for each.
func (r Runner) Workers() int {
	if r.Threads > 0 {
		return r.Threads
	}
	return threads.ForWork()
}

// Run calls work for each block from 0 to blocks−1; worker is below Workers, and does one block at a time.
// It stops early with the error of the lowest failing block, or else that of ctx.
func (r Runner) Run(ctx context.Context, blocks int, work func(worker, block int) error) error {
	var (
		next     atomic.Int64
		group    sync.WaitGroup
		mu       sync.Mutex // guards the rest
		done     int
		failure  error
		failedAt = blocks
	)
	finish := func(block int, err error) {
		mu.Lock()
		defer mu.Unlock()
		if err != nil {
			next.Store(int64(blocks))
			if block < failedAt {
				failure, failedAt = err, block
			}
			return
		}
		done++
		if r.Progress != nil {
			r.Progress(done, blocks)
		}
	}
	for worker := range min(r.Workers(), blocks) {
		group.Go(func() {
			for ctx.Err() == nil {
				block := int(next.Add(1) - 1)
				if block >= blocks {
					return
				}
				finish(block, work(worker, block))
			}
		})
	}
	group.Wait()
	if failure == nil && done < blocks {
		return ctx.Err()
	}
	return failure
}
