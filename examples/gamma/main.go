// Command gamma prints domination-type numbers of products of paths and cycles:
// a formula for every length n, one value, or a minimum set. Run gamma -h.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/examples/internal/cli"
)

var program = cli.Command{Name: "gamma", Help: usage, Hint: " (see gamma -h)"}

func main() {
	os.Exit(run(cli.SignalContext(), os.Args[1:], os.Stdout, os.Stderr))
}

// run returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c, err := parse(args)
	if err != nil {
		return program.Reply(err, stdout, stderr)
	}
	if err = execute(ctx, c, stdout, stderr); err == nil {
		return 0
	}
	fmt.Fprintln(stderr, "gamma:", c.explain(err))
	if errors.Is(err, domination.ErrInvalid) {
		return cli.ExitUsage
	}
	return cli.ExitFailure
}
