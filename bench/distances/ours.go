package main

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// best returns the least time of 2 to 20 runs, as the budget allows, in seconds. The first
// run may be slow for another reason: a virtual machine can take ten times as long to
// supply memory that it has not used lately. Before each run, release must drop the last result.
func (t task) best(budget time.Duration, release func(), run func() error) (float64, error) {
	least, spent := math.Inf(1), 0.0
	for runs := 1; runs <= 20; runs++ {
		release()
		t.collect()
		start := time.Now()
		if err := run(); err != nil {
			return 0, err
		}
		took := time.Since(start).Seconds()
		least, spent = min(least, took), spent+took
		if runs >= 2 && spent+took > budget.Seconds() {
			break
		}
	}
	return least, nil
}

// collect frees the last run's table. One of over 32 MB goes back to the system,
// as SciPy's does under glibc, so that both pay for their pages in every run.
func (t task) collect() {
	cols, _ := t.graph.Dims()
	if t.targets != nil {
		cols = len(t.targets)
	}
	if 8*float64(len(t.sources))*float64(cols) > 32<<20 {
		debug.FreeOSMemory()
	} else {
		runtime.GC()
	}
}

// result is what our side of a task gave.
type result struct {
	table   *wide.Matrix[float64]
	seconds float64
	bytes   float64 // taken from the system by the end of the first run
}

func timeOurs(ctx context.Context, t task, budget time.Duration) (r result, err error) {
	release := func() {
		if r.table != nil && r.bytes == 0 {
			var stats runtime.MemStats
			runtime.ReadMemStats(&stats)
			r.bytes = float64(stats.Sys)
		}
		r.table = nil
	}
	r.seconds, err = t.best(budget, release, func() error {
		g, err := shortest.Prepare(ctx, t.graph, shortest.Options{Threads: 1})
		if err == nil {
			r.table, err = t.compute(ctx, g)
		}
		return err
	})
	return r, err
}

func (t task) compute(ctx context.Context, g *shortest.Graph[float64]) (*wide.Matrix[float64], error) {
	if t.route == nil {
		return g.Distances(ctx, t.sources, t.targets)
	}
	routes, err := shortest.Route(ctx, g, *t.route)
	if err != nil {
		return nil, err
	}
	return routes.Distances, nil
}

// oneSource returns how many times as fast as a peer we are from a single source. It takes
// the first source that reaches most of the graph, or else the last of ten. A search can
// take only a millisecond, so the two programs take turns and each keeps its best time.
func oneSource(ctx context.Context, p peer, t task, budget time.Duration) (_ string, err error) {
	const turns = 4
	var single task
	var ours result
	for source := range slices.Chunk(t.sources[:min(10, len(t.sources))], 1) {
		single = task{graph: t.graph, sources: source}
		if ours, err = timeOurs(ctx, single, 0); err != nil {
			return "", err
		}
		if reachesMost(ours.table.Row(0)) {
			break
		}
	}
	ourTurn := func() (_ float64, err error) {
		ours, err = timeOurs(ctx, single, budget/turns)
		return ours.seconds, err
	}
	theirTurn := func() (float64, error) {
		theirs, err := p(single, budget/turns)
		return theirs.seconds, cmp.Or(err, theirs.agrees(ours.table))
	}
	times, err := harness.Alternate(turns, turns, 0, ourTurn, theirTurn)
	if err != nil {
		return "", err
	}
	return ratio(slices.Min(times[1]), slices.Min(times[0])), nil
}

func reachesMost(row []float64) bool { return !math.IsInf(harness.Median(row), 1) }

// twoThreads returns how many times as fast two threads are as one, after the preparation.
func twoThreads(ctx context.Context, t task, budget time.Duration) (string, error) {
	var took [2]float64
	for i := range took {
		g, err := shortest.Prepare(ctx, t.graph, shortest.Options{Threads: i + 1})
		if err != nil {
			return "", err
		}
		run := func() error {
			_, err := g.Distances(ctx, t.sources, t.targets)
			return err
		}
		if err := run(); err != nil { // which eliminates the graph
			return "", err
		}
		if took[i], err = t.best(budget, func() {}, run); err != nil {
			return "", err
		}
	}
	return ratio(took[0], took[1]), nil
}
