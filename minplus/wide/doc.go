// Package wide is (min,+) linear algebra for int32, int64, float32, float64 and
// int16. Use it when your weights have fractions, or when they or their sums can
// pass 32766. It has the same names for the same things as the int16 package
// [minplus], whose comment explains short and long forms and shared storage.
//
// # The model
//
// Entry (i, j) of a matrix is the weight of an arc from i to j, and [Inf] means no
// arc. The product a ⊗ b has min where the usual one has a sum, and + where it has
// a multiplication. So [Mul] joins walks end to end, [Pow] gives the lightest walks
// of exactly k arcs, and [Closure] the lightest of any length:
//
//	seconds := wide.New[int32](3, 3) // no arcs yet
//	seconds.Set(0, 1, 40_000)
//	seconds.Set(1, 2, 25_000)
//	dist, err := wide.Closure(seconds)
//	if err != nil {
//		return err
//	}
//	fmt.Println(dist.At(0, 2))                          // 65000
//	fmt.Println(wide.ShortestPath(seconds, dist, 0, 2)) // [0 1 2] <nil>
//
// Beyond what package minplus has, [Assign] solves the assignment problem, [Solve] and
// [ResiduateMatrix] solve equations, [Spectrum] finds all eigenvalues, and
// [BottleneckClosure] finds minimax paths. The period of a matrix's powers is found only
// by package minplus. For longest paths and timetables, package [maxplus] has max in
// place of min.
//
// # Integers
//
// The greatest value of the type is Inf, and every other is an ordinary number. An
// answer is the true one or [ErrOverflow]: nothing wraps or is clamped.
//
// # Floats
//
// Inf is +Inf. An entry of a product is the least of the rounded sums, and has the
// same bits on every processor and number of threads. [Closure] and [Eigen] state
// their rounding errors. NaN and −Inf in an operand give [ErrValue], and a finite
// result too large for the type gives ErrOverflow.
//
// # Errors
//
// Test errors with [errors.Is] against [ErrShape], [ErrOverflow] and the rest. With
// [errors.As], an [*OverflowError] or a [*ValueError] names the entry at fault, and a
// [*NegativeCycleError] lists the cycle. Packages shortest and eventgraph return these
// errors too.
//
// [maxplus]: https://pkg.go.dev/github.com/tropical/tropical/minplus/wide/maxplus
package wide
