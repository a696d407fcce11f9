package kv

import "golang.org/x/sys/unix"

// mayMapAhead is false under a limit on address space, all of which the work then needs.
func mayMapAhead() bool {
	var limit unix.Rlimit
	return unix.Getrlimit(unix.RLIMIT_AS, &limit) == nil && limit.Cur == unix.RLIM_INFINITY
}
