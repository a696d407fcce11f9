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

// afterwards returns a context for what must be done even after the caller has given up.
func afterwards(ctx context.Context, within time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), within)
}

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
	if err := tx.QueryRow(ctx, "SELECT coalesce(max(position) + 1, 0) FROM "+b.log).Scan(&length); err != nil {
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
		_, err = tx.Exec(ctx, "INSERT INTO "+b.log+" (position, label, record) VALUES ($1, $2, $3)", at, entry.Label, entry.Record)
		if code(err) == uniqueViolation {
			return store.Overtaken()
		} else if err != nil {
			return unavailable(err)
		}
		at, last = at+1, entry.Label
	}
	committing, cancel := afterwards(ctx, b.commitWithin)
	defer cancel()
	if err := tx.Commit(committing); err != nil {
		return b.outcome(ctx, at-1, last, err)
	}
	return nil
}

// beginAppend starts a transaction that waits for any other append to end.
func (b *backend) beginAppend(ctx context.Context) (pgx.Tx, error) {
	tx, err := begin(ctx, b.pool)
	if err != nil {
		return nil, err
	}
	if _, err := tx.Exec(ctx, takeLock, b.log, appendLock); err != nil {
		rollback(ctx, tx)
		return nil, err
	}
	return tx, nil
}

// begin starts a transaction whose commit waits for the disk. That is set for the
// transaction, because behind a pooler the next may have another session.
func begin(ctx context.Context, pool *pgxpool.Pool) (pgx.Tx, error) {
	return pool.BeginTx(ctx, pgx.TxOptions{BeginQuery: `BEGIN ISOLATION LEVEL READ COMMITTED;
		SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'`})
}

func rollback(ctx context.Context, tx pgx.Tx) {
	ctx, cancel := afterwards(ctx, rollBackWithin)
	defer cancel()
	_ = tx.Rollback(ctx) // on failure pgx closes the connection, which rolls back too
}

// outcome finds out whether a commit whose answer was lost took effect. The lock
// on appending makes it wait for a commit that is still under way.
func (b *backend) outcome(ctx context.Context, position int64, label []byte, failure error) error {
	ctx, cancel := afterwards(ctx, b.outcomeWithin)
	defer cancel()
	var found []byte
	err := retrying(ctx, func() error {
		tx, err := b.beginAppend(ctx)
		if err != nil {
			return err
		}
		defer rollback(ctx, tx)
		return tx.QueryRow(ctx, "SELECT label FROM "+b.log+" WHERE position = $1", position).Scan(&found)
	})
	switch {
	case err == nil && bytes.Equal(found, label):
		return nil
	case err == nil || errors.Is(err, pgx.ErrNoRows):
		return unavailable(failure)
	}
	return domain.Fail(domain.Unavailable, "store.outcome_unknown").Because(failure)
}
