// Package postgres keeps a log in PostgreSQL 14 or later, for several servers to share.
package postgres

import (
	"context"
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

const (
	// minConnections lets a writer hold its lock, append and read, with room left for readers.
	minConnections = 10
	connectTimeout = 10 * time.Second
	// A read is tried again for this long when its connection is lost, as in a restart.
	retryFor   = 5 * time.Second
	retryEvery = 100 * time.Millisecond
	// A commit is awaited for commitWithin. Its outcome is then sought in the log for outcomeWithin.
	commitWithin   = 15 * time.Second
	outcomeWithin  = time.Minute
	rollBackWithin = 15 * time.Second
)

// Error codes, from PostgreSQL's appendix A.
const (
	insufficientPrivilege = "42501"
	invalidSchemaName     = "3F000"
	lockNotAvailable      = "55P03"
	uniqueViolation       = "23505"
	shutdownClass         = "57P"
	connectionClass       = "08" // as a pooler reports a database that it cannot reach
)

type backend struct {
	pool *pgxpool.Pool
	// writer queues this process's writers, so that only one holds a connection while it waits.
	writer chan struct{}
	tables
	commitWithin, outcomeWithin time.Duration
}

// Create opens the log in the database at url, first making an empty one if there is none.
func Create(ctx context.Context, url string) (store.Backend, error) {
	return open(ctx, url, (*backend).openOrCreateTables)
}

// Open opens the log in the database at url. Its error wraps fs.ErrNotExist if there is none.
func Open(ctx context.Context, url string) (store.Backend, error) {
	return open(ctx, url, (*backend).openTables)
}

// open relies on nothing that a session keeps, so that a pooler may give each transaction another.
func open(ctx context.Context, url string, find func(b *backend, ctx context.Context, path string) error) (store.Backend, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, badURL(err)
	}
	config.MaxConns = max(config.MaxConns, minConnections)
	conn := config.ConnConfig
	if conn.ConnectTimeout == 0 {
		conn.ConnectTimeout = connectTimeout
	}
	if conn.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement {
		conn.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	path := conn.RuntimeParams["search_path"]
	delete(conn.RuntimeParams, "search_path") // a pooler would refuse it, or drop it
	// If a server's machine dies, the database must notice, and free its locks.
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, "SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10; SET tcp_keepalives_count = 3")
		return err
	}
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, unavailable(err)
	}
	b := &backend{pool: pool, writer: make(chan struct{}, 1), commitWithin: commitWithin, outcomeWithin: outcomeWithin}
	if err := find(b, ctx, path); err != nil {
		pool.Close()
		return nil, err
	}
	return b, nil
}

// badURL leaves out the error's text, which may hold the password, but names a file that cannot be read.
func badURL(err error) error {
	if file, ok := errors.AsType[*fs.PathError](err); ok {
		return domain.Fail(domain.Usage, "store.url_file", domain.Text("path", file.Path))
	}
	return domain.Fail(domain.Usage, "store.bad_url")
}

// retrying runs something that is safe to repeat, until it gets through to the database.
func retrying(ctx context.Context, try func() error) error {
	giveUp := time.After(retryFor)
	for {
		err := try()
		if err == nil || errors.Is(err, pgx.ErrNoRows) || !mayPass(err) {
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

// mayPass reports whether an error is one of reaching the database.
func mayPass(err error) bool {
	return code(err) == "" || strings.HasPrefix(code(err), shutdownClass) || strings.HasPrefix(code(err), connectionClass)
}

func (b *backend) Len(ctx context.Context) (length int64, err error) {
	err = retrying(ctx, func() error {
		return b.pool.QueryRow(ctx, "SELECT coalesce(max(position) + 1, 0) FROM "+b.log).Scan(&length)
	})
	return length, unavailable(err)
}

func (b *backend) Record(ctx context.Context, position int64) ([]byte, error) {
	return b.column(ctx, "SELECT record FROM "+b.log+" WHERE position = $1", position)
}

func (b *backend) Label(ctx context.Context, position int64) ([]byte, error) {
	return b.column(ctx, "SELECT label FROM "+b.log+" WHERE position = $1", position)
}

func (b *backend) column(ctx context.Context, query string, position int64) (data []byte, err error) {
	err = retrying(ctx, func() error { return b.pool.QueryRow(ctx, query, position).Scan(&data) })
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, domain.Fail(domain.Damaged, "store.malformed")
	}
	return data, unavailable(err)
}

func (b *backend) Shelf() store.Shelf { return shelf{b.pool, b.shelf} }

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
	if code(err) == insufficientPrivilege {
		return domain.Fail(domain.Unavailable, "store.no_privilege").Because(err)
	}
	return domain.Fail(domain.Unavailable, "store.database").Because(err)
}
