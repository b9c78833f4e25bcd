package main

import (
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// runOnGraph runs the commands that use package shortest: closure, distances, path and load.
func (t typed[T]) runOnGraph() (*matfile.Table, error) {
	a, err := matfile.Sparse[T](t.a, t.Decimals)
	if err != nil {
		return nil, err
	}
	g, err := shortest.Prepare(t.ctx, a, shortest.Options{NoThrough: t.noThrough})
	switch {
	case err != nil:
		return nil, err
	case t.name == "closure":
		return t.withOperandNames(g.Distances(t.ctx, nil, nil))
	case t.name == "path":
		return nil, t.path(g)
	case t.name == "load":
		return t.sumAlongPaths(g)
	}
	return t.distances(g)
}

func (t typed[T]) distances(g *shortest.Graph[T]) (result *matfile.Table, err error) {
	heading := "distance"
	switch {
	case t.a.Second != nil:
		heading = "second"
		result, err = t.sumAlongPaths(g)
	case t.pairsFile != "":
		var distances []T
		distances, err = g.Pairs(t.ctx, t.sources, t.targets)
		result = tableOf(distances, 1, t.Decimals)
	default:
		result, err = t.withOperandNames(g.Distances(t.ctx, t.sources, t.targets))
	}
	if err != nil {
		return nil, err
	}
	if t.pairsFile != "" {
		return t.withArcNames(result, t.sources, t.targets, heading), nil
	}
	result.RowNames, result.ColNames = mapSlice(t.sources, t.nameOf), t.a.ColNames
	if t.targets != nil {
		result.ColNames = mapSlice(t.targets, t.nameOf)
	}
	return result, nil
}

func (t typed[T]) path(g *shortest.Graph[T]) error {
	vertices, length, err := g.Path(t.ctx, t.sources[0], t.targets[0])
	if err != nil {
		return err
	}
	var second *matfile.Table // has one entry
	if t.a.Second != nil {
		if second, err = t.sumAlongPaths(g); err != nil {
			return err
		}
	}
	t.printLine("distance", t.format(length))
	t.printPath(vertices)
	if second == nil {
		return nil
	}
	fmt.Fprint(t.report, "second ")
	return second.Write(t.report, matfile.Options{})
}

// sum is a type in which second weights and demands are added up. It does not depend on
// the type of the graph's own weights.
type sum interface{ int64 | float64 }

// errSumOverflow is an overflow that a wider type for the graph's weights would not fix.
var errSumOverflow = errors.New("overflow: the sums do not fit a 64-bit type")

// sumAlongPaths returns the flows for load, and otherwise the sums of the second weight.
func (t typed[T]) sumAlongPaths(g *shortest.Graph[T]) (*matfile.Table, error) {
	arcs, err := matfile.Arcs[T](t.a, t.Decimals)
	if err != nil {
		return nil, err
	}
	t.writing.Max = false // -max negates only the graph's weights
	switch isExact := t.sumType.Kind == matfile.Int64; {
	case t.name == "load" && isExact:
		return load[T, int64](t.job, g, arcs)
	case t.name == "load":
		return load[T, float64](t.job, g, arcs)
	case isExact:
		return secondWeights[T, int64](t.job, g, arcs)
	}
	return secondWeights[T, float64](t.job, g, arcs)
}

// routeError tells the two overflows of [shortest.Route] apart. That of a distance is
// an OverflowError, and any other is in the sums.
func routeError(err error) error {
	if _, isDistance := errors.AsType[*wide.OverflowError](err); errors.Is(err, wide.ErrOverflow) && !isDistance {
		return errSumOverflow
	}
	return err
}

// secondWeights returns the sums of the second weight along the shortest paths: a
// table of sources by targets or, for a file of pairs, one column.
func secondWeights[T wide.Element, U sum](j *job, g *shortest.Graph[T], arcs []wide.Entry[T]) (*matfile.Table, error) {
	seconds, err := matfile.Arcs[U](j.a.Second, j.sumType.Decimals)
	if err != nil {
		return nil, err
	}
	request := shortest.RouteRequest[T, U]{Sources: j.sources, Targets: j.targets, Arcs: arcs}
	request.Second = mapSlice(seconds, func(arc wide.Entry[U]) U { return arc.Value })
	var rowOfPair, colOfPair []int
	if j.pairsFile != "" { // compute a table that covers all the pairs
		request.Sources, rowOfPair = distinct(j.sources)
		request.Targets, colOfPair = distinct(j.targets)
	}
	result, err := shortest.Route(j.ctx, g, request)
	if err != nil {
		return nil, routeError(err)
	}
	if j.pairsFile == "" {
		return matfile.NewTable(result.Second, j.sumType.Decimals), nil
	}
	sums := make([]U, len(j.sources))
	for k := range sums {
		sums[k] = result.Second.At(rowOfPair[k], colOfPair[k])
	}
	return tableOf(sums, 1, j.sumType.Decimals), nil
}
