package postgres

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/isewan/isewan/domain"
)

// The advisory locks of the log. Each is keyed by the table too, so books in other schemas do not share them.
const (
	writerLock = 1
	appendLock = 2
)

// Both take the table and the lock's number. isLock is a condition on pg_locks.
const (
	takeLock = "SELECT pg_advisory_xact_lock($1::text::regclass::oid::int, $2)"
	isLock   = `locktype = 'advisory' AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
		AND classid = $1::text::regclass::oid AND objid = $2 AND objsubid = 2`
)

// Lock is held by an open transaction, which no pooler can part from its connection,
// and so it ends if that does. Append still refuses a writer that has been overtaken meanwhile.
func (b *backend) Lock(ctx context.Context) (func(), error) {
	select {
	case b.writer <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	for {
		var tx pgx.Tx
		err := retrying(ctx, func() (err error) {
			tx, err = b.tryLock(ctx)
			return err
		})
		if err == nil && tx != nil {
			return func() { rollback(ctx, tx); <-b.writer }, nil
		}
		if err != nil && code(err) != lockNotAvailable {
			<-b.writer
			return nil, unavailable(err)
		}
		time.Sleep(rand.N(2 * retryEvery)) // at random, so that those who wait do not all find the queue empty at once
	}
}

// tryLock returns no transaction if another writer is waiting in the database already.
// Those who wait there hold connections, and could take all of a pooler's from the holder.
func (b *backend) tryLock(ctx context.Context) (pgx.Tx, error) {
	var queued bool
	err := b.pool.QueryRow(ctx, "SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND "+isLock+")", b.log, writerLock).Scan(&queued)
	if err != nil || queued {
		return nil, err
	}
	return b.beginHolding(ctx)
}

// beginHolding waits up to two seconds for the writer's lock. The name that it sets is for LockHolder.
func (b *backend) beginHolding(ctx context.Context) (pgx.Tx, error) {
	tx, err := begin(ctx, b.pool)
	if err != nil {
		return nil, err
	}
	host, _ := os.Hostname() // it is only a hint
	_, err = tx.Exec(ctx, "SELECT set_config('application_name', $1, true), set_config('lock_timeout', '2s', true)",
		fmt.Sprintf("isewan %d@%s", os.Getpid(), host))
	if err == nil { // the transaction is idle for as long as an import takes
		_, err = tx.Exec(ctx, `SELECT set_config(name, '0', true)
			FROM unnest('{idle_in_transaction_session_timeout,transaction_timeout}'::text[]) name WHERE current_setting(name, true) <> '0'`)
	}
	if err == nil {
		_, err = tx.Exec(ctx, takeLock, b.log, writerLock)
	}
	if err != nil {
		rollback(ctx, tx)
		return nil, err
	}
	return tx, nil
}

// LockHolder says which of the database's clients has the writer's lock.
func (b *backend) LockHolder(ctx context.Context) (holder domain.Message, found bool) {
	var pid int64
	var name string
	err := b.pool.QueryRow(ctx, `SELECT pid, coalesce(nullif(application_name, ''), usename::text, '?')
		FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE granted AND `+isLock, b.log, writerLock).Scan(&pid, &name)
	return domain.Say("store.waiting_for_client", domain.Text("name", name), domain.Number("pid", pid)), err == nil
}
