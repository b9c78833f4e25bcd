// Package cycles finds negative cycles, potentials and least cycle ratios. Its
// results are exact for every element type.
//
// Each arc of a [Graph] has a weight and a number of tokens. The ratio of a cycle is
// its total weight divided by its total tokens. In the graph of a matrix every arc
// has one token, so the ratio is the cycle's mean weight. A cycle of least ratio is called
// critical, and so are its arcs and vertices.
//
// A finite float is a whole multiple of a power of two. All the weights of a graph
// are therefore whole multiples of one small power of two, the unit, and they are
// added here as integers that count units. No weight may be NaN or −Inf.
//
// The package has three layers:
//
//   - search.go is the Bellman–Ford algorithm. It finds shortest paths or a negative
//     cycle, and leaves its arithmetic to labels*.go. [Potentials], [From] and
//     [Fragile] call it directly.
//   - ratio.go splits a graph into strongly connected components, and optimum.go finds
//     the least ratio of each. Policy iteration in floating point (policy.go and forest.go)
//     proposes a cycle, and the search proves that none is better.
//   - eigen.go and schedule.go derive eigenvectors and schedules from those ratios.
package cycles
