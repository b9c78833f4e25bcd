// Tropical does (min,+) algebra on matrix and graph files: products, powers,
// shortest paths, traffic loading, assignments, cycle ratios and periods.
// Run it with -h, or see docs/command.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/tropical/tropical/examples/internal/cli"
)

var program = cli.Command{Name: "tropical", Help: help, Hint: "\nRun 'tropical -h' for help."}

func main() {
	os.Exit(run(cli.SignalContext(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run returns the exit code.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	if len(args) == 0 {
		fmt.Fprint(stderr, help)
		return cli.ExitUsage
	}
	c, err := parse(args)
	if err != nil {
		return program.Reply(err, stdout, stderr)
	}
	j := &job{config: c, ctx: ctx, stdin: stdin, stdout: stdout, stderr: stderr}
	switch err := j.execute(); {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "tropical: interrupted")
	case errors.Is(err, errNoNames):
		fmt.Fprintln(stderr, "tropical:", err)
		return cli.ExitUsage
	default:
		fmt.Fprintln(stderr, "tropical:", printable(withoutPackageName(err.Error())))
	}
	return cli.ExitFailure
}

func withoutPackageName(message string) string {
	for _, name := range []string{"minplus", "matfile", "shortest", "eventgraph"} {
		message = strings.TrimPrefix(message, name+": ")
	}
	return message
}
