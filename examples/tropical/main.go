// Tropical does (min,+) algebra on matrix and graph files: products, powers,
// shortest paths, traffic loading, assignments, cycle ratios and periods.
// Run it with -h, or see docs/command.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/tropical/tropical/examples/internal/version"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run returns the exit code.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		fmt.Fprint(stderr, help)
		return exitUsage
	}
	c := &call{stdin: stdin, stdout: stdout, stderr: stderr}
	switch err := c.parse(args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, help)
		return 0
	case err != nil:
		fmt.Fprintf(stderr, "tropical: %v\nRun 'tropical -h' for help.\n", err)
		return exitUsage
	case c.version:
		fmt.Fprintln(stdout, "tropical", version.String())
		return 0
	}
	err := c.execute(ctx)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "tropical: interrupted")
	case errors.Is(err, errNoNames):
		fmt.Fprintln(stderr, "tropical:", err)
		return exitUsage
	default:
		fmt.Fprintln(stderr, "tropical:", printable(withoutPackageName(err.Error())))
	}
	return exitFailure
}

func withoutPackageName(message string) string {
	for _, name := range []string{"minplus", "matfile", "shortest", "eventgraph"} {
		message = strings.TrimPrefix(message, name+": ")
	}
	return message
}
