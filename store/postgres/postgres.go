// Package postgres keeps a log in PostgreSQL 14 or later, for several servers to share.
package postgres

import (
	"context"
	_ "embed" // for the schema
	"errors"
	"io/fs"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
)

//go:embed schema.sql
var schema string

const (
	// minConnections lets a writer hold its lock, append and read, with room left for readers.
	minConnections = 10
	connectTimeout = 10 * time.Second
	// A read is tried again for this long when its connection is lost, as in a restart.
	retryFor   = 5 * time.Second
	retryEvery = 100 * time.Millisecond
)

// Error codes, from PostgreSQL's appendix A.
const (
	undefinedTable  = "42P01"
	uniqueViolation = "23505"
	shutdownClass   = "57P"
)

type backend struct {
	pool *pgxpool.Pool
	// writer queues this process's writers, so that only one holds a connection while it waits.
	writer chan struct{}
}

// Create opens the log in the database at url, first making an empty one if there is none.
func Create(ctx context.Context, url string) (store.Backend, error) {
	b, err := connect(ctx, url)
	if err != nil {
		return nil, err
	}
	err = b.checkFormat(ctx)
	if errors.Is(err, fs.ErrNotExist) {
		err = unavailable(pgx.BeginFunc(ctx, b.pool, func(tx pgx.Tx) error {
			_, err := tx.Exec(ctx, "SELECT pg_advisory_xact_lock(hashtext('isewan schema'));"+schema)
			return err
		}))
	}
	return b.unless(err)
}

// Open opens the log in the database at url. Its error wraps fs.ErrNotExist if there is none.
func Open(ctx context.Context, url string) (store.Backend, error) {
	b, err := connect(ctx, url)
	if err != nil {
		return nil, err
	}
	return b.unless(b.checkFormat(ctx))
}

func (b *backend) unless(err error) (store.Backend, error) {
	if err != nil {
		b.pool.Close()
		return nil, err
	}
	return b, nil
}

func connect(ctx context.Context, url string) (*backend, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil { // its text may hold the password
		return nil, domain.Fail(domain.Usage, "store.bad_url")
	}
	config.MaxConns = max(config.MaxConns, minConnections)
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = connectTimeout
	}
	// If a server's machine dies, the database must notice, and free its locks.
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, `SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3;
			SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`)
		return err
	}
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, unavailable(err)
	}
	return &backend{pool, make(chan struct{}, 1)}, nil
}

func (b *backend) checkFormat(ctx context.Context) error {
	var format int
	err := b.pool.QueryRow(ctx, "SELECT max(format) FROM isewan_format").Scan(&format)
	switch {
	case code(err) == undefinedTable:
		return fs.ErrNotExist
	case err == nil && format > store.Format:
		return store.NewerFormat(format)
	}
	return unavailable(err)
}

// retrying runs something that is safe to repeat, until it gets through to the database.
func retrying(ctx context.Context, try func() error) error {
	giveUp := time.After(retryFor)
	for {
		err := try()
		if err == nil || errors.Is(err, pgx.ErrNoRows) || (code(err) != "" && !strings.HasPrefix(code(err), shutdownClass)) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-giveUp:
			return err
		case <-time.After(retryEvery):
		}
	}
}

func (b *backend) Len(ctx context.Context) (length int64, err error) {
	err = retrying(ctx, func() error {
		return b.pool.QueryRow(ctx, "SELECT coalesce(max(position) + 1, 0) FROM isewan_log").Scan(&length)
	})
	return length, unavailable(err)
}

func (b *backend) Record(ctx context.Context, position int64) ([]byte, error) {
	return b.column(ctx, "SELECT record FROM isewan_log WHERE position = $1", position)
}

func (b *backend) Label(ctx context.Context, position int64) ([]byte, error) {
	return b.column(ctx, "SELECT label FROM isewan_log WHERE position = $1", position)
}

func (b *backend) column(ctx context.Context, query string, position int64) (data []byte, err error) {
	err = retrying(ctx, func() error { return b.pool.QueryRow(ctx, query, position).Scan(&data) })
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, domain.Fail(domain.Damaged, "store.malformed")
	}
	return data, unavailable(err)
}

func (b *backend) Shelf() store.Shelf { return shelf{b.pool} }

func (b *backend) Close() error {
	b.pool.Close()
	return nil
}

func code(err error) string {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return failure.Code
	}
	return ""
}

func unavailable(err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	return domain.Fail(domain.Unavailable, "store.database").Because(err)
}
