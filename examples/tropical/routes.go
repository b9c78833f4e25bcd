package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

func (t typed[T]) graph() (*shortest.Graph[T], error) {
	a, err := matfile.Sparse[T](t.a, t.Decimals)
	if err != nil {
		return nil, err
	}
	return shortest.Prepare(t.ctx, a, shortest.Options{NoThrough: t.noThrough})
}

func (t typed[T]) distances() (*matfile.Table, error) {
	g, err := t.graph()
	if err != nil {
		return nil, err
	}
	var result *matfile.Table
	switch {
	case t.a.Second != nil:
		result, err = t.secondWeights(g)
	case t.pairsFile != "":
		result, err = t.pairDistances(g)
	default:
		result, err = t.named(g.Distances(t.ctx, t.sources, t.targets))
	}
	if err != nil {
		return nil, err
	}
	if t.pairsFile != "" {
		heading := "distance"
		if t.a.Second != nil {
			heading = "second"
		}
		return t.perArc(result, t.sources, t.targets, heading), nil
	}
	result.RowNames, result.ColNames = t.namesOf(t.sources), t.a.ColNames
	if t.targets != nil {
		result.ColNames = t.namesOf(t.targets)
	}
	return result, nil
}

func (t typed[T]) pairDistances(g *shortest.Graph[T]) (*matfile.Table, error) {
	distances, err := g.Pairs(t.ctx, t.sources, t.targets)
	if err != nil {
		return nil, err
	}
	return column(distances, t.Decimals)
}

func (t typed[T]) path() error {
	if t.bottleneck {
		return t.bottleneckPath()
	}
	g, err := t.graph()
	if err != nil {
		return err
	}
	vertices, length, err := g.Path(t.ctx, t.sources[0], t.targets[0])
	if err != nil {
		return err
	}
	var second *matfile.Table
	if t.a.Second != nil {
		if second, err = t.secondWeights(g); err != nil {
			return err
		}
	}
	printLine(t.report, "distance", format(t.job, length))
	t.printPath(vertices)
	if second == nil {
		return nil
	}
	fmt.Fprint(t.report, "second ")
	return second.Write(t.report, matfile.Options{})
}

func (j *job) printPath(vertices []int) {
	if vertices == nil {
		printLine(j.report, "path", "none")
	} else {
		printLine(j.report, "path", j.spell(vertices)...)
	}
}

// amount is a type in which second weights and demand are added up. It does not
// depend on the type of the graph's own weights.
type amount interface{ int64 | float64 }

// errAmountOverflow is an overflow that a wider type for the graph's weights would not fix.
var errAmountOverflow = errors.New("overflow: the sums do not fit a 64-bit type")

// sumAmounts calls exact, which counts the numbers of a table in int64. If they have
// too many digits for that, it calls rounded, which uses float64.
func (j *job) sumAmounts(table *matfile.Table, exact, rounded func(decimals int) (*matfile.Table, error)) (*matfile.Table, error) {
	j.writing.Max = false // amounts are never negated
	t := matfile.TypeOf(table)
	if !isFloat(t.Kind) {
		result, err := exact(t.Decimals)
		if !errors.Is(err, errAmountOverflow) || t.Decimals == 0 {
			return result, err
		}
		j.noteRounding(t.Decimals)
	}
	return rounded(0)
}

// route completes a request with the arcs of the file, and runs it.
func route[T wide.Element, U amount](t typed[T], g *shortest.Graph[T], request shortest.RouteRequest[T, U]) (*shortest.RouteResult[T, U], error) {
	var err error
	if request.Arcs, err = matfile.Arcs[T](t.a, t.Decimals); err != nil {
		return nil, err
	}
	result, err := shortest.Route(t.ctx, g, request)
	if !errors.Is(err, wide.ErrOverflow) {
		return result, err
	}
	if _, err := g.Distances(t.ctx, request.Sources, request.Targets); err != nil {
		return nil, err // it was a distance that overflowed
	}
	return nil, errAmountOverflow
}

// secondWeights returns the sums of the second weight along the shortest paths: a
// table of sources by targets or, for a file of pairs, one column.
func (t typed[T]) secondWeights(g *shortest.Graph[T]) (*matfile.Table, error) {
	return t.sumAmounts(t.a.Second,
		func(decimals int) (*matfile.Table, error) { return secondWeightsIn[T, int64](t, g, decimals) },
		func(decimals int) (*matfile.Table, error) { return secondWeightsIn[T, float64](t, g, decimals) })
}

func secondWeightsIn[T wide.Element, U amount](t typed[T], g *shortest.Graph[T], decimals int) (*matfile.Table, error) {
	arcs, err := matfile.Arcs[U](t.a.Second, decimals)
	if err != nil {
		return nil, err
	}
	request := shortest.RouteRequest[T, U]{Sources: t.sources, Targets: t.targets, Second: make([]U, len(arcs))}
	for k, arc := range arcs {
		request.Second[k] = arc.Value
	}
	pairs := slices.Clone(t.pairs)
	if t.pairsFile != "" {
		request.Sources, request.Targets = compact(pairs)
	}
	result, err := route(t, g, request)
	if err != nil {
		return nil, err
	}
	if t.pairsFile == "" {
		return matfile.NewTable(result.Second, decimals), nil
	}
	sums := make([]U, len(pairs))
	for k, pair := range pairs {
		sums[k] = result.Second.At(pair.Row, pair.Col)
	}
	return column(sums, decimals)
}
