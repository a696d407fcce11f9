package postgres

import (
	"bytes"
	"context"
	"errors"
	"iter"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

// Advisory locks are keyed by the table, so books in other schemas do not share them.
const (
	writerLock = "'isewan_log'::regclass::oid::int, 1"
	appendLock = "'isewan_log'::regclass::oid::int, 2"
)

// cleanUpWithin bounds what must be done even after the caller has given up.
const cleanUpWithin = 15 * time.Second

func cleanUp(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), cleanUpWithin)
}

// Lock is held by a connection, so it ends if that does. Append still refuses a
// writer that has been overtaken meanwhile.
func (b *backend) Lock(ctx context.Context) (func(), error) {
	select {
	case b.writer <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	var conn *pgxpool.Conn
	err := retrying(ctx, func() (err error) {
		conn, err = b.pool.Acquire(ctx)
		if err != nil {
			return err
		}
		_, err = conn.Exec(ctx, "SELECT pg_advisory_lock("+writerLock+")")
		if err != nil {
			discard(ctx, conn)
		}
		return err
	})
	if err != nil {
		<-b.writer
		return nil, unavailable(err)
	}
	return func() {
		ctx, cancel := cleanUp(ctx)
		defer cancel()
		if _, err := conn.Exec(ctx, "SELECT pg_advisory_unlock("+writerLock+")"); err != nil {
			discard(ctx, conn)
		} else {
			conn.Release()
		}
		<-b.writer
	}, nil
}

// discard closes a connection that may hold a lock, instead of returning it to the pool.
func discard(ctx context.Context, conn *pgxpool.Conn) { _ = conn.Hijack().Close(ctx) }

func (b *backend) Append(ctx context.Context, at int64, entries iter.Seq2[store.Entry, error]) error {
	var tx pgx.Tx
	err := retrying(ctx, func() (err error) {
		tx, err = b.beginAppend(ctx)
		return err
	})
	if err != nil {
		return unavailable(err)
	}
	defer rollback(ctx, tx)
	var length int64
	if err := tx.QueryRow(ctx, "SELECT coalesce(max(position) + 1, 0) FROM isewan_log").Scan(&length); err != nil {
		return unavailable(err)
	}
	if length != at {
		return store.Overtaken()
	}
	var last []byte
	for entry, err := range entries {
		if err != nil {
			return err
		}
		_, err = tx.Exec(ctx, "INSERT INTO isewan_log (position, label, record) VALUES ($1, $2, $3)", at, entry.Label, entry.Record)
		if code(err) == uniqueViolation {
			return store.Overtaken()
		} else if err != nil {
			return unavailable(err)
		}
		at, last = at+1, entry.Label
	}
	ctx, cancel := cleanUp(ctx)
	defer cancel()
	if err := tx.Commit(ctx); err != nil {
		return b.outcome(ctx, at-1, last, err)
	}
	return nil
}

// beginAppend starts a transaction that waits for any other append to end.
func (b *backend) beginAppend(ctx context.Context) (pgx.Tx, error) {
	tx, err := b.pool.BeginTx(ctx, pgx.TxOptions{IsoLevel: pgx.ReadCommitted})
	if err != nil {
		return nil, err
	}
	if _, err := tx.Exec(ctx, "SELECT pg_advisory_xact_lock("+appendLock+")"); err != nil {
		rollback(ctx, tx)
		return nil, err
	}
	return tx, nil
}

func rollback(ctx context.Context, tx pgx.Tx) {
	ctx, cancel := cleanUp(ctx)
	defer cancel()
	_ = tx.Rollback(ctx) // on failure pgx closes the connection, which rolls back too
}

// outcome finds out whether a commit whose answer was lost took effect.
func (b *backend) outcome(ctx context.Context, position int64, label []byte, failure error) error {
	var found []byte
	err := retrying(ctx, func() error {
		tx, err := b.beginAppend(ctx)
		if err != nil {
			return err
		}
		defer rollback(ctx, tx)
		return tx.QueryRow(ctx, "SELECT label FROM isewan_log WHERE position = $1", position).Scan(&found)
	})
	switch {
	case err == nil && bytes.Equal(found, label):
		return nil
	case err == nil || errors.Is(err, pgx.ErrNoRows):
		return unavailable(failure)
	}
	return domain.Fail(domain.Unavailable, "store.outcome_unknown").Because(failure)
}
