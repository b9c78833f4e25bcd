package shortest

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/bfs"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/elimination"
	"github.com/tropical/tropical/minplus/wide"
)

// Trees returns a tree of shortest paths from each source; a nil list means every vertex.
// In the result, parents[i][v] is the vertex before v on the path that [Graph.Path] gives from
// sources[i] to v. It is −1 if v is the source, or cannot be reached.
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
		source := q.sources.at(row)
		parents[row] = slices.Repeat([]int{-1}, q.cols)
		for v := range parents[row] {
			if end := g.split.end(v); t.Has(end) && v != source {
				parents[row][v] = t.Parent(end)
			}
		}
	}
	if err := q.eachTree(ctx, raw.MatrixOf[T]{Rows: q.rows}, treeUser{visit: visit, finish: func(int) {}}); err != nil {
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
	// growTrees calls visit with the tree from each of a batch of sources. Before that it
	// sets the source's row of dst to its distances, unless dst has no columns.
	growTrees(ctx context.Context, dst raw.MatrixOf[T], sources []int, visit func(i int, t *tree)) error
	release()
}

// treeUser says what to do with the trees of a query.
type treeUser struct {
	workerBytes float64 // the memory that visit needs for each worker
	// visit gets each tree, with the number of a worker. Calls for different workers may
	// run at once, and the numbers are below runtime.NumCPU.
	visit func(worker, row int, t *tree)
	// finish is called after each batch of sources, in the order of the batches, while no
	// other call is running. Sums made there are the same on any number of threads.
	finish func(worker int)
}

// eachTree grows a tree from each source, and fills the table dst unless that has no columns.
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
	// In each round, every worker takes one batch.
	for done := 0; done < batches; done += count {
		round := min(count, batches-done)
		err := parallel.Each(ctx, round, round, func(_, w int) error {
			first := (done + w) * m.batch
			sources := q.sources.part(first, min(m.batch, q.rows-first))
			visit := func(i int, t *tree) { user.visit(w, first+i, t) }
			return workers[w].growTrees(ctx, dst.View(first, 0, len(sources), dst.Cols), sources, visit)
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

// chooseTrees returns the faster of the two methods: a search from each source, or the passes
// over an eliminated graph.
func (q *query[T]) chooseTrees(ctx context.Context, userBytes float64) (treeMethod[T], error) {
	g := q.g
	w := workload{q.rows, q.search, func(*elimination.Costs) float64 { return 0 }} // labels do not speed up trees
	s, err := g.stateFor(ctx, w)
	if err == nil && s.factors != nil {
		_, time := s.costs.Table(q.rows, g.arcs.Rows)
		searches := float64(q.rows) * g.searchTime
		time += searches / 8 // to follow the tight arcs
		m, ok := s.factors.growingTrees(q.targets)
		// The first comparison only saves the sample searches of the second.
		passesAreFaster := ok && time < searches && time < searches*g.settledFraction(ctx, w)
		if passesAreFaster && memory.Fits(m.workerBytes+userBytes) {
			return m, nil
		}
	}
	return g.network.searchingTrees(q.targets), err
}

// searchingTrees returns the method that grows each tree after Dijkstra's search.
func (net *network[T, L]) searchingTrees(targets selection) treeMethod[T] {
	return treeMethod[T]{
		batch:       4,
		workerBytes: net.searchBytes() + treeBytes*float64(net.arcs.Rows),
		newWorker:   func() (treeWorker[T], error) { return net.newSearch(targets, noLimit) },
	}
}

func (s *search[T, L]) growTrees(ctx context.Context, dst raw.MatrixOf[T], sources []int, visit func(int, *tree)) error {
	t := s.newTree()
	defer s.trees.Put(t)
	for i, source := range sources {
		tight, err := s.solve(ctx, dst.Row(i), source)
		if err != nil {
			return err
		}
		if err := t.grow(ctx, source, bfs.NoGoal, tight); err != nil {
			return err
		}
		visit(i, t)
	}
	return nil
}

// treePasses grows each tree from the distances to all vertices, which the passes over an
// eliminated graph give for a bundle of sources at once.
type treePasses[T, W wide.Element, L length] struct {
	tableWorker[T, W, L]
	arcs  []simd.Arc
	marks [][]byte // by source: a bit for each arc
}

// growingTrees returns the method that uses treePasses. It reports false if the rounding errors
// of the passes could change the trees, or if the graph has no arc.
func (e *eliminated[T, W, L]) growingTrees(targets selection) (m treeMethod[T], ok bool) {
	tooInexact := element.IsFloat[W]() && (element.Size[W]() < 8 || e.net.tieMargin() == 0)
	if tooInexact || len(e.weights) == 0 {
		return m, false
	}
	n, markBytes := len(e.Rank), len(e.weights)/8+9 // rounded up, with the 8 spare bytes that MarkTight needs
	_, solverBytes := e.TableBytes(elimination.PassDown, n)
	m.batch = simd.BundleLanes[W]()
	m.workerBytes = solverBytes + (treeBytes+8)*(float64(n)+float64(len(e.weights))) + float64(m.batch)*float64(markBytes)
	arcs := sync.OnceValue(func() []simd.Arc { return e.BundleArcs(patternOf(e.net.arcs)) })
	m.newWorker = func() (treeWorker[T], error) {
		table := tableWorker[T, W, L]{eliminated: e, solver: e.FullTable(targets).Solver(), targets: targets}
		marks := slices.Collect(slices.Chunk(make([]byte, m.batch*markBytes), markBytes))
		return &treePasses[T, W, L]{table, arcs(), marks}, nil
	}
	return m, true
}

func (p *treePasses[T, W, L]) growTrees(ctx context.Context, dst raw.MatrixOf[T], sources []int, visit func(int, *tree)) error {
	if err := p.fill(ctx, dst, sources); err != nil {
		return err
	}
	p.solver.MarkTight(p.marks[:len(sources)], p.arcs, p.weights, p.net.tieMargin())
	t := p.net.newTree()
	defer p.net.trees.Put(t)
	for i, source := range sources {
		if err := ctx.Err(); err != nil {
			return err
		}
		t.growMarked(source, p.marks[i])
		if element.IsFloat[W]() && p.missesTarget(t, i) {
			if err := p.growBySearch(ctx, t, source); err != nil {
				return err
			}
		}
		visit(i, t)
	}
	return nil
}

// missesTarget reports whether the tree from source i of the batch lacks a target that can
// be reached. That happens on paths so long that their rounding errors exceed the tie margin.
func (p *treePasses[T, W, L]) missesTarget(t *tree, i int) bool {
	for j := range p.targets.count(len(p.Rank)) {
		if target := p.targets.at(j); t.Place[target] == 0 && p.solver.At(i, target) != raw.InfOf[W]() {
			return true
		}
	}
	return false
}

// growBySearch grows the tree again after Dijkstra's search, which never loses a path.
func (p *treePasses[T, W, L]) growBySearch(ctx context.Context, t *tree, source int) error {
	s, err := p.net.newSearch(p.targets, noLimit)
	if err != nil {
		return err
	}
	defer s.release()
	tight, err := s.solve(ctx, nil, source)
	if err != nil {
		return err
	}
	return t.grow(ctx, source, bfs.NoGoal, tight)
}
