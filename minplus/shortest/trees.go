package shortest

import (
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/wide"
)

// Trees returns a tree of shortest paths from each source; a nil list means every vertex.
// parents[i][v] is the vertex before v on the path that [Graph.Path] gives from sources[i]
// to v. It is −1 if v is the source, or cannot be reached.
//
// Use this rather than rebuild trees from a table: rounded distances do not add up
// exactly along a path, and cycles of weight zero lead such a search in circles.
func (g *Graph[T]) Trees(ctx context.Context, sources []int) (parents [][]int, err error) {
	q, err := g.newQuery(sources, nil)
	if err != nil {
		return nil, err
	}
	if err := memory.Check(8 * float64(q.rows) * float64(q.cols+3)); err != nil {
		return nil, fmt.Errorf("minplus: %d trees of %d vertices: %w", q.rows, q.cols, err)
	}
	parents = make([][]int, q.rows)
	visit := func(_, row int, t *tree) {
		parents[row] = slices.Repeat([]int{-1}, q.cols)
		for _, b := range t.branches {
			parents[row][g.split.original(int(b.vertex))] = int(b.parent)
		}
		parents[row][q.sources.at(row)] = -1
	}
	if err := q.eachTree(ctx, raw.MatrixOf[T]{}, treeUser{visit: visit, finish: func(int) {}}); err != nil {
		return nil, err
	}
	return parents, nil
}

// treeMethod is a way to grow trees that reach a given list of targets.
type treeMethod[T wide.Element] struct {
	batch       int     // the sources that a worker takes at once
	workerBytes float64 // the memory that it needs
	newWorker   func() (treeWorker[T], error)
}

type treeWorker[T wide.Element] interface {
	// grow calls visit with the tree from each of a batch of sources. Before that it sets
	// the source's row of dst to its distances, unless dst is empty.
	grow(ctx context.Context, dst raw.MatrixOf[T], sources []int, visit func(i int, t *tree)) error
	release()
}

// treeUser is what is done with the trees of a query.
type treeUser struct {
	workerBytes float64
	// visit gets each tree, with the number of a worker. Calls for different workers may
	// run at once, and the numbers are below runtime.NumCPU.
	visit func(worker, row int, t *tree)
	// finish is called after each batch of sources, in the order of the batches, while no
	// other call is running. Sums made there are the same on any number of threads.
	finish func(worker int)
}

// eachTree grows a tree from each source, and fills the table dst unless that is empty.
func (q *query[T]) eachTree(ctx context.Context, dst raw.MatrixOf[T], user treeUser) error {
	if q.rows == 0 || q.cols == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	m, err := q.chooseTrees(ctx, user.workerBytes)
	if err != nil {
		return err
	}
	batches := ints.CeilDiv(q.rows, m.batch)
	count, err := q.g.workersFor(batches, func(workers int) float64 { return float64(workers) * (m.workerBytes + user.workerBytes) })
	if err != nil {
		return err
	}
	workers := make([]treeWorker[T], count)
	for w := range workers {
		if workers[w], err = m.newWorker(); err != nil {
			return err
		}
		defer workers[w].release()
	}
	for done := 0; done < batches; done += count {
		round := min(count, batches-done)
		err := parallel.Each(ctx, round, round, func(_, w int) error {
			first := (done + w) * m.batch
			sources, rows := q.sources.part(first, min(m.batch, q.rows-first)), dst
			if dst.Cols > 0 {
				rows = dst.View(first, 0, len(sources), dst.Cols)
			}
			return workers[w].grow(ctx, rows, sources, func(i int, t *tree) { user.visit(w, first+i, t) })
		})
		if err != nil {
			return err
		}
		for w := range round {
			user.finish(w)
		}
	}
	return nil
}

func (q *query[T]) chooseTrees(ctx context.Context, userBytes float64) (treeMethod[T], error) {
	g := q.g
	s, err := g.stateFor(ctx, q.rows, q.search, func(*elimination.Costs) float64 { return 0 })
	if err == nil && s.factors != nil {
		_, time := s.costs.Table(q.rows, g.arcs.Rows)
		searches := float64(q.rows) * g.searchTime
		time += searches / 8 // to follow the tight arcs
		m, ok := s.factors.growingTrees(ctx, q.targets)
		if ok && time < searches && time < searches*g.reach(ctx, q.rows, q.search) && memory.Fits(m.workerBytes+userBytes) {
			return m, nil
		}
	}
	return g.network.searchingTrees(q.targets), err
}

// treeSearch grows each tree after Dijkstra's search.
type treeSearch[T wide.Element, L length] struct {
	*search[T, L]
	tree *tree
}

func (net *network[T, L]) searchingTrees(targets selection) treeMethod[T] {
	return treeMethod[T]{
		batch:       4,
		workerBytes: net.searchBytes() + treeBytes*float64(net.arcs.Rows),
		newWorker: func() (treeWorker[T], error) {
			s, err := net.newSearch(targets, noLimit)
			return treeSearch[T, L]{s, net.newTree()}, err
		},
	}
}

func (s treeSearch[T, L]) release() {
	s.trees.Put(s.tree)
	s.search.release()
}

func (s treeSearch[T, L]) grow(ctx context.Context, dst raw.MatrixOf[T], sources []int, visit func(int, *tree)) error {
	for i, source := range sources {
		read, tight, err := s.solve(ctx, source)
		if err == nil && dst.Cols > 0 {
			err = read(dst.Row(i))
		}
		if err == nil {
			err = s.tree.grow(ctx, source, noGoal, tight)
		}
		if err != nil {
			return err
		}
		visit(i, s.tree)
	}
	return nil
}

// treePasses grows each tree from the distances to all vertices, which the passes over an
// eliminated graph give for a bundle of sources at once.
type treePasses[T, W wide.Element, L length] struct {
	*eliminated[T, W, L]
	solver  *elimination.Solver[W]
	targets selection
	tree    *tree
	all     []W // the distances from each source of the bundle
	found   []W // those from one source to the targets
}

// growingTrees reports false if the passes' rounding errors could change the trees.
func (e *eliminated[T, W, L]) growingTrees(ctx context.Context, targets selection) (m treeMethod[T], ok bool) {
	if element.IsFloat[W]() && (element.Size[W]() < 8 || e.net.tieFactor() == 1) {
		return m, false
	}
	n := len(e.Rank)
	_, solverBytes := e.TableBytes(elimination.PassDown, n)
	m.batch = simd.BundleLanes[W]()
	m.workerBytes = solverBytes + simd.BundleBytes*float64(n) + treeBytes*(float64(n)+float64(len(e.weights)))
	m.newWorker = func() (treeWorker[T], error) {
		table, err := e.Table(ctx, 1, elimination.PassDown, nil)
		if err != nil {
			return nil, err
		}
		return &treePasses[T, W, L]{e, table.Solver(), targets, e.net.newTree(), simd.Make[W](m.batch * n), make([]W, targets.count(n))}, nil
	}
	return m, true
}

func (p *treePasses[T, W, L]) release() {
	p.net.trees.Put(p.tree)
	p.solver.Release()
}

func (p *treePasses[T, W, L]) grow(ctx context.Context, dst raw.MatrixOf[T], sources []int, visit func(int, *tree)) error {
	if err := p.solver.Solve(ctx, sources); err != nil {
		return err
	}
	all := raw.MatrixOf[W]{Rows: len(sources), Cols: len(p.Rank), Stride: len(p.Rank), Data: p.all}
	p.solver.Read(all, 0)
	for i, source := range sources {
		dist, complete := all.Row(i), true
		growAll(p.tree, source, p.weights, dist, W(p.net.tieFactor()))
		for j := range p.found {
			target := p.targets.at(j)
			p.found[j] = dist[target]
			complete = complete && (p.tree.has[target] || dist[target] == raw.InfOf[W]())
		}
		err := ctx.Err()
		if err == nil && dst.Cols > 0 {
			err = p.convert(dst.Row(i), p.found, source, p.targets, 0)
		}
		if err == nil && !complete {
			err = p.growBySearch(ctx, source)
		}
		if err != nil {
			return err
		}
		visit(i, p.tree)
	}
	return nil
}

// growBySearch serves a source with paths so long that their rounding errors have
// outgrown the allowance for ties.
func (p *treePasses[T, W, L]) growBySearch(ctx context.Context, source int) error {
	s, err := p.net.newSearch(p.targets, noLimit)
	if err != nil {
		return err
	}
	defer s.release()
	return treeSearch[T, L]{s, p.tree}.grow(ctx, raw.MatrixOf[T]{}, []int{source}, func(int, *tree) {})
}
