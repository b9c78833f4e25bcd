// Package states turns a rule for one vertex into the transfer matrix of a column.
//
// The graph is labelled column by column, and each column one vertex at a time from the top.
// The package uses these terms:
//
//   - A cell is all that the unlabelled vertices need to know about a labelled one: what it
//     gives them, and what it still needs from them.
//   - A word has a cell for each row: that of the latest labelled vertex in the row. A state is
//     a word between two columns.
//   - A move labels one vertex, and so rewrites at most three cells of a word.
//   - Cut i is the set of words that can occur when i vertices of a column are labelled.
//   - The rank of a word is its index in the lexicographic order of its cut.
//
// The moves of one row form a sparse matrix, or factor, from one cut to the next. The transfer
// matrix is the product of the m factors:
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
// The matrix comes in two forms. [Space.Factored] stores every entry of the m factors, for the
// sweep and the dense method. [Space.Halves] stores very little, and can only multiply single
// vectors, which is enough for pruning, grids, tubes and sets.
package states
