package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/cuda"
	"github.com/tropical/tropical/minplus/memory"
)

// job is a parsed command line while it runs.
type job struct {
	*config
	ctx      context.Context
	opts     domination.Options
	progress *progress
	out      *bufio.Writer
	printer  printer

	lastWarning string
	// replacing is held while a file is written, so that a signal leaves no part of it behind.
	replacing sync.Mutex
}

func execute(ctx context.Context, c *config, stdout, stderr io.Writer) error {
	j := &job{config: c, ctx: ctx, progress: newProgress(stderr, time.Now())}
	j.progress.advice = c.adviceForHours()
	j.progress.begin(fmt.Sprint("m = ", c.lastM), "setting up")
	defer j.progress.watch()()
	width := terminalWidth(stdout)
	if width > 0 {
		stdout = beside{j.progress, stdout}
	}
	j.out = bufio.NewWriter(interruptible{ctx, stdout})
	j.printer = printers[c.format](page{out: j.out, config: c, width: width})
	return j.promptly(j.work)
}

// promptly runs some work, but gives up on it soon after a signal. The library checks
// its context often, but cannot do so while it waits for gigabytes of fresh memory or for a
// full pipe. Nothing is lost, since a checkpoint survives even a kill.
func (j *job) promptly(work func() error) error {
	const grace = 500 * time.Millisecond
	finished := make(chan error, 1)
	go func() { finished <- work() }()
	select {
	case err := <-finished:
		return err
	case <-j.ctx.Done():
	}
	select {
	case err := <-finished:
		return err
	case <-time.After(grace):
		j.replacing.Lock() // never unlocked, so that no other file is begun
		return j.ctx.Err()
	}
}

func (j *job) work() (err error) {
	j.opts = domination.Options{Method: methods[j.method], Report: j.progress.report, Warn: j.warn}
	if j.opts.Backend, err = cpu.New(cpu.Options{Threads: j.threads}); err != nil {
		return err
	}
	if j.matrix != "" {
		return j.writeMatrix()
	}
	if onGPU[j.backend] {
		gpu, openErr := cuda.Open(cuda.Options{})
		if openErr != nil {
			return openErr
		}
		defer func() { err = errors.Join(err, gpu.Close()) }()
		j.opts.Backend = gpu
	}
	if warning := j.crowding(runtime.NumCPU(), os.Getenv); warning != nil {
		j.warn(warning)
	}
	if j.certificate != "" {
		if j.opts.Certificate, err = readCertificate(j.certificate); err != nil {
			return err
		}
	}
	switch {
	case j.allM:
		return j.printTheorem()
	case !j.hasM:
		return j.statusOfDirectory()
	}
	return j.eachM()
}

// warn prints a warning, unless it repeats the last one, as it may for each n of a range.
func (j *job) warn(warning error) {
	if text := j.withFlags(warning); text != j.lastWarning {
		j.lastWarning = text
		j.progress.note("gamma: %s", text)
	}
}

func (j *job) eachM() error {
	records, err := findFolders(j.ctx, j.config, j.opts)
	if err != nil {
		return err
	}
	j.opts.Checkpoint = records.of(j.lastM)
	if err := j.checkLastFits(); err != nil {
		return err
	}
	for m := j.firstM; m <= j.lastM; m++ {
		j.opts.Checkpoint = records.of(m)
		if err := j.solve(j.problem(m)); err != nil {
			return err
		}
		if err := j.out.Flush(); err != nil {
			return err
		}
	}
	return nil
}

// checkLastFits refuses a table now, rather than after hours on its earlier rows.
func (j *job) checkLastFits() error {
	if j.firstM == j.lastM || j.status || j.estimate || j.bounds {
		return nil
	}
	last, quiet := j.problem(j.lastM), j.opts
	quiet.Warn = nil
	needed, err := domination.MemoryNeeded(j.ctx, last, j.lastN, quiet)
	switch {
	case err != nil || memory.Fits(needed):
	case j.hasN: // for the library's own refusal, unless the checkpoint holds the answer
		_, err = domination.Value(j.ctx, last, j.lastN, quiet)
	default:
		_, err = domination.Solve(j.ctx, last, quiet)
	}
	return err
}

// solve does the work for one m, and prints the results.
func (j *job) solve(p domination.Problem) error {
	label := fmt.Sprint("m = ", p.M)
	j.progress.begin(label, "setting up")
	switch {
	case j.status:
		return j.printStatus(p)
	case j.estimate:
		return j.printEstimate(p)
	case j.shard.Count > 0:
		shard := j.shardFor(p, os.Getenv)
		label += fmt.Sprintf(", shard %d/%d", shard.Index, shard.Count)
		j.progress.begin(label, "setting up")
		err := domination.SolveShard(j.ctx, p, shard, j.opts)
		if err == nil {
			j.progress.note("%s: done", label)
		}
		return err
	case j.bounds && !j.set && j.svg == "":
		return j.printBounds(p)
	case !j.hasN:
		formula, err := domination.Solve(j.ctx, p, j.opts)
		if err == nil {
			j.printer.formula(formula)
		}
		return err
	case j.set || j.svg != "":
		for n := j.firstN; n <= j.lastN; n++ {
			if err := j.printSet(p, n); err != nil {
				return err
			}
		}
		return nil
	}
	return domination.Values(j.ctx, p, j.firstN, j.lastN, j.opts, func(n, gamma int64) error {
		j.printer.value(value{problem: p, n: n, gamma: gamma})
		return j.out.Flush()
	})
}

// findSet returns a minimum set or, with -bounds, one that attains the upper bound.
func (j *job) findSet(p domination.Problem, n int64) (v value, set *domination.Labelling, err error) {
	v = value{problem: p, n: n, gamma: domination.NoSet, lower: domination.NoSet}
	find := domination.Witness
	if j.bounds {
		if v, err = j.boundsAt(p, n); err != nil {
			return v, nil, err
		}
		find = domination.UpperWitness
	}
	if set, err = find(j.ctx, p, n, j.opts); err != nil {
		return v, nil, err
	}
	j.progress.report(domination.Status{Stage: "writing the set"})
	v.gamma, err = set.Verify()
	return v, set, err
}

func (j *job) printSet(p domination.Problem, n int64) error {
	if j.svg != "" {
		if err := checkWritable(j.svg); err != nil {
			return err
		}
	}
	v, set, err := j.findSet(p, n)
	switch {
	case errors.Is(err, domination.ErrNoSet) && j.svg == "": // that is an answer, but not a picture
	case err != nil:
		return err
	case j.svg != "":
		if err := j.writePicture(set); err != nil {
			return err
		}
	}
	if j.set {
		v.set = set
	}
	j.printer.value(v)
	return j.out.Flush()
}
