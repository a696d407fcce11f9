package postgres

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

type shelf struct {
	pool  *pgxpool.Pool
	table string
}

const hasPrefix = " WHERE key >= $1 AND substr(key, 1, length($1)) = $1"

func (s shelf) selectValue() string { return "SELECT value FROM " + s.table + " WHERE key = $1" }

func (s shelf) Get(ctx context.Context, key string) (value []byte, err error) {
	err = retrying(ctx, func() error { return s.pool.QueryRow(ctx, s.selectValue(), []byte(key)).Scan(&value) })
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	return value, unavailable(err)
}

func (s shelf) List(ctx context.Context, prefix string) (map[string][]byte, error) {
	return s.list(ctx, hasPrefix, prefix)
}

// ListExcept returns every key without the prefix, and its value.
func (s shelf) ListExcept(ctx context.Context, prefix string) (map[string][]byte, error) {
	return s.list(ctx, " WHERE substr(key, 1, length($1::bytea)) <> $1", prefix)
}

func (s shelf) list(ctx context.Context, where, prefix string) (values map[string][]byte, err error) {
	err = retrying(ctx, func() error {
		// Query's own error comes back through the rows.
		rows, _ := s.pool.Query(ctx, "SELECT key, value FROM "+s.table+where, append([]byte{}, prefix...))
		values = map[string][]byte{}
		var key, value []byte
		_, err := pgx.ForEachRow(rows, []any{&key, &value}, func() error {
			values[string(key)] = value
			return nil
		})
		return err
	})
	return values, unavailable(err)
}

// Weigh returns the bytes of the keys with a prefix, and of their values.
func (s shelf) Weigh(ctx context.Context, prefix string) (bytes int64, err error) {
	err = retrying(ctx, func() error {
		return s.pool.QueryRow(ctx, "SELECT coalesce(sum(length(key) + length(value)), 0) FROM "+s.table+hasPrefix,
			append([]byte{}, prefix...)).Scan(&bytes)
	})
	return bytes, unavailable(err)
}

func (s shelf) Update(ctx context.Context, key string, change func([]byte) ([]byte, error)) error {
	var tx pgx.Tx
	err := retrying(ctx, func() (err error) {
		tx, err = begin(ctx, s.pool)
		return err
	})
	if err != nil {
		return unavailable(err)
	}
	defer rollback(ctx, tx)
	// A key that has no row yet cannot be locked by its row.
	_, err = tx.Exec(ctx, "SELECT pg_advisory_xact_lock($1::text::regclass::oid::int, hashtext(encode($2, 'hex')))", s.table, []byte(key))
	var old []byte
	if err == nil {
		err = tx.QueryRow(ctx, s.selectValue(), []byte(key)).Scan(&old)
	}
	if err != nil && !errors.Is(err, pgx.ErrNoRows) {
		return unavailable(err)
	}
	before := string(old)
	value, err := change(old)
	switch {
	case err != nil || string(value) == before:
		return err
	case len(value) == 0:
		_, err = tx.Exec(ctx, "DELETE FROM "+s.table+" WHERE key = $1", []byte(key))
	default:
		_, err = tx.Exec(ctx, "INSERT INTO "+s.table+" VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = excluded.value",
			[]byte(key), value)
	}
	if err == nil {
		err = tx.Commit(ctx)
	}
	return unavailable(err)
}
