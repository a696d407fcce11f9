package postgres

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/store"
	"github.com/isewan/isewan/store/internal/contract"
)

// newSchema returns the URL of an empty schema, and a connection to it.
func newSchema(t *testing.T) (string, *pgx.Conn) {
	url := os.Getenv("ISEWAN_TEST_POSTGRES")
	if url == "" {
		t.Skip("set ISEWAN_TEST_POSTGRES to the URL of a scratch database, with a query string, to test PostgreSQL")
	}
	name := "test_" + strings.ToLower(rand.Text())
	url += "&search_path=" + name + "&application_name=" + name
	conn, err := pgx.Connect(t.Context(), url)
	if err == nil {
		_, err = conn.Exec(t.Context(), "CREATE SCHEMA "+name)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_, err := conn.Exec(context.Background(), "DROP SCHEMA "+name+" CASCADE")
		if err := errors.Join(err, conn.Close(context.Background())); err != nil {
			t.Error(err)
		}
	})
	return url, conn
}

func create(t *testing.T, url string) store.Backend {
	backend, err := Create(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { backend.Close() })
	return backend
}

func appendOne(t *testing.T, log *store.Log) store.Head {
	t.Helper()
	head, err := log.Head(t.Context())
	if err == nil {
		head, err = log.Append(t.Context(), head, contract.Batch(time.Now(), []byte("x")))
	}
	if err != nil {
		t.Fatal(err)
	}
	return head
}

func TestContract(t *testing.T) {
	contract.Run(t, func(t *testing.T) store.Backend {
		url, _ := newSchema(t)
		return create(t, url)
	})
}

func TestDatabaseRefusesChangesAndGaps(t *testing.T) {
	url, conn := newSchema(t)
	if _, err := Open(t.Context(), url); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("opening an empty schema gives %v", err)
	}
	appendOne(t, store.NewLog(create(t, url)))
	for statement, refusal := range map[string]string{
		"UPDATE isewan_log SET record = 'x'": "append-only",
		"DELETE FROM isewan_log":             "append-only",
		"TRUNCATE isewan_log":                "append-only",
		"INSERT INTO isewan_log (position, label, record) VALUES (2, 'x', 'x')": "foreign key",
	} {
		if _, err := conn.Exec(t.Context(), statement); err == nil || !strings.Contains(err.Error(), refusal) {
			t.Errorf("%s gives %v", statement, err)
		}
	}
	if _, err := conn.Exec(t.Context(), "UPDATE isewan_format SET format = 2"); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(t.Context(), url); domain.CodeOf(err) != "store.newer_format" {
		t.Errorf("opening a newer format gives %v", err)
	}
}

func TestLockExcludesOtherServers(t *testing.T) {
	url, _ := newSchema(t)
	one, other := create(t, url), create(t, url)
	unlock, err := one.Lock(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	brief, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := other.Lock(brief); err == nil {
		t.Fatal("two servers hold the lock")
	}
	unlock()
	unlock, err = other.Lock(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	unlock()
}

func TestCarriesOnAfterLosingItsConnections(t *testing.T) {
	url, conn := newSchema(t)
	log := store.NewLog(create(t, url))
	appendOne(t, log)
	_, err := conn.Exec(t.Context(), `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
		WHERE application_name = current_setting('application_name') AND pid <> pg_backend_pid()`)
	if err != nil {
		t.Fatal(err)
	}
	if head := appendOne(t, log); head.Records != 2 {
		t.Errorf("the log has %d records, want 2", head.Records)
	}
}

func TestOutcomeOfALostCommitIsLookedUp(t *testing.T) {
	url, _ := newSchema(t)
	b, _ := create(t, url).(*backend)
	appendOne(t, store.NewLog(b))
	label, err := b.Label(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	lost := errors.New("connection reset")
	if err := b.outcome(t.Context(), 0, label, lost); err != nil {
		t.Errorf("a commit that took effect gives %v", err)
	}
	for position := range int64(2) { // someone else's entry, and none
		if err := b.outcome(t.Context(), position, []byte("ours"), lost); !errors.Is(err, lost) {
			t.Errorf("a commit that did not take effect gives %v", err)
		}
	}
}

func exec(t *testing.T, conn *pgx.Conn, statements string) {
	t.Helper()
	if _, err := conn.Exec(t.Context(), statements); err != nil {
		t.Fatal(err)
	}
}

// delayingCommits returns a URL that leads to the same database, but holds up each COMMIT for a second.
func delayingCommits(t *testing.T, url string) string {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go relay(client, config)
		}
	}()
	host, port, _ := net.SplitHostPort(listener.Addr().String())
	return url + "&sslmode=disable&host=" + host + "&port=" + port
}

func relay(client net.Conn, to *pgx.ConnConfig) {
	defer client.Close()
	network, address := pgconn.NetworkAddress(to.Host, to.Port)
	database, err := net.Dial(network, address)
	if err != nil {
		return
	}
	defer database.Close()
	go func() { _, _ = io.Copy(client, database); client.Close() }()
	buffer := make([]byte, 1<<16)
	for n, err := client.Read(buffer); err == nil; n, err = client.Read(buffer) {
		if bytes.HasSuffix(buffer[:n], []byte("commit\x00")) {
			time.Sleep(time.Second)
		}
		_, _ = database.Write(buffer[:n])
	}
}

func TestACommitThatIsAnsweredLateIsAwaited(t *testing.T) {
	url, _ := newSchema(t)
	create(t, url)
	b, _ := create(t, delayingCommits(t, url)).(*backend)
	b.commitWithin = 300 * time.Millisecond
	log := store.NewLog(b)
	head := appendOne(t, log)
	b.outcomeWithin = time.Nanosecond
	if _, err := log.Append(t.Context(), head, contract.Batch(time.Now(), []byte("y"))); domain.CodeOf(err) != "store.outcome_unknown" {
		t.Errorf("with no time to look, the commit gives %v", err)
	}
}

func TestAWriterCanLearnWhoHasTheLock(t *testing.T) {
	url, _ := newSchema(t)
	one, _ := create(t, url+"&idle_in_transaction_session_timeout=200").(*backend)
	other, _ := create(t, url).(*backend)
	if holder, found := other.LockHolder(t.Context()); found {
		t.Errorf("the lock is free, but %v", holder)
	}
	unlock, err := one.Lock(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	time.Sleep(400 * time.Millisecond) // as an import would
	if holder, found := other.LockHolder(t.Context()); !found || !strings.Contains(holder.String(), fmt.Sprint("isewan ", os.Getpid())) {
		t.Errorf("the holder is %v", holder)
	}
}

func TestASearchPathNeverLeadsToALaterSchemasBooks(t *testing.T) {
	ours, conn := newSchema(t)
	theirs, _ := newSchema(t)
	appendOne(t, store.NewLog(create(t, theirs)))
	schemaOf := func(url string) string { return url[strings.LastIndex(url, "=")+1:] }
	both := strings.Replace(ours, "search_path="+schemaOf(ours), "search_path="+strings.ToUpper(schemaOf(ours))+","+schemaOf(theirs), 1)
	for _, url := range []string{both, os.Getenv("ISEWAN_TEST_POSTGRES") + "&options=-csearch_path%3Dmistyped," + schemaOf(theirs)} {
		for _, open := range []func(context.Context, string) (store.Backend, error){Open, Create} {
			if _, err := open(t.Context(), url); domain.CodeOf(err) != "store.two_schemas" {
				t.Errorf("%s gives %v", url, err)
			}
		}
	}
	create(t, ours)
	if length, err := create(t, both).Len(t.Context()); length != 0 || err != nil {
		t.Errorf("our empty books have %d records, %v", length, err)
	}

	role := schemaOf(ours)
	exec(t, conn, "CREATE ROLE "+role+"; GRANT USAGE ON SCHEMA "+schemaOf(theirs)+" TO "+role)
	defer exec(t, conn, "DROP OWNED BY "+role+"; DROP ROLE "+role)
	if _, err := Open(t.Context(), both+"&role="+role); domain.CodeOf(err) != "store.no_privilege" {
		t.Errorf("without USAGE on our schema, opening gives %v", err)
	}
	mistyped := os.Getenv("ISEWAN_TEST_POSTGRES") + "&search_path=mistyped"
	if _, err := Create(t.Context(), mistyped); domain.CodeOf(err) != "store.schema_missing" {
		t.Errorf("making books in no schema gives %v", err)
	}
}
