// Package domination computes domination-type numbers of products of paths and
// cycles, for every length at once, with (min,+) matrices.
//
// A [Problem] fixes a [Rule], a kind of [Graph] and the height m of a column; the
// number n of columns stays free. [Solve] gives the [Formula] for every n,
// [Value] the number for one n, and [Witness] a [Labelling] that attains it. The
// zero Rule and Graph are 2-domination and the cylinder P_m □ C_n.
//
//	cylinder := domination.Problem{Rule: domination.RomanDomination(), M: 9}
//	formula, err := domination.Solve(ctx, cylinder, domination.Options{})
//	if err != nil {
//		return err
//	}
//	fmt.Println(formula) // 4n if n ≡ 0 (mod 5); 4n + 2 otherwise
//	set, err := domination.Witness(ctx, cylinder, 20, domination.Options{})
//
// # Methods
//
// A state is all that the later columns need to know about a column. A labelling is
// then a walk from state to state, which is closed if the last column is joined to the
// first. Its least cost is an entry of a power of the [Transfer] matrix.
// Those powers eventually repeat, which gives a formula.
//
// This is the method of Garzón, Martínez, Moreno and Puertas, "HPC
// acceleration of large (min,+) matrix products to compute domination-type
// parameters in graphs", J. Supercomputing 2022; package paper has their five
// algorithms one by one.
//
// The number N of states multiplies with each row: by 2.5 for 2-domination. For each
// power, [Dense] takes time in proportion to N³, [Sweep] to m·N², and [Prune] to m·N
// for each row of the power that it computes, usually some dozens. A grid or tube needs
// just one row.
//
// # Large graphs
//
// No matrix fits when m and n are both large. For some rules a certificate, which is the data
// for a proof that this package checks, then gives a lower and an upper bound for all large
// cylinders, grids or tori at once. [Value] and [Witness] use it where the two bounds meet,
// and [Bounds] and [UpperWitness] wherever it applies. [ProveOn] states the whole [Theorem].
// Package certify searches for certificates.
package domination
