// Package states turns a rule for one vertex into the transfer matrix of a column.
//
// A vertex is decided once it has a label. Its cell is what the undecided vertices
// need to know about it, and a state is a word of cells, one for each row. The next column is decided one
// vertex at a time, from the top; each such move rewrites at most three cells.
// The words that can occur between the moves of two rows form a cut, and the moves
// of one row form a sparse matrix, or factor, from one cut to the next:
//
//	cut 0 ─ factor 0 → cut 1 ─ factor 1 → … → cut m = cut 0
//
// Cuts are held as decision diagrams, so that states are counted before any is
// stored, and numbered without a table:
//
//	space, err := states.Find(ctx, states.Shape{Labels: labels, Height: 12, Closed: true})
//	…
//	fmt.Println(space.Count())
//	matrix, err := space.Factored(ctx, threads)
//
// The matrix comes in two forms. [Space.Factored] stores every entry of the m
// factors, for the sweep and the dense method. [Space.Halves] stores very
// little, and serves single vectors: pruning, grids, tubes and sets.
package states
