package postgres

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

type shelf struct{ pool *pgxpool.Pool }

const selectValue = "SELECT value FROM isewan_shelf WHERE key = $1"

func (s shelf) Get(ctx context.Context, key string) (value []byte, err error) {
	err = retrying(ctx, func() error { return s.pool.QueryRow(ctx, selectValue, []byte(key)).Scan(&value) })
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	return value, unavailable(err)
}

func (s shelf) List(ctx context.Context, prefix string) (values map[string][]byte, err error) {
	err = retrying(ctx, func() error {
		// Query's own error comes back through the rows.
		rows, _ := s.pool.Query(ctx, "SELECT key, value FROM isewan_shelf WHERE key >= $1 AND substr(key, 1, length($1)) = $1",
			append([]byte{}, prefix...))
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

func (s shelf) Update(ctx context.Context, key string, change func([]byte) ([]byte, error)) error {
	var tx pgx.Tx
	err := retrying(ctx, func() (err error) {
		tx, err = s.pool.BeginTx(ctx, pgx.TxOptions{IsoLevel: pgx.ReadCommitted})
		return err
	})
	if err != nil {
		return unavailable(err)
	}
	defer rollback(ctx, tx)
	// A key that has no row yet cannot be locked by its row.
	_, err = tx.Exec(ctx, "SELECT pg_advisory_xact_lock('isewan_shelf'::regclass::oid::int, hashtext(encode($1, 'hex')))", []byte(key))
	var old []byte
	if err == nil {
		err = tx.QueryRow(ctx, selectValue, []byte(key)).Scan(&old)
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
		_, err = tx.Exec(ctx, "DELETE FROM isewan_shelf WHERE key = $1", []byte(key))
	default:
		_, err = tx.Exec(ctx, "INSERT INTO isewan_shelf VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = excluded.value",
			[]byte(key), value)
	}
	if err == nil {
		err = tx.Commit(ctx)
	}
	return unavailable(err)
}
