package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// service is the study of a routing service: one graph, and many questions.
type service struct {
	arcs             *wide.Sparse[int32] // as RoutingKit's weights have 32 bits
	sources, targets []int
	threads          int
	factored, fresh  *shortest.Graph[int32] // from the last Factor, and the last Reweight
	found            []int32                // the distances of the last job
}

// job is one row of the table. It is repeated on consecutive groups of count pairs.
type job struct {
	name, peer     string // peer is RoutingKit's task
	count, repeats int    // the time is given for one repeat
	run            func(s *service, ctx context.Context, sources, targets []int) error
}

// firstPaths names a job that starts from a newly factored graph in every turn. Path
// remembers how it has unpacked shortcuts, so repeating the same pairs would flatter it.
const firstPaths = "Path, first 2,000 after Factor"

var jobs = []job{
	{"Prepare and Factor", "ch-build", 0, 1, (*service).factor},
	{"Distance", "ch-distance", 1, 5000, (*service).distance},
	{firstPaths, "cch-path", 1, 2000, (*service).firstPath},
	{firstPaths, "ch-path", 1, 2000, (*service).firstPath},
	{"Path, the same pairs again", "cch-path", 1, 2000, (*service).path},
	{"50 × 50 table", "ch-table", 50, 100, (*service).table},
	{"1,000 × 1,000 table", "ch-table", 1000, 2, (*service).table},
	{"5,000 × 5,000 table", "ch-table", 5000, 1, (*service).table},
	{"Reweight", "cch-customize", 0, 3, (*service).reweight},
	{"Distance, first 100 after Reweight", "cch-distance", 1, 100, (*service).firstDistance},
	{"Reweight and Factor", "cch-customize", 0, 3, (*service).reweightAndFactor},
}

func (s *service) factor(ctx context.Context, _, _ []int) (err error) {
	s.factored, s.fresh = nil, nil
	if s.factored, err = shortest.Prepare(ctx, s.arcs, shortest.Options{Threads: s.threads}); err != nil {
		return err
	}
	return s.factored.Factor(ctx)
}

func (s *service) reweight(ctx context.Context, _, _ []int) (err error) {
	s.fresh, err = s.factored.Reweight(ctx, s.arcs)
	return err
}

func (s *service) reweightAndFactor(ctx context.Context, _, _ []int) error {
	if err := s.reweight(ctx, nil, nil); err != nil {
		return err
	}
	return s.fresh.Factor(ctx)
}

func (s *service) distance(ctx context.Context, from, to []int) (err error) {
	s.found[0], err = s.factored.Distance(ctx, from[0], to[0])
	return err
}

func (s *service) firstDistance(ctx context.Context, from, to []int) (err error) {
	s.found[0], err = s.fresh.Distance(ctx, from[0], to[0])
	return err
}

func (s *service) firstPath(ctx context.Context, from, to []int) (err error) {
	_, s.found[0], err = s.fresh.Path(ctx, from[0], to[0])
	return err
}

func (s *service) path(ctx context.Context, from, to []int) (err error) {
	_, s.found[0], err = s.factored.Path(ctx, from[0], to[0])
	return err
}

func (s *service) table(ctx context.Context, sources, targets []int) error {
	table, err := s.factored.Distances(ctx, sources, targets)
	if err == nil {
		s.found = table.Raw().Data
	}
	return err
}

// time runs a job, and returns the sum of the finite distances that it found.
func (s *service) time(ctx context.Context, j job) (took time.Duration, sum int64, err error) {
	if j.peer == "cch-distance" {
		err = s.reweight(ctx, nil, nil)
	} else if j.name == firstPaths {
		err = s.reweightAndFactor(ctx, nil, nil)
	}
	s.found = []int32{0}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(s.threads)) // so that the collector gets no core of its own
	runtime.GC()
	for k := 0; k < j.repeats && err == nil; k++ {
		start := time.Now()
		err = j.run(s, ctx, s.sources[k*j.count:][:j.count], s.targets[k*j.count:][:j.count])
		took += time.Since(start)
		for _, d := range s.found {
			if d != wide.Inf[int32]() {
				sum += int64(d)
			}
		}
	}
	return took, sum, err
}

// runService prints the table. The two programs take turns, and the times are medians.
// Without a budget, RoutingKit is left out.
func runService(ctx context.Context, w io.Writer, arcs *wide.Sparse[int32], budget time.Duration) (err error) {
	n, random := arcs.Raw().Rows, rand.New(rand.NewPCG(3, 4))
	one := &service{arcs: arcs, threads: 1}
	for range 5000 {
		one.sources, one.targets = append(one.sources, random.IntN(n)), append(one.targets, random.IntN(n))
	}
	two := &service{arcs: arcs, sources: one.sources, targets: one.targets, threads: 2}
	sides := []func(job) (time.Duration, int64, error){func(j job) (time.Duration, int64, error) { return one.time(ctx, j) }}
	if budget > 0 {
		peer, err := startRoutingKit(ctx, one)
		if err != nil {
			return fmt.Errorf("RoutingKit: %w", err)
		}
		defer func() { err = cmp.Or(err, peer.stop()) }()
		sides = append(sides,
			func(j job) (time.Duration, int64, error) { return peer.run(j) },
			func(j job) (time.Duration, int64, error) { return two.time(ctx, j) })
	}
	fmt.Fprint(w, "| task | ours | RoutingKit | ratio | 2 threads |\n|---|--:|--:|--:|--:|\n")
	for _, j := range jobs {
		times, err := takeTurns(j, sides, budget)
		if err != nil {
			return fmt.Errorf("%s: %w", j.name, err)
		}
		if budget == 0 {
			fmt.Fprintf(w, "| %s | %s | – | – | – |\n", j.name, short(times[0]))
			continue
		}
		fmt.Fprintf(w, "| %s | %s | %s %s | %s | %s |\n", j.name, short(times[0]), j.peer, short(times[1]), ratio(times[1], times[0]), ratio(times[0], times[2]))
	}
	return one.printMemory(ctx, w)
}

// takeTurns returns each side's median time, and checks that all find the same distances.
func takeTurns(j job, sides []func(job) (time.Duration, int64, error), budget time.Duration) (medians []time.Duration, err error) {
	times, sums := make([][]time.Duration, len(sides)), make([]int64, len(sides))
	for start := time.Now(); len(times[0]) < 3 || len(times[0]) < 25 && time.Since(start) < budget; {
		for i, side := range sides {
			var took time.Duration
			if took, sums[i], err = side(j); err != nil {
				return nil, err
			}
			times[i] = append(times[i], took/time.Duration(j.repeats))
		}
		if slices.Min(sums) != slices.Max(sums) {
			return nil, fmt.Errorf("the sums of the distances differ: %v", sums)
		}
	}
	for _, list := range times {
		slices.Sort(list)
		medians = append(medians, list[len(list)/2])
	}
	return medians, nil
}

// printMemory finds the size of the labels as what Factor adds to a reweighted graph.
func (s *service) printMemory(ctx context.Context, w io.Writer) error {
	var before, after runtime.MemStats
	measure := func(stats *runtime.MemStats) {
		runtime.GC()
		runtime.GC() // which empties the pools
		runtime.ReadMemStats(stats)
	}
	if err := s.reweight(ctx, nil, nil); err != nil {
		return err
	}
	measure(&before)
	err := s.fresh.Factor(ctx)
	measure(&after)
	n := len(s.fresh.Order())
	fmt.Fprintf(w, "\n%d vertices eliminated. Labels: %.0f bytes a vertex. Taken from the system in all: %s.\n",
		n, (float64(after.HeapAlloc)-float64(before.HeapAlloc))/float64(n), memory.Format(float64(after.Sys)))
	return err
}

// short gives three digits of a time.
func short(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit).String()
}
