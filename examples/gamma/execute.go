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
	"github.com/tropical/tropical/internal/problems"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/cuda"
	"github.com/tropical/tropical/minplus/memory"
)

// job is one run of the command.
type job struct {
	*config
	ctx      context.Context
	opts     domination.Options
	progress *progress
	out      *bufio.Writer // standard output, to which the printer writes
	printer  printer

	isTable     bool // the checkpoint has a subdirectory for each m
	lastWarning string
	// writingFile is held while a file is written. The process does not exit until it is
	// free, so that a signal leaves no temporary file behind.
	writingFile sync.Mutex
}

func execute(ctx context.Context, c *config, stdout, stderr io.Writer) error {
	j := &job{config: c, ctx: ctx, progress: newProgress(stderr, time.Now())}
	j.progress.advice = c.adviceForLongRun()
	j.progress.begin(fmt.Sprint("m = ", c.lastM))
	width := terminalWidth(stdout)
	if width > 0 {
		stdout = sharedScreen{j.progress, stdout}
	}
	j.out = bufio.NewWriter(interruptible{ctx, stdout})
	j.printer = printers[c.format](page{config: c, out: j.out, width: width})
	return j.supervise(j.work)
}

// supervise runs work in another goroutine, and meanwhile updates the progress line.
//
// If work does not return soon after a signal, supervise abandons it. The library checks
// its context often, but cannot do so while it waits for gigabytes of fresh memory or for a
// full pipe. Nothing is lost, since a checkpoint survives even a kill.
func (j *job) supervise(work func() error) error {
	const tick, grace = 200 * time.Millisecond, 500 * time.Millisecond
	defer j.progress.aside(func() {}) // erases the line
	finished := make(chan error, 1)
	go func() { finished <- work() }()

	ticks, signalled := time.Tick(tick), j.ctx.Done()
	var deadline <-chan time.Time // nil, and so never ready, until there is a signal
	for {
		select {
		case err := <-finished:
			return err
		case now := <-ticks:
			j.progress.tick(now)
		case <-signalled:
			signalled, deadline = nil, time.After(grace)
		case <-deadline:
			j.writingFile.Lock() // never unlocked, so that no other file is begun
			return j.ctx.Err()
		}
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
	if warning := j.tooManyThreads(runtime.NumCPU(), os.Getenv); warning != nil {
		j.warn(warning)
	}
	if j.certificate != "" {
		if j.opts.Certificate, err = problems.ReadCertificate(j.certificate); err != nil {
			return err
		}
	}
	switch {
	case j.allM:
		return j.printTheorem()
	case !j.hasM:
		return j.printStatusOfDirectory()
	}
	return j.eachM()
}

// warn prints a warning, unless it repeats the last one, as it may for each n of a range.
func (j *job) warn(warning error) {
	if text := j.explain(warning); text != j.lastWarning {
		j.lastWarning = text
		j.progress.note("gamma: %s", text)
	}
}

// silentOptions returns the options for a preliminary call, whose warnings the real call will repeat.
func (j *job) silentOptions(checkpoint string) domination.Options {
	opts := j.opts
	opts.Checkpoint, opts.Warn = checkpoint, nil
	return opts
}

func (j *job) eachM() error {
	if err := j.inspectCheckpoint(); err != nil {
		return err
	}
	if err := j.checkLastFits(); err != nil {
		return err
	}
	for m := j.firstM; m <= j.lastM; m++ {
		if err := j.solve(j.problem(m), j.checkpointOf(m)); err != nil {
			return err
		}
	}
	return nil
}

// checkLastFits refuses a range whose greatest m needs too much memory. It does so now,
// and not after hours of work on the earlier values.
func (j *job) checkLastFits() error {
	if j.firstM == j.lastM || j.status || j.estimate || j.bounds {
		return nil
	}
	last, opts := j.problem(j.lastM), j.silentOptions(j.checkpointOf(j.lastM))
	needed, err := domination.MemoryNeeded(j.ctx, last, j.lastN, opts)
	if err != nil || memory.Fits(needed) {
		return err
	}
	// The real call is now quick. It either refuses, with the library's advice, or finds
	// the answer in the checkpoint.
	if j.hasN {
		_, err = domination.Value(j.ctx, last, j.lastN, opts)
	} else {
		_, err = domination.Solve(j.ctx, last, opts)
	}
	return err
}

// solve does the work for one m, with the given checkpoint, and prints the results.
func (j *job) solve(p domination.Problem, checkpoint string) (err error) {
	j.opts.Checkpoint = checkpoint
	j.progress.begin(fmt.Sprint("m = ", p.M))
	switch {
	case j.status:
		err = j.printStatus(p)
	case j.estimate:
		err = j.printEstimate(p)
	case j.isShard():
		err = j.solveShard(p)
	case j.hasN:
		err = j.printValues(p)
	default:
		err = j.printFormula(p)
	}
	if err != nil {
		return err
	}
	return j.out.Flush()
}

func (j *job) solveShard(p domination.Problem) error {
	shard := j.shardFor(p)
	label := fmt.Sprintf("m = %d, shard %d/%d", p.M, shard.Index, shard.Count)
	j.progress.begin(label)
	err := domination.SolveShard(j.ctx, p, shard, j.opts)
	if err == nil {
		j.progress.note("%s: done", label)
	}
	return err
}
