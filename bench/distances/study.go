package main

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/shortest"
)

// study is one row of the table.
type study struct {
	name             string
	graph            func() (*graph, error)
	sources, targets int // no targets means all
}

var ownStudies = []study{
	{"roads", func() (*graph, error) { return roads(100) }, 1000, 0},
	{"lattice", func() (*graph, error) { return lattice(500, 0.7) }, 1000, 0},
	{"million", func() (*graph, error) { return lattice(1000, 0.7) }, 1000, 1000},
	{"million-full", func() (*graph, error) { return lattice(1000, 1) }, 1000, 1000},
	{"million-roads", func() (*graph, error) { return roads(726) }, 1000, 1000},
	{"random", func() (*graph, error) { return random(50_000) }, 256, 0},
	{"star", func() (*graph, error) { return star(200_000) }, 256, 0},
	{"path", func() (*graph, error) { return longPath(200_000) }, 256, 0},
	{"hubs", func() (*graph, error) { return hubs(450) }, 256, 0},
}

// task is a table to compute.
type task struct {
	graph            *graph
	sources, targets []int
	// If route is set, we compute the table as part of that request, and SciPy must find the
	// shortest-path trees too.
	route *shortest.RouteRequest[float64, float64]
}

func (st study) newTask() (task, error) {
	g, err := st.graph()
	if err != nil {
		return task{}, err
	}
	n, _ := g.Dims()
	random := rand.New(rand.NewPCG(3, 4))
	t := task{graph: g, sources: random.Perm(n)[:min(n, st.sources)]}
	if st.targets > 0 {
		t.targets = random.Perm(n)[:min(n, st.targets)]
	}
	return t, nil
}

const rowFormat = "| %-13s | %9v | %14s | %8s | %8s | %15s | %15s | %10s | %9s |\n"

func heading(scipy string) string {
	return fmt.Sprintf(rowFormat, "graph", "vertices", "table", "ours", "memory", "SciPy "+scipy, "gonum", "one source", "2 threads") +
		"|---|--:|--:|--:|--:|--:|--:|--:|--:|\n"
}

const legend = `
Ratios say how many times as fast we are. * Scaled up from the first sources.
memory: all that our process took from the system, graph and table included.
one source: to all vertices, against SciPy. 2 threads: against one, after preparation.
`

func (st study) run(ctx context.Context, w io.Writer, python string, budget time.Duration) error {
	t, err := st.newTask()
	if err != nil {
		return err
	}
	cores := runtime.GOMAXPROCS(1) // so that the garbage collector gets no core of its own
	defer runtime.GOMAXPROCS(cores)
	ours, err := timeOurs(ctx, t, budget)
	if err != nil {
		return err
	}
	scipy, gonum, single, threads := "–", "–", "–", "–"
	if _, err := scipyVersion(ctx, python); err == nil && budget > 0 {
		if scipy, err = compare(scipyPeer(python), t, ours, budget); err != nil {
			return fmt.Errorf("SciPy: %w", err)
		}
		if single, err = oneSource(ctx, scipyPeer(python), t, budget); err != nil {
			return fmt.Errorf("SciPy: %w", err)
		}
	}
	if budget > 0 {
		if gonum, err = compare(gonumPeer, t, ours, budget); err != nil {
			return fmt.Errorf("gonum: %w", err)
		}
	}
	rows, cols := ours.table.Dims()
	ours.table = nil
	if cores > 1 {
		runtime.GOMAXPROCS(2)
		if threads, err = twoThreads(ctx, t, budget); err != nil {
			return err
		}
	}
	n, _ := t.graph.Dims()
	_, err = fmt.Fprintf(w, rowFormat, st.name, n, fmt.Sprint(rows, " × ", cols), seconds(ours.seconds), memory.Format(ours.bytes), scipy, gonum, single, threads)
	return err
}

func seconds(s float64) string {
	if s >= 100 {
		return fmt.Sprintf("%.0f s", s)
	}
	return fmt.Sprintf("%.3g s", s)
}

func ratio(slow, fast float64) string {
	if slow/fast >= 10 {
		return fmt.Sprintf("%.0f×", slow/fast)
	}
	return fmt.Sprintf("%.2f×", slow/fast)
}
