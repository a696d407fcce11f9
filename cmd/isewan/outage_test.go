package main

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/isewan/isewan/cmd/internal/feed/feedtest"
)

func TestALimitOnAddressSpaceIsNotDamage(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("needs ulimit -v")
	}
	w := newWorkplace(t)
	w.must("init", "--company", "Sample Fire")
	limited := func() outcome { return w.execute(hangsAfter, "sh", "-c", "ulimit -v 2000000; exec isewan verify") }
	if got := limited(); got.status != 0 {
		t.Errorf("small books give %+v", got)
	}
	w.check(os.Truncate(w.path("books/log.db"), 3<<30)) // with a hole, which takes no room
	if got := limited(); got.status != 1 || !strings.Contains(got.stderr, "ulimit -v") || strings.Contains(got.stderr, "backup") {
		t.Errorf("books too large to map give %+v", got)
	}
}

func TestTheServerReportsAnOutageAndIsReadyWhenItEnds(t *testing.T) {
	c := startCluster(t)
	url := c.books("books", "init", "--company", "Sample Fire")
	admin := printed[struct{ Token string }](c.workplace, "user", "add", "operations", "--role", "admin", "--books", url)
	site := "http://" + feedtest.FreeAddress(t)
	log, err := os.Create(c.path("serve.log"))
	c.check(err)
	defer log.Close()
	server := exec.Command("isewan", "serve", "--books", url, "--listen", strings.TrimPrefix(site, "http://"), "--close-after", "never")
	server.Stderr = log
	c.check(server.Start())
	defer killServing(server)
	logged := func(text string) bool {
		said, _ := os.ReadFile(log.Name())
		return strings.Contains(string(said), text)
	}
	metrics := func(token string) string { return get(&http.Client{Transport: bearer(token)}, site+"/metrics") }
	ready := func() bool { return get(http.DefaultClient, site+"/readyz") != "" }
	feedtest.Await(t, "the server", ready)
	if !strings.Contains(metrics(admin.Token), "isewan_books_up 1") {
		t.Error("the books are not up")
	}

	c.program("pg_ctl", "stop", "--mode=immediate")
	var asking sync.WaitGroup
	asking.Go(func() {
		if ready() || metrics("isewan_UNKNOWN") != "" {
			t.Error("the server is ready, or takes any token")
		}
	})
	if !strings.Contains(metrics(admin.Token), "isewan_books_up 0") {
		t.Error("the metrics do not report the outage")
	}
	asking.Wait()
	feedtest.Await(t, "a job to fail", func() bool { return logged(`"job failed","job":"projections"`) })
	c.control("start")
	feedtest.Await(t, "the server", ready)
}

// startPooler starts PgBouncer in front of a cluster, with transaction pooling, and returns its address.
func (c cluster) startPooler() string {
	program, err := exec.LookPath("pgbouncer")
	if err != nil {
		c.Skip("put pgbouncer on the PATH to test books behind a pooler")
	}
	address, folder := feedtest.FreeAddress(c), filepath.Dir(c.data)
	host, port, _ := net.SplitHostPort(address)
	_, databasePort, _ := net.SplitHostPort(c.address)
	settings := fmt.Sprintf("[databases]\n* = host=%s port=%s\n[pgbouncer]\nlisten_addr = %[1]s\nlisten_port = %[3]s\nunix_socket_dir =\n"+
		"auth_type = trust\nauth_file = %s/users\npool_mode = transaction\ndefault_pool_size = 4\nserver_round_robin = 1\n",
		host, databasePort, port, folder)
	if os.Geteuid() == 0 { // it refuses to run as root
		settings += "user = postgres\n"
	}
	c.check(os.WriteFile(filepath.Join(folder, "users"), []byte(`"isewan" ""`+"\n"), 0o644))
	c.check(os.WriteFile(filepath.Join(folder, "pooler.ini"), []byte(settings), 0o644))
	pooler := exec.Command(program, filepath.Join(folder, "pooler.ini"))
	c.check(pooler.Start())
	c.Cleanup(func() { killServing(pooler) })
	feedtest.Await(c, "the pooler", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return address
}

func TestWritersTakeTurnsBehindTransactionPooling(t *testing.T) {
	c := startCluster(t)
	pooler := c.startPooler()
	c.sql("postgres", "postgres", "CREATE DATABASE books OWNER isewan_owner")
	c.sql("isewan_owner", "books", "CREATE SCHEMA fire")
	c.must("init", "--company", "Sample Fire", "--books", c.url("isewan_owner", "books")+"&search_path=fire")
	c.sql("isewan_owner", "books", "SET search_path = fire", "GRANT USAGE ON SCHEMA fire TO isewan", grants(c.workplace))
	url := strings.Replace(c.url("isewan", "books"), c.address, pooler, 1) + "&search_path=fire"

	const writers = 6 // more than the pooler has connections
	var writing sync.WaitGroup
	for i := range writers {
		name := fmt.Sprint("claims-", i, ".csv")
		text := fmt.Appendf(nil, "effective,claim,line,kind,amount\n2024-10-01,C-%d,fire,payment,1\n", i)
		c.check(os.WriteFile(c.path(name), text, 0o600))
		writing.Go(func() {
			if got := c.execute(hangsAfter, "isewan", "import", "claims", name, "--books", url); got.status != 0 {
				t.Errorf("%s gives %+v", name, got)
			}
		})
	}
	writing.Wait()
	if listed := c.must("log", "--type", "claim", "--books", url); strings.Count(listed, "claim.recorded") != writers {
		t.Errorf("the log has:\n%s", listed)
	}
	c.must("verify", "--books", url)
	c.sql("postgres", "books", "DO $$ BEGIN ASSERT NOT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory'), 'a lock leaked'; END $$")
}
