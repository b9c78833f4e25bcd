// Package minplus is exact, fast linear algebra over the (min,+) semiring, on
// int16 entries. For fractions or larger numbers, use package [wide]. That package
// also has assignment, equations and bottleneck paths, for int16 too.
//
// # The model
//
// Tropical addition ⊕ is min, and tropical multiplication ⊗ is +. [Inf] is the
// zero: it loses every minimum and absorbs every sum. Read entry (i, j) as the
// weight of an arc from i to j, and Inf as no arc. Then [Mul] joins walks end
// to end, [Pow] gives the lightest walks of exactly k arcs, and [Closure] the
// lightest of any length:
//
//	minutes := minplus.New(3, 3) // no arcs yet
//	minutes.Set(0, 1, 7)
//	minutes.Set(1, 2, 5)
//	minutes.Set(0, 2, 20)
//	dist, err := minplus.Closure(minutes)
//	if err != nil {
//		return err
//	}
//	fmt.Println(dist.At(0, 2))                             // 12
//	fmt.Println(minplus.ShortestPath(minutes, dist, 0, 2)) // [0 1 2] <nil>
//
// # Exactness
//
// Entries are int16; the finite ones run from −32768 to 32766. An answer is the
// true one or an error: nothing wraps and nothing is clamped. Test errors with
// [errors.Is] against [ErrShape], [ErrOverflow] and the rest. Only what would
// panic for a slice panics here: an index out of range or an impossible size,
// given to a function that returns no error.
//
// # Short and long forms
//
// A short form, such as Mul(a, b), allocates its result and uses every core. Its
// long form, such as MulInto(ctx, backend, dst, a, b), can be cancelled, runs on
// a chosen [Backend] (nil for the default) and writes into a destination of
// the right shape. Where there is no destination to add, the long form's name ends
// in Context. After ErrShape the destination is untouched; after any other
// error its entries are unspecified. A function that takes a context and has
// neither suffix is its own long form, and allocates its result.
//
// # Sharing storage
//
// [FromSlice], [Matrix.View] and [Matrix.Row] share storage; all else copies. A
// destination may overlap the operands in any way: the result is as with
// separate copies, at the cost of making one, and a failure leaves the operands
// whole. Every function is safe for concurrent use, so long as no goroutine
// writes entries that another is using.
//
// [wide]: https://pkg.go.dev/github.com/tropical/tropical/minplus/wide
package minplus
