package postgres

import (
	"context"
	_ "embed" // for the tables
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
	"github.com/isewan/isewan/store"
)

//go:embed schema.sql
var createTables string

// tables names the schema in every statement. PostgreSQL's own search would pass over a schema
// that has no books yet, or that the role may not use, and find another company's in the next.
type tables struct{ schema, log, shelf, format string }

func tablesIn(schema string) tables {
	name := func(table string) string { return pgx.Identifier{schema, table}.Sanitize() }
	return tables{schema, name("isewan_log"), name("isewan_shelf"), name("isewan_format")}
}

const (
	ownSchema = "$user"
	// withBooks lists the schemas that have books. Any role may read the catalogue.
	withBooks = "ARRAY(SELECT nspname::text FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE relname = 'isewan_format')"
)

// locate chooses the first schema of a search path, or of the role's own if that is blank.
// It refuses a path on which only a later schema has books.
func (b *backend) locate(ctx context.Context, path string) error {
	var rolesPath, role string
	var roleHasSchema bool
	var haveBooks []string
	err := b.pool.QueryRow(ctx, `SELECT current_setting('search_path'), current_user::text,
		EXISTS (SELECT FROM pg_namespace WHERE nspname = current_user), `+withBooks).Scan(&rolesPath, &role, &roleHasSchema, &haveBooks)
	if err != nil {
		return unavailable(err)
	}
	if path == "" {
		path = rolesPath
	}
	schemas := schemasOn(path)
	if i := slices.Index(schemas, ownSchema); i >= 0 && roleHasSchema {
		schemas[i] = role
	}
	schemas = slices.DeleteFunc(schemas, func(name string) bool { return name == ownSchema || name == "pg_catalog" || name == "" })
	if len(schemas) == 0 {
		return domain.Fail(domain.Usage, "store.no_schema")
	}
	if i := slices.IndexFunc(schemas, func(name string) bool { return slices.Contains(haveBooks, name) }); i > 0 {
		return domain.Fail(domain.Usage, "store.two_schemas", domain.Text("first", schemas[0]), domain.Text("other", schemas[i]))
	}
	b.tables = tablesIn(schemas[0])
	if !slices.Contains(haveBooks, b.schema) {
		return fs.ErrNotExist
	}
	return nil
}

var (
	pathElement = lazy.Regexp(`"(?:[^"]|"")*"|[^,\s]+`)
	capitals    = lazy.Regexp(`[A-Z]+`)
)

// schemasOn reads a search path as PostgreSQL does: a name is in lower case unless it is quoted.
func schemasOn(path string) []string {
	names := pathElement().FindAllString(path, -1)
	for i, name := range names {
		if quoted, ok := strings.CutPrefix(name, `"`); ok {
			names[i] = strings.ReplaceAll(strings.TrimSuffix(quoted, `"`), `""`, `"`)
		} else {
			names[i] = capitals().ReplaceAllStringFunc(name, strings.ToLower)
		}
	}
	return names
}

// openTables finds the books. Its error wraps fs.ErrNotExist if there are none.
func (b *backend) openTables(ctx context.Context, path string) error {
	if err := b.locate(ctx, path); err != nil {
		return err
	}
	var format int
	err := b.pool.QueryRow(ctx, "SELECT max(format) FROM "+b.format).Scan(&format)
	if err == nil && format > store.Format {
		return store.NewerFormat(format)
	}
	return unavailable(err)
}

// openOrCreateTables is openTables, but makes them if there are none.
func (b *backend) openOrCreateTables(ctx context.Context, path string) error {
	if err := b.openTables(ctx, path); domain.KindOf(err) != "" || !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	tx, err := begin(ctx, b.pool)
	if err != nil {
		return unavailable(err)
	}
	defer rollback(ctx, tx)
	_, err = tx.Exec(ctx, "SET LOCAL search_path = "+pgx.Identifier{b.schema}.Sanitize()+
		"; SELECT pg_advisory_xact_lock(hashtext('isewan schema'));"+createTables)
	if code(err) == invalidSchemaName {
		return domain.Fail(domain.Usage, "store.schema_missing", domain.Text("schema", b.schema))
	}
	if err == nil {
		err = tx.Commit(ctx)
	}
	return unavailable(err)
}
