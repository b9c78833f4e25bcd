// Package walk finds the lightest walks in a graph that is too large to store. The
// graph's matrix M is given as a product of sparse factors, and the package multiplies
// single vectors by them.
//
// The graph's vertices are called states. Entry (s, t) of M^k is the weight of the
// lightest walk of k steps from s to t. A step of a vector is one product with M, and
// to follow a row is to compute that row of M, M², M³ and so on.
//
// A [Matrix] comes from any [minplus.Factored], or from factors that are many
// copies of small matrices (see [Block]). The second kind stores no index for each
// entry, so a graph of a hundred million states needs little more than its vectors.
//
// # Open walks
//
// A [Vector] holds the weights of the walks from some states to all the others:
//
//	v, err := m.From(slices.Values([]int{start}))
//	…
//	for range k {
//		err = v.Step(ctx)
//		…
//	}
//	weight := v.At(end) // entry (start, end) of M^k
//
// [FindRepeat] steps a vector until it repeats, which gives those weights for every k.
//
// # Closed walks
//
// The trace of M^k is its least diagonal entry: the weight of the lightest closed
// walk of k steps.
//
//	traces, err := m.Traces(ctx, 10, walk.Options{}) // for every k ≥ 10
//	…
//	weight, state, err := traces.At(1_000_000)
//
// Package sweep finds traces by following every row of M. This package uses branch and
// bound, here called pruning, to follow only a few:
//
//  1. The steps of one vector give a lower bound on every diagonal entry at once.
//     Computing those bounds is called a round.
//  2. The rows of the states with the least bounds are followed. Their diagonal
//     entries are upper bounds on the traces.
//  3. Those states are removed, and so is every state whose lower bound is at least
//     the upper bound in every power.
//  4. This is repeated on the remaining states, until none remains.
//
// The result is exact for every power, however great: a comparison of whole vectors
// proves that what holds for the powers computed holds for all later ones. At best the
// time is that of a few hundred steps of a vector, however many states there are. At
// worst it is about that of a sweep. That happens when nearly every state lies on a
// light cycle, or when some of the powers asked for have no closed walk at all. Unlike
// a sweep, pruning does not tell from which power the whole matrix repeats.
package walk
