package shortest

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/bfs"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/wide"
)

// RouteRequest says what [Route] is to compute. T is the type of the graph's weights, and U
// that of the second weight and the demand.
type RouteRequest[T, U wide.Element] struct {
	// Sources and Targets are the rows and columns of the tables, as in [Graph.Distances].
	Sources, Targets []int

	// Arcs numbers the arcs for Second and for RouteResult.Flows. It is the list from which
	// the graph's matrix was made, in any order, and it may include parallel arcs, loops
	// and arcs of weight Inf. Of parallel arcs, paths take the lightest, and of those the
	// first in this list. If Arcs is nil, it is the list that the matrix's All yields.
	Arcs []wide.Entry[T]

	// Second, if not nil, holds a second weight for each arc, such as its length where
	// the graph's weights are times. Each is finite, and may be negative.
	Second []U

	// Demand, if not nil, holds the amount to send from each source to each target.
	// Each is finite and not negative.
	Demand *wide.Matrix[U]
}

// RouteResult is the result of [Route].
type RouteResult[T, U wide.Element] struct {
	// Distances is the table that [Graph.Distances] would give.
	Distances *wide.Matrix[T]
	// Second has the sum of the second weights along each path, or Inf if there is no
	// path. It is nil if RouteRequest.Second was.
	Second *wide.Matrix[U]
	// Flows has, for each arc, the total demand whose paths take it. It is nil if
	// RouteRequest.Demand was.
	Flows []U
	// Unrouted is the total demand between vertices that no path joins.
	Unrouted U
}

// Route follows the shortest path from each source to each target: the path that
// [Graph.Path] gives. It sums a second weight along each path, such as the kilometres of
// the quickest route, and it loads a table of demand onto the arcs, which traffic models
// call all-or-nothing assignment. One call for both costs little more than either.
//
// Sums are made in int64 or float64. So for integers, and for floats that are whole
// numbers, they are exact, and the flows into and out of each vertex balance exactly.
//
// There are two kinds of overflow, and both match [wide.ErrOverflow]. A distance that does not
// fit T gives a [*wide.OverflowError], as in [Graph.Distances]. The other kind is never of that
// type, so [errors.As] tells which of T and U is too narrow. It is a sum of second weights, a
// flow or an unrouted demand that does not fit U, or a request in which the demand, or the
// absolute values of the second weights, add up to more than 64 bits can hold.
//
// The time is that of one tree of [Graph.Trees] for each source.
func Route[T, U wide.Element](ctx context.Context, g *Graph[T], req RouteRequest[T, U]) (*RouteResult[T, U], error) {
	if element.IsFloat[U]() {
		return route[float64](ctx, g, req)
	}
	return route[int64](ctx, g, req)
}

// router is the state of one call of Route, with its sums in type S. Its slices of second
// weights and flows are indexed like the graph's own arcs, not like the caller's list.
type router[S length, T, U wide.Element] struct {
	*query[T]
	result  RouteResult[T, U]
	demand  raw.MatrixOf[U]
	second  []S // nil unless asked for
	total   loading[S]
	workers []routeWorker[S]
}

// loading is the result of loading the demand from some sources.
type loading[S length] struct {
	flows    []S // nil unless asked for
	unrouted S
}

type routeWorker[S length] struct {
	loading[S]     // of the current batch
	amounts    []S // by place in the current tree; see bfs.Tree
	overflow   error
}

func route[S length, T, U wide.Element](ctx context.Context, g *Graph[T], req RouteRequest[T, U]) (*RouteResult[T, U], error) {
	q, err := g.newQuery(req.Sources, req.Targets)
	if err != nil {
		return nil, err
	}
	vertices, arcs := g.size()
	if err := memory.Check(float64(q.rows)*float64(q.cols)*float64(element.Size[T]()+element.Size[U]()) + 32*arcs); err != nil {
		return nil, fmt.Errorf("minplus: a table of %d×%d routes: %w", q.rows, q.cols, err)
	}
	listed, count, err := g.matchArcs(req.Arcs)
	if err != nil {
		return nil, err
	}
	r := &router[S, T, U]{query: q, workers: make([]routeWorker[S], runtime.NumCPU())}
	if err := cmp.Or(r.setSecond(req.Second, listed, count), r.setDemand(req.Demand)); err != nil {
		return nil, err
	}
	r.result.Distances = newTable[T](q.rows, q.cols)
	var overflow error
	finish := func(w int) {
		overflow = cmp.Or(overflow, r.workers[w].overflow)
		r.total.take(&r.workers[w].loading)
	}
	err = q.eachTree(ctx, r.result.Distances.Raw(), treeUser{8*vertices + 16*arcs, r.visit, finish})
	if err := cmp.Or(err, overflow, r.storeFlows(listed, count)); err != nil {
		return nil, err
	}
	return new(r.result), nil
}

// unlisted marks an arc of the graph that stands for none of the caller's, or is a loop.
const unlisted = -1

// matchArcs returns, for each arc of the graph, the index of the caller's arc that it
// stands for, and the length of the caller's list.
func (g *Graph[T]) matchArcs(list []wide.Entry[T]) (listed []int, count int, err error) {
	if list == nil && g.given != nil {
		list = slices.AppendSeq(make([]wide.Entry[T], 0, g.given.NumEntries()), g.given.All())
	}
	const problem = "RouteRequest.Arcs is not the list from which the graph was made"
	listed = slices.Repeat([]int{unlisted}, len(g.arcs.Col))
	for i, arc := range list {
		if err := checkVertices("vertex", g.split.vertices, arc.Row, arc.Col); err != nil {
			return nil, 0, fmt.Errorf("%w, in RouteRequest.Arcs[%d]", err, i)
		}
		heads, weights := g.arcs.Row(arc.Row)
		k, found := slices.BinarySearch(heads, uint32(g.split.end(arc.Col)))
		switch isHeavier := found && arc.Value > weights[k]; {
		case arc.Row == arc.Col || arc.Value == raw.InfOf[T]() || isHeavier:
		case !found || arc.Value != weights[k]:
			return nil, 0, fmt.Errorf("%w: %s: the graph lacks arc %d, from %d to %d with weight %v",
				algebra.ErrShape, problem, i, arc.Row, arc.Col, arc.Value)
		case listed[g.arcs.Start[arc.Row]+k] == unlisted:
			listed[g.arcs.Start[arc.Row]+k] = i
		}
	}
	for u := range g.split.vertices {
		for k := g.arcs.Start[u]; k < g.arcs.Start[u+1]; k++ {
			if v := g.split.original(int(g.arcs.Col[k])); listed[k] == unlisted && v != u {
				return nil, 0, fmt.Errorf("%w: %s: it lacks the arc from %d to %d with weight %v",
					algebra.ErrShape, problem, u, v, g.arcs.Value[k])
			}
		}
	}
	return listed, len(list), nil
}

func (r *router[S, T, U]) setSecond(second []U, listed []int, count int) error {
	if second == nil {
		return nil
	}
	if len(second) != count {
		return fmt.Errorf("%w: %d second weights for %d arcs", algebra.ErrShape, len(second), count)
	}
	r.second, r.result.Second = make([]S, len(listed)), newTable[U](r.rows, r.cols)
	var total float64
	for k, i := range listed {
		if i == unlisted {
			continue
		}
		if element.Invalid(second[i]) || second[i] == raw.InfOf[U]() {
			return fmt.Errorf("%w: the second weight of arc %d is %v, which is not finite", raw.ErrValue, i, second[i])
		}
		r.second[k] = S(second[i])
		total += math.Abs(float64(second[i]))
	}
	return checkTotal[S]("second weights", total)
}

func (r *router[S, T, U]) setDemand(demand *wide.Matrix[U]) error {
	if demand == nil {
		return nil
	}
	r.demand, r.total.flows = demand.Raw(), make([]S, len(r.g.arcs.Col))
	if r.demand.Rows != r.rows || r.demand.Cols != r.cols {
		return fmt.Errorf("%w: a demand of %d×%d for %d sources and %d targets", algebra.ErrShape, r.demand.Rows, r.demand.Cols, r.rows, r.cols)
	}
	var total float64
	inf := raw.InfOf[U]()
	for i := range r.rows {
		for j, amount := range r.demand.Row(i) {
			if valid := amount >= 0 && amount < inf; !valid {
				return fmt.Errorf("%w: entry (%d, %d) of the demand is %v; it must be finite and not negative", raw.ErrValue, i, j, amount)
			}
			total += float64(amount)
		}
	}
	return checkTotal[S]("demands", total)
}

// checkTotal makes sure that no sum of some numbers can overflow S, given the rounded
// total of their absolute values. A path takes each arc at most once, so that covers every
// sum that Route makes.
func checkTotal[S length](what string, total float64) error {
	const margin = 1 - 0x1p-10 // for the rounding
	if total >= margin*min(float64(raw.InfOf[S]()), math.MaxFloat64) {
		return fmt.Errorf("%w: the %s add up to %.3g, which is too much for %T", raw.ErrOverflow, what, total, S(0))
	}
	return nil
}

// visit does the work for the source of one row, given its tree.
func (r *router[S, T, U]) visit(worker, row int, t *tree) {
	w := &r.workers[worker]
	w.amounts = slices.Grow(w.amounts[:0], len(t.Branches))[:len(t.Branches)]
	if r.second != nil && w.overflow == nil {
		w.overflow = r.sumAlong(w.amounts, row, t)
	}
	if r.total.flows != nil {
		r.load(w, row, t)
	}
}

// sumAlong fills a row of the result's Second. It adds the second weights from the root of the
// tree outwards, in sums, which is indexed by place.
func (r *router[S, T, U]) sumAlong(sums []S, row int, t *tree) error {
	second, branches := r.second, t.Branches[:len(sums)]
	sums[bfs.RootPlace] = 0
	for place := bfs.RootPlace + 1; place < len(sums); place++ {
		b := branches[place]
		sums[place] = sums[b.Parent] + second[b.Arc]
	}
	inf, dst := raw.InfOf[U](), r.result.Second.Row(row)
	for j := range dst {
		target := r.targets.at(j)
		place := t.Place[target]
		sum, fits := narrow(sums[place], inf)
		if place == 0 {
			sum = inf
		} else if !fits {
			return fmt.Errorf("%w: the second weights from %d to %d add up to %v, which is too much for %T",
				raw.ErrOverflow, r.sources.at(row), r.g.split.original(target), sums[place], inf)
		}
		dst[j] = sum
	}
	return nil
}

// load works from the leaves inwards. The arc into a vertex carries the demand for that
// vertex and for all that lie beyond it.
func (r *router[S, T, U]) load(w *routeWorker[S], row int, t *tree) {
	if w.flows == nil {
		w.flows = make([]S, len(r.total.flows))
	}
	loads, flows, branches := w.amounts, w.flows, t.Branches[:len(w.amounts)]
	clear(loads)
	for j, amount := range r.demand.Row(row) {
		loads[t.Place[r.targets.at(j)]] += S(amount)
	}
	w.unrouted += loads[0] // the place of the vertices outside the tree
	for place := len(loads) - 1; place > bfs.RootPlace; place-- {
		b, load := branches[place], loads[place]
		loads[b.Parent] += load
		flows[b.Arc] += load
	}
}

// take adds another loading to l, and clears it.
func (l *loading[S]) take(other *loading[S]) {
	for k, flow := range other.flows {
		l.flows[k] += flow
	}
	clear(other.flows)
	l.unrouted, other.unrouted = l.unrouted+other.unrouted, 0
}

// storeFlows converts the total loading to U, and to the caller's numbering of the arcs.
func (r *router[S, T, U]) storeFlows(listed []int, count int) error {
	if r.total.flows == nil {
		return nil
	}
	inf, fits := raw.InfOf[U](), false
	if r.result.Unrouted, fits = narrow(r.total.unrouted, inf); !fits {
		return fmt.Errorf("%w: the unrouted demand is %v, which is too much for %T", raw.ErrOverflow, r.total.unrouted, inf)
	}
	r.result.Flows = make([]U, count)
	for k, i := range listed {
		if i == unlisted {
			continue
		}
		if r.result.Flows[i], fits = narrow(r.total.flows[k], inf); !fits {
			return fmt.Errorf("%w: the flow on arc %d is %v, which is too much for %T", raw.ErrOverflow, i, r.total.flows[k], inf)
		}
	}
	return nil
}
