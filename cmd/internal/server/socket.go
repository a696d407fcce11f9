package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"sync"
)

// SocketFile is where, in the books' folder, commands find the server that holds them.
const SocketFile = "serve.sock"

// maxSocketPath is within every system's limit on a socket's address.
const maxSocketPath = 100

// ListenIn also serves, on a socket in the books' folder, those who could open
// the books themselves if the server were not holding them.
func (s *Server) ListenIn(folder string) error {
	// The socket is made where no one else can reach it, and moved once it is
	// private. That also replaces any left by a crash: we hold the books, so it is dead.
	private, err := os.MkdirTemp(folder, ".socket")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(private) }() // empty, unless something failed
	listener, err := atSocket(private, func(path string) (*net.UnixListener, error) {
		return net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
	})
	if err != nil {
		return err
	}
	listener.SetUnlinkOnClose(false)
	draft, path := filepath.Join(private, SocketFile), filepath.Join(folder, SocketFile)
	err = os.Chmod(draft, 0o600)
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	s.socket = socket{listener, sync.OnceValue(func() error { return errors.Join(os.Remove(path), listener.Close()) })}
	return nil
}

type socket struct {
	net.Listener
	close func() error
}

func (s socket) Close() error { return s.close() }

// Dial connects to the server that holds the books in a folder. It fails at once if there is none.
func Dial(ctx context.Context, folder string) (net.Conn, error) {
	if _, err := os.Lstat(filepath.Join(folder, SocketFile)); err != nil {
		return nil, err
	}
	return atSocket(folder, func(path string) (net.Conn, error) { return new(net.Dialer).DialContext(ctx, "unix", path) })
}

// atSocket passes use a path to the folder's socket that is short enough to be its address.
func atSocket[T any](folder string, use func(path string) (T, error)) (none T, err error) {
	folder, err = filepath.Abs(folder)
	if err != nil {
		return none, err
	}
	if path := filepath.Join(folder, SocketFile); len(path) <= maxSocketPath {
		return use(path)
	}
	if runtime.GOOS == "linux" {
		held, err := os.Open(folder)
		if err != nil {
			return none, err
		}
		defer func() { _ = held.Close() }() // only read
		return use(fmt.Sprintf("/proc/self/fd/%d/%s", held.Fd(), SocketFile))
	}
	short, err := os.MkdirTemp("", "isewan")
	if err != nil {
		return none, err
	}
	defer func() { _ = os.RemoveAll(short) }() // it holds only the link
	if err := os.Symlink(folder, filepath.Join(short, "b")); err != nil {
		return none, err
	}
	return use(filepath.Join(short, "b", SocketFile))
}
