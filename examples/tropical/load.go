package main

import (
	"cmp"
	"fmt"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// load sends the demand along shortest paths, and returns the flow on each arc of the file.
func load[T wide.Element, U sum](j *job, g *shortest.Graph[T], arcs []wide.Entry[T]) (*matfile.Table, error) {
	sources, targets, demand, err := demandMatrix[U](j)
	if err != nil {
		return nil, err
	}
	result, err := shortest.Route(j.ctx, g, shortest.RouteRequest[T, U]{Sources: sources, Targets: targets, Arcs: arcs, Demand: demand})
	if err != nil {
		return nil, routeError(err)
	}
	decimals := j.sumType.Decimals
	if result.Unrouted != 0 {
		j.note("a demand of %s is between vertices that no path joins, and is not loaded", formatWith(result.Unrouted, decimals, false))
	}
	from, to := ends(arcs)
	return j.withArcNames(tableOf(result.Flows, 1, decimals), from, to, "flow"), nil
}

// demandMatrix returns the vertices at which trips start and end, and the demand between
// them. A pair that the file lists several times has the sum of its demands.
func demandMatrix[U sum](j *job) (sources, targets []int, demand *wide.Matrix[U], err error) {
	trips, err := matfile.Arcs[U](j.demand, j.sumType.Decimals)
	if err != nil {
		return nil, nil, nil, err
	}
	rows, cols := compact(trips)
	sources, sourcesErr := j.findZones(j.demand.RowNames, rows)
	targets, targetsErr := j.findZones(j.demand.ColNames, cols)
	bytes := 8 * float64(len(rows)) * float64(len(cols))
	if err := cmp.Or(sourcesErr, targetsErr, memory.Check(bytes)); err != nil {
		return nil, nil, nil, err
	}
	totals := make([]U, len(rows)*len(cols))
	for _, trip := range trips {
		total := &totals[trip.Row*len(cols)+trip.Col]
		if trip.Value < 0 {
			return nil, nil, nil, fmt.Errorf("%s: the demand from %s to %s is negative",
				j.files[1], j.spell(sources[trip.Row]), j.spell(targets[trip.Col]))
		}
		if trip.Value >= wide.Inf[U]()-*total {
			return nil, nil, nil, errSumOverflow
		}
		*total += trip.Value
	}
	demand, err = wide.FromSlice(len(rows), len(cols), totals)
	return sources, targets, demand, err
}

// findZones returns the network's vertices for some rows or columns of the demand table.
// They are matched by name if both files have names. If only the demand table has names,
// those must be indices. If it has none, row i is vertex i.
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
