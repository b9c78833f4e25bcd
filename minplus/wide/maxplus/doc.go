// Package maxplus is package [wide] with max in place of min: longest paths,
// critical paths, timetables and log-probabilities.
//
// Entry (i, j) of a matrix is the weight of an arc from i to j, and [NegInf] means
// no arc. Entry (i, j) of the product a ⊗ b is the greatest a(i, k) + b(k, j).
//
//	days := maxplus.New[int32](3, 3) // no arcs yet
//	days.Set(0, 1, 4)
//	days.Set(1, 2, 3)
//	days.Set(0, 2, 5)
//	longest, err := maxplus.Closure(days)
//	if err != nil {
//		return err
//	}
//	fmt.Println(longest.At(0, 2))                         // 7
//	fmt.Println(maxplus.LongestPath(days, longest, 0, 2)) // [0 1 2] <nil>
//
// Each function has the cost, the rounding and the errors of the function of the same name
// in wide, with the signs changed: NaN and +Inf are invalid, and a positive cycle rules
// out a closure. [Max] and [LongestPath] take the place of Min and ShortestPath.
//
// A [Matrix] is a type of its own, so that the two algebras cannot be mixed by mistake.
// [FromWide] and [ToWide] convert between the two.
//
// A matrix stores the negatives of its entries, so [FromSlice] and [Matrix.Row] copy,
// and a backend sees negated values. If several integer entries of a result overflow,
// a product names the first in row-major order, and other functions name any of them.
package maxplus
