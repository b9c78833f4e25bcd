// Certify searches for a certificate of a domination-type parameter on every
// large cylinder, grid or torus, and prints what it proves. Run it with -h, or see
// docs/cylinders.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/domination/certify"
	"github.com/tropical/tropical/examples/internal/cli"
	"github.com/tropical/tropical/internal/atomicfile"
	"github.com/tropical/tropical/internal/problems"
)

var program = cli.Command{Name: "certify", Help: help, Hint: "\nRun 'certify -h' for help."}

func main() {
	os.Exit(run(cli.SignalContext(), os.Args[1:], os.Stdout, os.Stderr))
}

// run returns the exit code.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c, err := parse(args)
	if err != nil {
		return program.Reply(err, stdout, stderr)
	}
	if !c.quiet {
		c.search.Log = func(line string) { fmt.Fprintln(stderr, line) }
	}
	switch err := c.execute(ctx, stdout); {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "certify: interrupted")
	default:
		fmt.Fprintln(stderr, "certify:", err)
	}
	return cli.ExitFailure
}

func (c *config) execute(ctx context.Context, stdout io.Writer) error {
	certificate, err := c.certificate(ctx)
	if err != nil {
		return err
	}
	var theorem *domination.Theorem
	if opts := (domination.Options{Certificate: certificate}); c.graph != "" {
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

// certificate reads the file of -check, or searches for a certificate and saves it to that of -o.
func (c *config) certificate(ctx context.Context) (data []byte, err error) {
	switch {
	case c.check != "":
		return problems.ReadCertificate(c.check)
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
