// Package shortest finds distances and paths in large sparse graphs, such as
// road networks, for which [wide.Closure] would need too much time and memory.
//
// A graph is a square [wide.Sparse] matrix, whose entry (u, v) is the weight of
// the arc u → v. Weights may be zero or negative. The distance from a source to
// a target is the least weight of a path between them, or Inf if there is none.
// Prepare a graph once, and then ask as often as needed:
//
//	g, err := shortest.Prepare(ctx, roads, shortest.Options{})
//	…
//	err = g.Factor(ctx) // optional: do now what makes later calls fast
//	…
//	minutes, err := g.Distance(ctx, home, work)
//	…
//	vertices, minutes, err := g.Path(ctx, home, work)
//	…
//	table, err := g.Distances(ctx, depots, customers) // a row for each depot
//	…
//	g, err = g.Reweight(ctx, rushHour)
//
// [Graph.Blocks] gives a table some rows at a time, [Graph.Pairs] the distances for a
// list of pairs, and [Graph.Trees] shortest-path trees. [Route] sums a second weight
// along the paths and loads demand onto them. For longest paths, negate the weights and
// the results.
//
// The errors are those of package wide. In every call, a vertex out of range gives
// [wide.ErrVertex], and work that cannot fit in memory gives [wide.ErrMemory].
//
// # Methods
//
// Each call takes the method that is predicted to be quickest.
//
// At first each source gets a search by Dijkstra's method, in time O(m log n) for
// n vertices and m arcs. Negative arcs are handled with potentials, as in Johnson,
// "Efficient algorithms for shortest paths in sparse networks" (1977).
//
// On [Graph.Factor], or once the searches have cost as much, the graph is eliminated: its
// vertices are taken out one by one, and the neighbours of each are joined by shortcuts.
// That is Gaussian elimination over (min,+), which road routers call a customizable
// contraction hierarchy. A distance is then a dot product of two short vectors, called
// labels, and a table is a set of dense products. A graph that a few vertices can cut in
// two, such as a road network, needs few shortcuts. Their number is counted beforehand, and a graph
// that needs too many stays with Dijkstra's method or, if it is small or dense, gets its
// closure.
//
// When many small calls have made an elimination worthwhile, it runs on a goroutine of
// its own, and they do not wait for it. The exception is a call on floats without a
// deadline, which does the work itself, so that results can be reproduced.
//
// # Exactness
//
// Integer distances are exact. One that was asked for and does not fit the type
// gives [wide.ErrOverflow]; no other path's weight matters.
//
// Floating-point sums are rounded, and the methods add in different orders. So
// the last digits of a distance can depend on how many sources and targets a
// call has, and on earlier calls. The same calls in the same order on a new
// Graph give the same bits on every processor and number of threads, provided that
// memory suffices for the quickest method, and that either Factor came first or no
// call had a deadline.
package shortest
