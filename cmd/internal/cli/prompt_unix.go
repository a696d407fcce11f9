//go:build unix

package cli

import (
	"os"

	"golang.org/x/sys/unix"
)

// typedAtPrompt reports whether an interactive shell started this process. Such a shell makes each command the leader
// of the terminal's foreground group. A script's commands share the script's group, and a command that is given a
// terminal of its own, as by ssh -t or docker run -t, leads the session too.
func typedAtPrompt(terminal *os.File) bool {
	foreground, err1 := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	session, err2 := unix.Getsid(0)
	return err1 == nil && err2 == nil && foreground == os.Getpid() && session != os.Getpid()
}
