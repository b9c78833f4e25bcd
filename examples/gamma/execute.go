package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/cuda"
	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/memory"
)

func execute(ctx context.Context, c *config, stdout, stderr io.Writer) (err error) {
	if c.matrix != "" {
		return writeMatrix(ctx, c)
	}
	opts := domination.Options{Method: methods[c.method]}
	if opts.Backend, err = cpu.New(cpu.Options{Threads: c.threads}); err != nil {
		return err
	}
	if onGPU[c.backend] {
		gpu, openErr := cuda.Open(cuda.Options{})
		if openErr != nil {
			return openErr
		}
		defer func() { err = errors.Join(err, gpu.Close()) }()
		opts.Backend = gpu
	}
	records, err := findFolders(ctx, c, opts)
	if err != nil {
		return err
	}
	opts.Checkpoint = records.of(c.lastM)
	if err := checkLastFits(ctx, c, opts); err != nil {
		return err
	}
	opts.Warn = func(warning error) { fmt.Fprintln(stderr, "gamma:", warning) }
	out := bufio.NewWriter(stdout)
	printer := printers[c.format](out, c)
	for m := c.firstM; m <= c.lastM; m++ {
		label, sharded := fmt.Sprint("m = ", m), c.shard.Count > 0 && !c.status && !c.estimate
		if sharded {
			label += fmt.Sprintf(", shard %d/%d", c.shard.Index, c.shard.Count)
		}
		progress := newProgress(stderr, label)
		opts.Progress, opts.Checkpoint = progress.update, records.of(m)
		show, err := solve(ctx, c, c.problem(m), opts)
		progress.clear()
		if err != nil {
			return err
		}
		if sharded {
			fmt.Fprintf(stderr, "%s: done\n", label)
		}
		show(printer)
		if err := out.Flush(); err != nil {
			return err
		}
	}
	return nil
}

// checkLastFits refuses a table now, rather than after hours on its earlier rows.
func checkLastFits(ctx context.Context, c *config, opts domination.Options) error {
	if c.firstM == c.lastM || c.status || c.estimate {
		return nil
	}
	last := c.problem(c.lastM)
	needed, err := domination.MemoryNeeded(ctx, last, c.n, opts)
	if err != nil {
		return err
	}
	if err := memory.Check(needed); err != nil && !finished(ctx, last, opts) {
		return fmt.Errorf("%s: %w", last.Name(0), err)
	}
	return nil
}

// solve does the work for one m, and returns how to print its result.
func solve(ctx context.Context, c *config, p domination.Problem, opts domination.Options) (func(printer), error) {
	switch {
	case c.status:
		r, err := status(ctx, p, opts)
		return func(out printer) { out.report(r) }, err
	case c.estimate:
		r, err := estimate(ctx, c, p, opts)
		return func(out printer) { out.report(r) }, err
	case c.shard.Count > 0:
		return func(printer) {}, domination.SolveShard(ctx, p, c.shard, opts)
	case !c.hasN:
		formula, err := domination.Solve(ctx, p, opts)
		return func(out printer) { out.formula(formula) }, err
	}
	v := value{problem: p, n: c.n}
	var err error
	if c.set || c.svg != "" {
		err = findSet(ctx, c, &v, opts)
	} else {
		v.gamma, err = domination.Value(ctx, p, c.n, opts)
	}
	if errors.Is(err, domination.ErrNoSet) && c.svg == "" { // that is an answer, but not a picture
		v.gamma, err = domination.NoSet, nil
	}
	return func(out printer) { out.value(v) }, err
}

func findSet(ctx context.Context, c *config, v *value, opts domination.Options) error {
	if c.svg != "" {
		if err := checkWritable(c.svg); err != nil {
			return err
		}
	}
	set, err := domination.Witness(ctx, v.problem, v.n, opts)
	if err != nil {
		return err
	}
	if c.set {
		v.set = set
	}
	if v.gamma, err = set.Verify(); err != nil || c.svg == "" {
		return err
	}
	return replaceFile(c.svg, set.WriteSVG)
}

func writeMatrix(ctx context.Context, c *config) error {
	if err := checkWritable(c.matrix); err != nil {
		return err
	}
	transfer, err := domination.NewTransfer(ctx, c.problem(c.firstM))
	if err != nil {
		return err
	}
	matrix, err := transfer.Dense(ctx)
	if err != nil {
		return err
	}
	return matfile.WriteFileContext(ctx, c.matrix, matrix, matfile.Options{})
}
