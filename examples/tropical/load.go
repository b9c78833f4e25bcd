package main

import (
	"fmt"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// load sends the demand along shortest paths, and returns the flow on each arc of the file.
func (t typed[T]) load() (*matfile.Table, error) {
	g, err := t.graph()
	if err != nil {
		return nil, err
	}
	flows, err := t.sumAmounts(t.demand,
		func(decimals int) (*matfile.Table, error) { return loadIn[T, int64](t, g, decimals) },
		func(decimals int) (*matfile.Table, error) { return loadIn[T, float64](t, g, decimals) })
	if err != nil {
		return nil, err
	}
	arcs, err := matfile.Arcs[T](t.a, t.Decimals)
	if err != nil {
		return nil, err
	}
	from, to := ends(arcs)
	return t.perArc(flows, from, to, "flow"), nil
}

func loadIn[T wide.Element, U amount](t typed[T], g *shortest.Graph[T], decimals int) (*matfile.Table, error) {
	var request shortest.RouteRequest[T, U]
	var err error
	if request.Sources, request.Targets, request.Demand, err = demandMatrix[U](t.job, decimals); err != nil {
		return nil, err
	}
	result, err := route(t, g, request)
	if err != nil {
		return nil, err
	}
	if result.Unrouted != 0 {
		note(t.stderr, "a demand of %s is between vertices that no path joins, and is not loaded", formatWith(result.Unrouted, decimals, false))
	}
	return column(result.Flows, decimals)
}

// demandMatrix returns the vertices at which trips start and end, and the demand between
// them. A pair that the file lists several times has the sum of its demands.
func demandMatrix[U amount](j *job, decimals int) (sources, targets []int, demand *wide.Matrix[U], err error) {
	trips, err := matfile.Arcs[U](j.demand, decimals)
	if err != nil {
		return nil, nil, nil, err
	}
	rows, cols := compact(trips)
	if sources, err = j.findZones(j.demand.RowNames, rows); err != nil {
		return nil, nil, nil, err
	}
	if targets, err = j.findZones(j.demand.ColNames, cols); err != nil {
		return nil, nil, nil, err
	}
	if err := memory.Check(8 * float64(len(rows)) * float64(len(cols))); err != nil {
		return nil, nil, nil, err
	}
	sums := make([]U, len(rows)*len(cols))
	for _, trip := range trips {
		sum := &sums[trip.Row*len(cols)+trip.Col]
		if trip.Value < 0 {
			words := j.spell([]int{sources[trip.Row], targets[trip.Col]})
			return nil, nil, nil, fmt.Errorf("%s: the demand from %s to %s is negative", j.files[1], words[0], words[1])
		}
		if trip.Value >= wide.Inf[U]()-*sum {
			return nil, nil, nil, errAmountOverflow
		}
		*sum += trip.Value
	}
	demand, err = wide.FromSlice(len(rows), len(cols), sums)
	return sources, targets, demand, err
}

// findZones returns the vertices for some rows or columns of the demand table. They are
// matched by name if both files have names, and otherwise by position.
func (j *job) findZones(names []string, positions []int) ([]int, error) {
	n, _ := j.a.Dims()
	vertices := make([]int, len(positions))
	for i, position := range positions {
		var err error
		switch {
		case names != nil && j.a.RowNames != nil:
			vertices[i], err = j.find(labelPrefix + names[position])
		case names != nil:
			vertices[i], err = j.find(names[position])
		case position < n:
			vertices[i] = position
		default:
			err = fmt.Errorf("it has more rows or columns than the network's %d vertices", n)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", j.files[1], err)
		}
	}
	return vertices, nil
}
