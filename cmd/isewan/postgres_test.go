package main

import (
	"encoding/json"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/isewan/isewan/cmd/internal/feed/feedtest"
)

// cluster is a PostgreSQL server of one test's own, on the loopback address.
type cluster struct {
	workplace
	programs, data, address string
}

func startCluster(t *testing.T) cluster {
	programs := os.Getenv("ISEWAN_TEST_POSTGRES_BIN")
	if programs == "" {
		t.Skip("set ISEWAN_TEST_POSTGRES_BIN to the folder of initdb and pg_ctl to test books in PostgreSQL")
	}
	c := cluster{workplace: newWorkplace(t), programs: programs, address: feedtest.FreeAddress(t)}
	t.Setenv("XDG_CACHE_HOME", c.path("cache"))       // for the projections
	parent, err := os.MkdirTemp("", "isewan-cluster") // the user postgres cannot enter the test's own folder
	c.check(err)
	t.Cleanup(func() { c.check(os.RemoveAll(parent)) })
	c.check(os.Chmod(parent, 0o777))
	c.data = filepath.Join(parent, "data")
	c.program("initdb", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--no-sync")
	t.Cleanup(func() { c.program("pg_ctl", "stop", "--mode=immediate") })
	c.control("start")
	c.sql("postgres", "postgres", "CREATE ROLE isewan_owner LOGIN", "CREATE ROLE isewan LOGIN")
	return c
}

func (c cluster) program(name string, args ...string) {
	c.Helper()
	line := append([]string{filepath.Join(c.programs, name), "--pgdata", c.data}, args...)
	if os.Geteuid() == 0 { // PostgreSQL refuses to run as root
		line = append([]string{"runuser", "-u", "postgres", "--"}, line...)
	}
	command := exec.Command(line[0], line[1:]...)
	command.Dir = filepath.Dir(c.data)
	if said, err := command.CombinedOutput(); err != nil {
		c.Fatalf("%s: %v\n%s", name, err, said)
	}
}

// control starts the cluster, or restarts it as after a crash.
func (c cluster) control(verb string) {
	host, port, _ := net.SplitHostPort(c.address)
	c.program("pg_ctl", verb, "--wait", "--mode=immediate", "--log", c.data+".log",
		"--options", "-c unix_socket_directories= -c listen_addresses="+host+" -p "+port)
}

func (c cluster) url(user, database string) string {
	return "postgres://" + user + "@" + c.address + "/" + database + "?sslmode=disable"
}

func (c cluster) sql(user, database string, statements ...string) {
	c.Helper()
	conn, err := pgx.Connect(c.Context(), c.url(user, database))
	c.check(err)
	defer conn.Close(c.Context())
	for _, statement := range statements {
		_, err := conn.Exec(c.Context(), statement)
		c.check(err)
	}
}

// books makes books in a new database by running a command, as docs/postgresql.md
// says to, and returns the URL with which the service reaches them.
func (c cluster) books(database string, command ...string) string {
	c.sql("postgres", "postgres", "CREATE DATABASE "+database+" OWNER isewan_owner")
	c.must(append(command, "--books", c.url("isewan_owner", database))...)
	c.sql("isewan_owner", database, grants(c.workplace))
	return c.url("isewan", database)
}

// grants returns the statements with which the manual lets the service use the tables.
func grants(w workplace) string {
	manual, err := os.ReadFile("../../docs/postgresql.md")
	w.check(err)
	return strings.Join(regexp.MustCompile(`(?m)^GRANT .* ON isewan_.*;$`).FindAllString(string(manual), -1), "\n")
}

// example makes books from the example's files in a folder.
func (c cluster) example(database, folder string) string {
	commands := exampleCommands(folder)
	url := c.books(database, commands[0]...)
	for _, args := range commands[1:] {
		c.must(append(args, "--books", url)...)
	}
	return url
}

// printed runs a command, and returns what it prints as JSON.
func printed[T any](w workplace, args ...string) (result T) {
	w.Helper()
	w.check(json.Unmarshal([]byte(w.must(append(args, "--json")...)), &result))
	return result
}

func TestBothStoresGiveTheSameFiguresAndKeepOneRoot(t *testing.T) {
	c := startCluster(t)
	example := "example"
	c.check(writeExample(c.folder))
	if referenceData() != "" {
		example = filepath.Join(referenceData(), "..", "example")
	}
	for _, args := range exampleCommands(example) {
		c.must(args...)
	}
	figures := func(books string) string {
		return c.must("figures", "--as-of", "2025-03-31", "--json", "--books", books)
	}
	want := figures("books")
	if got := figures(c.example("direct", example)); got != want || c.figure("limit70.gross") != 91e9 {
		t.Errorf("PostgreSQL gives\n%s\nand the folder\n%s", got, want)
	}

	c.must("file", "--as-of", "2025-03-31")
	type head struct{ Root string }
	first := printed[head](c.workplace, "backup", "there.zip")
	moved := c.books("moved", "restore", "there.zip")
	second := printed[head](c.workplace, "backup", "back.zip", "--books", moved)
	third := printed[head](c.workplace, "restore", "back.zip", "--books", "returned")
	if first.Root == "" || second != first || third != first {
		t.Errorf("the root was %s, then %s, then %s", first.Root, second.Root, third.Root)
	}
	for _, books := range []string{moved, "returned"} {
		c.must("verify", "--books", books)
		if figures(books) != figures("books") {
			t.Errorf("the figures changed on the way to %s", books)
		}
	}
}
