// Package domination computes domination-type numbers of products of paths and
// cycles, for every length at once, with (min,+) matrices.
//
// A [Problem] fixes a [Rule], a kind of [Graph] and the height m of a column; the
// number n of columns stays free. [Solve] gives the [Formula] for every n,
// [Value] the number for one n, and [Witness] a [Labelling] that attains it. The
// zero Rule and Graph are 2-domination and the cylinder P_m □ C_n.
//
// The method is that of Garzón, Martínez, Moreno and Puertas, "HPC acceleration
// of large (min,+) matrix products to compute domination-type parameters in
// graphs", J. Supercomputing 2022: a labelling is a walk through the states of a
// column, and the powers of the [Transfer] matrix come to repeat. Package paper
// has their five algorithms one by one.
package domination
