package shortest

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/wide"
)

// Graph is a matrix prepared for questions about its shortest paths. Make one
// with [Prepare]. It is safe for concurrent use, and stays usable after a call
// has failed or been cancelled.
type Graph[T wide.Element] struct {
	settings
	backend *cpu.Backend
	given   *wide.Sparse[T] // the caller's matrix
	matrix  *wide.Sparse[T] // the same, with the vertices of Options.NoThrough split in two
	arcs    raw.SparseOf[T] // the storage of matrix
	network anyNetwork[T]
	// searchTime is the predicted time of a search from one source to every vertex.
	searchTime float64
	// inherited is the analysis of the graph that this one was reweighted from, if any.
	inherited *elimination.Analysis

	state atomic.Pointer[state[T]]
	// busy is a lock that can be waited for with a context. It is held while the next
	// state is computed, and it guards interrupted.
	busy        chan struct{}
	interrupted bool // a call was cancelled while it computed the next state
}

// Prepare returns the graph of a square matrix, and shares the matrix's storage. A matrix that
// is not square, or has more than 2³¹ − 2 rows or 2³² − 9 entries, gives [wide.ErrShape]. A
// cycle of negative weight, even one through a vertex of Options.NoThrough, gives the same
// [*wide.NegativeCycleError] as [wide.Closure] would.
//
// Without negative arcs it reads the matrix once. With them it runs the
// Bellman–Ford method, which takes time O(nm) at worst and usually near O(m).
// The elimination is left to [Graph.Factor], or to the first calls that it would make faster.
func Prepare[T wide.Element](ctx context.Context, a *wide.Sparse[T], opts Options) (*Graph[T], error) {
	n, cols := a.Dims()
	if err := algebra.CheckSquare(n, cols); err != nil {
		return nil, err
	}
	s, err := opts.check(n)
	if err != nil {
		return nil, err
	}
	return newGraph(ctx, a, s)
}

func newGraph[T wide.Element](ctx context.Context, a *wide.Sparse[T], s settings) (g *Graph[T], err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	g = &Graph[T]{settings: s, given: a, busy: make(chan struct{}, 1)}
	if g.backend, err = cpu.New(cpu.Options{Threads: s.threads}); err != nil {
		return nil, err
	}
	if g.matrix, err = splitMatrix(ctx, a, g.split); err != nil {
		return nil, err
	}
	g.arcs = g.matrix.Raw()
	if count := uint64(len(g.arcs.Col)); count > maxArcs {
		return nil, fmt.Errorf("%w: a graph of %d arcs; the most is %d", algebra.ErrShape, count, uint64(maxArcs))
	}
	g.searchTime = g.predictSearch()
	if element.IsFloat[T]() {
		g.network, err = newNetwork[T, float64](ctx, g.arcs, g.split)
	} else {
		g.network, err = newNetwork[T, int64](ctx, g.arcs, g.split)
	}
	if err != nil {
		return nil, err
	}
	g.state.Store(g.unsolvedState())
	return g, nil
}

// Factor eliminates the graph and stores its labels now, so that later calls are as fast
// as they can be. A graph that does not suit elimination, or for which memory is too
// short, is left as it is. That is no error, because every call still works; [Graph.Order]
// then returns nil.
//
// Other calls go on meanwhile, and do not wait for Factor.
func (g *Graph[T]) Factor(ctx context.Context) error {
	if g.arcs.Rows == 0 {
		return ctx.Err()
	}
	if err := g.lock(ctx); err != nil {
		return err
	}
	defer g.unlock()
	if g.state.Load().factors == nil {
		g.eliminate(ctx, g.backend, g.factorBudget(), 1)
	}
	if s := g.state.Load(); s.factors != nil && !s.factors.HasLabels() {
		g.addLabels(ctx, g.backend)
	}
	return ctx.Err()
}

// Reweight returns the graph of another matrix on the same vertices, with the same
// options. It leaves g unchanged and usable, so a server can go on answering from g, and
// swap the two when the new graph is ready.
//
// If g has been eliminated, so is the new graph, in a fraction of the time, because the
// order and the layout of the shortcuts are reused. Arcs may have been removed, or put
// back. If one has been added between vertices that no shortcut joins, the order is
// worked out afresh. The labels are not rebuilt at once: call [Graph.Factor] on the new
// graph for that, or let later calls build them once that saves time.
//
// The errors are those of [Prepare].
func (g *Graph[T]) Reweight(ctx context.Context, a *wide.Sparse[T]) (*Graph[T], error) {
	if rows, cols := a.Dims(); rows != g.split.vertices || cols != rows {
		return nil, fmt.Errorf("%w: new weights of %d×%d for a graph of %d vertices", algebra.ErrShape, rows, cols, g.split.vertices)
	}
	next, err := newGraph(ctx, a, g.settings)
	if err != nil || g.arcs.Rows == 0 {
		return next, err
	}
	next.inherited = g.inherited
	if s := g.state.Load(); s.factors != nil {
		next.inherited = s.factors.analysis()
	}
	if next.inherited != nil {
		next.eliminate(ctx, next.backend, next.factorBudget(), 1)
	} else {
		// The searches so far count towards an elimination, as they would have on g.
		next.network.settled().Store(g.network.settled().Load())
		next.state.Load().threshold.Store(min(g.state.Load().threshold.Load(), int64(next.factorBudget())))
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return next, nil
}

// Order returns the vertices in the order in which they were eliminated, or nil if the
// graph has not been. Given as Options.Order, it saves finding the order again.
func (g *Graph[T]) Order() []int {
	s := g.state.Load()
	if s == nil || s.factors == nil {
		return nil
	}
	if g.order != nil {
		return slices.Clone(g.order)
	}
	order := make([]int, 0, g.split.vertices)
	for _, v := range s.factors.analysis().Vertex {
		if int(v) < g.split.vertices {
			order = append(order, int(v))
		}
	}
	return order
}

func checkVertices(role string, n int, vertices ...int) error {
	for _, v := range vertices {
		if err := algebra.CheckVertex(role, v, n); err != nil {
			return err
		}
	}
	return nil
}

// checkEnds checks the vertices that a caller has named.
func (g *Graph[T]) checkEnds(sources, targets []int) error {
	if err := checkVertices("source", g.split.vertices, sources...); err != nil {
		return err
	}
	return checkVertices("target", g.split.vertices, targets...)
}

// selection is a list of vertices, in which nil stands for all of them.
type selection []int

func (s selection) count(vertices int) int {
	if s == nil {
		return vertices
	}
	return len(s)
}

func (s selection) at(i int) int {
	if s == nil {
		return i
	}
	return s[i]
}

// part returns count vertices from index first on.
func (s selection) part(first, count int) []int {
	vertices := make([]int, count)
	for i := range vertices {
		vertices[i] = s.at(first + i)
	}
	return vertices
}
