// Command gamma prints domination-type numbers of products of paths and cycles:
// a formula for every length n, one value, or a minimum set. Run gamma -h.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/examples/internal/version"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run returns the exit code: 0, 1 for a failure, or 2 for a usage error.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c, err := parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, usage)
		return 0
	case err != nil:
		fmt.Fprintf(stderr, "gamma: %v (see gamma -h)\n", err)
		return 2
	case c.version:
		fmt.Fprintln(stdout, "gamma", version.String())
		return 0
	}
	err = execute(ctx, c, stdout, stderr)
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled) && c.checkpoint != "" && !c.estimate && !c.status:
		fmt.Fprintln(stderr, "gamma: interrupted; the same command goes on from whatever the checkpoint holds")
		return 1
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "gamma: interrupted")
		return 1
	}
	fmt.Fprintln(stderr, "gamma:", c.withFlags(err))
	if errors.Is(err, domination.ErrInvalid) {
		return 2
	}
	return 1
}
