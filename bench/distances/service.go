package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// service is our side in the study of a routing service: one graph, and many queries.
type service struct {
	ctx              context.Context
	arcs             *wide.Sparse[int32] // RoutingKit's weights have 32 bits too
	sources, targets []int
	threads          int
	factored         *shortest.Graph[int32] // from the last Prepare and Factor
	queried          *shortest.Graph[int32] // factored, or a reweighted copy of it
	found            []int32                // the distances from the last query
}

// job is one row of the table. It is repeated on consecutive groups of count pairs.
type job struct {
	name, peer     string // peer is RoutingKit's task
	count, repeats int    // the table gives the time of one repeat
	setUp, run     action // setUp may be nil, and is not timed
}

type action func(s *service, sources, targets []int) error

// Path remembers how it has unpacked shortcuts, so repeating the same pairs flatters it.
// That is why the jobs for the first paths start from a newly factored graph in every turn.
var jobs = []job{
	{"Prepare and Factor", "ch-build", 0, 1, nil, factor},
	{"Distance", "ch-distance", 1, 5000, nil, distance},
	{"Path, first 2,000 after Factor", "cch-path", 1, 2000, reweightAndFactor, onePath},
	{"Path, first 2,000 after Factor", "ch-path", 1, 2000, reweightAndFactor, onePath},
	{"Path, the same pairs again", "cch-path", 1, 2000, nil, onePath},
	{"50 × 50 table", "ch-table", 50, 100, nil, table},
	{"1,000 × 1,000 table", "ch-table", 1000, 2, nil, table},
	{"5,000 × 5,000 table", "ch-table", 5000, 1, nil, table},
	{"Reweight", "cch-customize", 0, 3, nil, reweight},
	{"Distance, first 100 after Reweight", "cch-distance", 1, 100, reweight, distance},
	{"Reweight and Factor", "cch-customize", 0, 3, nil, reweightAndFactor},
}

func factor(s *service, _, _ []int) (err error) {
	s.factored, s.queried = nil, nil
	if s.factored, err = shortest.Prepare(s.ctx, s.arcs, shortest.Options{Threads: s.threads}); err != nil {
		return err
	}
	return s.factored.Factor(s.ctx)
}

func reweight(s *service, _, _ []int) (err error) {
	s.queried, err = s.factored.Reweight(s.ctx, s.arcs)
	return err
}

func reweightAndFactor(s *service, _, _ []int) error {
	if err := reweight(s, nil, nil); err != nil {
		return err
	}
	return s.queried.Factor(s.ctx)
}

func distance(s *service, from, to []int) (err error) {
	s.found[0], err = s.queried.Distance(s.ctx, from[0], to[0])
	return err
}

func onePath(s *service, from, to []int) (err error) {
	_, s.found[0], err = s.queried.Path(s.ctx, from[0], to[0])
	return err
}

func table(s *service, sources, targets []int) error {
	distances, err := s.queried.Distances(s.ctx, sources, targets)
	if err == nil {
		s.found = distances.Raw().Data
	}
	return err
}

// router runs all the repeats of a job. It returns their time, and the sum of the finite
// distances that they found.
type router func(job) (seconds float64, sum int64, err error)

// time is a [router].
func (s *service) time(j job) (seconds float64, sum int64, err error) {
	s.queried, s.found = s.factored, []int32{0}
	if j.setUp != nil {
		err = j.setUp(s, nil, nil)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(s.threads)) // so that the collector gets no core of its own
	runtime.GC()
	for k := 0; k < j.repeats && err == nil; k++ {
		start := time.Now()
		err = j.run(s, s.sources[k*j.count:][:j.count], s.targets[k*j.count:][:j.count])
		seconds += time.Since(start).Seconds()
		for _, d := range s.found {
			if d != wide.Inf[int32]() {
				sum += int64(d)
			}
		}
	}
	return seconds, sum, err
}

// runService prints the table. The programs take turns, and the times are medians.
// Without a budget, it times only this library on one thread.
func runService(ctx context.Context, w io.Writer, arcs *wide.Sparse[int32], budget time.Duration) (err error) {
	n, random := arcs.Raw().Rows, rand.New(rand.NewPCG(3, 4))
	one := &service{ctx: ctx, arcs: arcs, threads: 1}
	for range 5000 {
		one.sources, one.targets = append(one.sources, random.IntN(n)), append(one.targets, random.IntN(n))
	}
	routers := []router{one.time}
	if budget > 0 {
		peer, startErr := startRoutingKit(one)
		if startErr != nil {
			return fmt.Errorf("RoutingKit: %w", startErr)
		}
		defer func() { err = cmp.Or(err, peer.Close()) }()
		two := *one
		two.threads = 2
		routers = append(routers, peer.time, two.time)
	}
	fmt.Fprint(w, harness.Heading(1, "task", "ours", "RoutingKit", "ratio", "2 threads"))
	for _, j := range jobs {
		if budget > 0 && j.count > n { // RoutingKit crashes on a table with many more targets than vertices
			continue
		}
		times, err := takeTurns(j, routers, budget)
		if err != nil {
			return fmt.Errorf("%s: %w", j.name, err)
		}
		ours, theirs, speedUp, threads := harness.Duration(times[0]), "–", "–", "–"
		if budget > 0 {
			theirs, speedUp, threads = j.peer+" "+harness.Duration(times[1]), ratio(times[1], times[0]), ratio(times[0], times[2])
		}
		fmt.Fprint(w, harness.Row(j.name, ours, theirs, speedUp, threads))
	}
	return one.printMemory(w)
}

// takeTurns returns each router's median time for one repeat of a job. It checks that all
// find the same distances.
func takeTurns(j job, routers []router, budget time.Duration) (medians []float64, err error) {
	sums := map[int64]bool{}
	var sides []harness.Side
	for _, run := range routers {
		sides = append(sides, func() (float64, error) {
			seconds, sum, err := run(j)
			if sums[sum] = true; err == nil && len(sums) > 1 {
				err = fmt.Errorf("the sums of the distances differ: %v", slices.Sorted(maps.Keys(sums)))
			}
			return seconds / float64(j.repeats), err
		})
	}
	times, err := harness.Alternate(3, 25, budget, sides...)
	for _, list := range times {
		medians = append(medians, harness.Median(list))
	}
	return medians, err
}

// printMemory finds the size of the labels as what Factor adds to a reweighted graph.
func (s *service) printMemory(w io.Writer) error {
	var before, after runtime.MemStats
	measure := func(stats *runtime.MemStats) {
		runtime.GC()
		runtime.GC() // which empties the pools
		runtime.ReadMemStats(stats)
	}
	if err := reweight(s, nil, nil); err != nil {
		return err
	}
	measure(&before)
	err := s.queried.Factor(s.ctx)
	measure(&after)
	n := len(s.queried.Order())
	fmt.Fprintf(w, "\n%d vertices eliminated. Labels: %.0f bytes a vertex. Taken from the system in all: %s.\n",
		n, (float64(after.HeapAlloc)-float64(before.HeapAlloc))/float64(n), memory.Format(float64(after.Sys)))
	return err
}
