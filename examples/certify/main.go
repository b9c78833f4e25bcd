// Certify searches for a certificate of a domination-type parameter on every
// large cylinder, grid or torus, and prints what it proves. Run it with -h, or see
// docs/cylinders.md.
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
	"github.com/tropical/tropical/domination/certify"
	"github.com/tropical/tropical/internal/atomicfile"
)

const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// run returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c, err := parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprint(stdout, help)
		return 0
	case err != nil:
		fmt.Fprintf(stderr, "certify: %v\nRun 'certify -h' for help.\n", err)
		return exitUsage
	}
	if !c.quiet {
		c.search.Log = func(line string) { fmt.Fprintln(stderr, line) }
	}
	if err := c.execute(ctx, stdout); err != nil {
		fmt.Fprintln(stderr, "certify:", err)
		return exitFailure
	}
	return 0
}

func (c *config) execute(ctx context.Context, stdout io.Writer) error {
	certificate, err := c.certificate(ctx)
	if err != nil {
		return err
	}
	var theorem *domination.Theorem
	if opts := (domination.Options{Certificate: certificate}); c.hasGraph {
		theorem, err = domination.ProveOn(ctx, c.rule, c.search.Graph, opts)
	} else { // a saved certificate says which graph it is for
		theorem, err = domination.Prove(ctx, c.rule, opts)
	}
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(stdout, theorem)
	return err
}

// certificate reads one, or finds one and saves it.
func (c *config) certificate(ctx context.Context) (data []byte, err error) {
	switch {
	case c.check != "":
		return os.ReadFile(c.check)
	case c.output == "":
		return certify.Search(ctx, c.rule, c.search)
	}
	// The search runs inside the write, so that a bad path is known before it starts.
	err = atomicfile.Write(c.output, func(w io.Writer) error {
		if data, err = certify.Search(ctx, c.rule, c.search); err == nil {
			_, err = w.Write(data)
		}
		return err
	})
	return data, err
}
