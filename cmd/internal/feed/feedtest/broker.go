// Package feedtest starts a broker for tests.
package feedtest

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
)

// Broker is a nats-server of one test's own, on the loopback address.
type Broker struct {
	URL string
	// JS is the test's client.
	JS nats.JetStreamContext

	t       testing.TB
	command []string
	process *exec.Cmd
	conn    *nats.Conn
}

// Start starts a broker that takes messages of up to maxPayload bytes. It skips
// the test unless ISEWAN_TEST_NATS_SERVER names the program. Settings are further lines of its configuration.
func Start(t testing.TB, maxPayload int, settings ...string) *Broker {
	program := os.Getenv("ISEWAN_TEST_NATS_SERVER")
	if program == "" {
		t.Skip("set ISEWAN_TEST_NATS_SERVER to the path of nats-server to test the feeds")
	}
	folder, address := t.TempDir(), FreeAddress(t)
	config := filepath.Join(folder, "nats.conf")
	text := fmt.Appendf(nil, "listen: %q\nmax_payload: %d\njetstream { store_dir: %q }\n", address, maxPayload, folder)
	text = append(text, strings.Join(settings, "\n")...)
	b := &Broker{URL: "nats://" + address, t: t, command: []string{program, "--config", config}}
	b.check(os.WriteFile(config, text, 0o600))
	t.Cleanup(func() { b.stop(os.Kill) })
	b.start()
	return b
}

func (b *Broker) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *Broker) start() {
	b.process = exec.Command(b.command[0], b.command[1:]...)
	b.check(b.process.Start())
	Await(b.t, "the broker to start", func() bool {
		var err error
		b.conn, err = nats.Connect(b.URL, nats.NoReconnect())
		return err == nil
	})
	var err error
	b.JS, err = b.conn.JetStream(nats.MaxWait(time.Minute))
	b.check(err)
}

func (b *Broker) stop(how os.Signal) {
	if b.conn != nil {
		b.conn.Close()
	}
	if b.process != nil && b.process.Process != nil {
		_, _ = b.process.Process.Signal(how), b.process.Wait() // its status is that of the signal
	}
}

// Restart stops the broker, and starts it again with the same streams.
func (b *Broker) Restart() {
	b.stop(os.Interrupt)
	b.start()
}

// Publish sends a message, with an id unless that is blank, and returns its number.
func (b *Broker) Publish(subject, id, payload string) uint64 {
	b.t.Helper()
	m := &nats.Msg{Subject: subject, Data: []byte(payload), Header: nats.Header{}}
	if id != "" {
		m.Header.Set(nats.MsgIdHdr, id)
	}
	ack, err := b.JS.PublishMsg(m)
	b.check(err)
	return ack.Sequence
}

// Read returns all that a stream holds: nothing, if there is no such stream.
func (b *Broker) Read(stream string) (all []*nats.RawStreamMsg) {
	b.t.Helper()
	info, err := b.JS.StreamInfo(stream)
	if errors.Is(err, nats.ErrStreamNotFound) {
		return nil
	}
	b.check(err)
	for seq := info.State.FirstSeq; len(all) < int(info.State.Msgs); seq++ {
		m, err := b.JS.GetMsg(stream, seq)
		b.check(err)
		all = append(all, m)
	}
	return all
}

// Settled reports whether a consumer exists, and has had every message acknowledged.
func (b *Broker) Settled(stream, consumer string) bool {
	info, err := b.JS.ConsumerInfo(stream, consumer)
	return err == nil && info.NumPending == 0 && info.NumAckPending == 0
}

// FreeAddress returns a loopback address on which nothing listens just now.
func FreeAddress(t testing.TB) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err == nil {
		err = listener.Close()
	}
	if err != nil {
		t.Fatal(err)
	}
	return listener.Addr().String()
}

// Await waits for something to come true. Its limit is only against a hang.
func Await(t testing.TB, what string, done func() bool) {
	t.Helper()
	for giveUp := time.Now().Add(90 * time.Second); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(giveUp) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}
