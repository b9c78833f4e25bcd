package main

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"time"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// runZones times one step of a traffic assignment among the first vertices of a graph:
// preparation, times, a second weight and loading. SciPy only finds the trees. The second
// weights and the demand are made up, since the time does not depend on their values.
func runZones(ctx context.Context, w io.Writer, a *graph, count int, python string) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	zones := ints.UpTo[int](count)
	demand, err := wide.FromSlice(count, count, slices.Repeat([]float64{1.5}, count*count))
	if err != nil {
		return err
	}
	request := shortest.RouteRequest[float64, float64]{Sources: zones, Targets: zones, Second: slices.Repeat([]float64{0.3}, a.NumEntries()), Demand: demand}
	t := task{graph: a, sources: zones, targets: zones, route: &request}
	for range 3 {
		ours, err := timeOurs(ctx, t, time.Second)
		if err != nil {
			return err
		}
		cell, err := compare(scipyPeer(python), t, ours, 4*time.Second)
		if err != nil {
			return fmt.Errorf("SciPy: %w", err)
		}
		fmt.Fprintf(w, "%d zones: ours %s, SciPy %s\n", count, seconds(ours.seconds), cell)
	}
	return nil
}
