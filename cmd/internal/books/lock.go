package books

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/isewan/isewan/cmd/internal/progress"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// A writer that waits for the lock says for what after this long, and again after each interval.
const (
	firstWaitNotice = 5 * time.Second
	waitNoticeEvery = time.Minute
)

// writeLock is the store's lock, which tells those who wait who has it.
type writeLock struct {
	backend     store.Backend
	noticeAfter time.Duration
	// holder is the user of this process who has the lock, or nil.
	holder atomic.Pointer[string]
	// acknowledged is the head before the change that the holder is recording, or nil.
	acknowledged atomic.Pointer[store.Head]
}

func newWriteLock(backend store.Backend) *writeLock {
	return &writeLock{backend: backend, noticeAfter: firstWaitNotice}
}

// sharedLock is a store whose lock other processes can hold.
type sharedLock interface {
	LockHolder(ctx context.Context) (holder domain.Message, found bool)
}

// Lock keeps writers out until unlock is called.
func (b *Books) Lock(ctx context.Context) (unlock func(), err error) { return b.lock.take(ctx) }

func (l *writeLock) take(ctx context.Context) (unlock func(), err error) {
	waiting, stop := context.WithCancel(ctx)
	var telling sync.WaitGroup
	telling.Go(func() { l.tellOfWait(waiting) })
	release, err := l.backend.Lock(ctx)
	stop()
	telling.Wait()
	if err != nil {
		return nil, err
	}
	l.holder.Store(new(CallerOf(ctx).User))
	return func() {
		l.holder.Store(nil)
		release()
	}, nil
}

func (l *writeLock) tellOfWait(ctx context.Context) {
	for pause := l.noticeAfter; ; pause = waitNoticeEvery {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
		if notice := l.describe(ctx); ctx.Err() == nil {
			progress.Wait(ctx, notice)
		}
	}
}

func (l *writeLock) describe(ctx context.Context) domain.Message {
	if user := l.holder.Load(); user != nil {
		return domain.Say("books.waiting_for_user", domain.Text("user", *user))
	}
	if shared, ok := l.backend.(sharedLock); ok {
		if holder, found := shared.LockHolder(ctx); found {
			return holder
		}
	}
	return domain.Say("books.waiting")
}
