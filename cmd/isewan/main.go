// Command isewan keeps a Japanese non-life insurer's regulatory books.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/isewan/isewan/cmd/internal/cli"
	_ "github.com/isewan/isewan/cmd/internal/heap" // tunes the heap
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process at once
	os.Exit(cli.Main(ctx, cli.Process{Args: os.Args[1:], Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Getenv: os.Getenv}))
}
