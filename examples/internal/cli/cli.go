// Package cli holds what the commands share: signals, exit codes, the replies to
// -h, -version and usage errors, and some kinds of flag.
package cli

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
)

// The exit codes, apart from 0 for success.
const (
	ExitFailure = 1
	ExitUsage   = 2
)

// ErrVersion is to -version what [flag.ErrHelp] is to -h.
var ErrVersion = errors.New("version requested")

// SignalContext returns a context that Ctrl-C or SIGTERM cancels. A second
// signal ends the process at once.
func SignalContext() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx
}

// Command describes a program to its user.
type Command struct {
	Name string
	Help string // the reply to -h
	Hint string // follows the message of a usage error, and points to -h
}

// Reply answers a command line that asks for no work, and returns the exit code.
// The error from parsing it is [flag.ErrHelp], [ErrVersion] or a usage error.
func (c Command) Reply(err error, stdout, stderr io.Writer) int {
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, c.Help)
	case errors.Is(err, ErrVersion):
		fmt.Fprintln(stdout, c.Name, version())
	default:
		fmt.Fprintf(stderr, "%s: %v%s\n", c.Name, err, c.Hint)
		return ExitUsage
	}
	return 0
}
