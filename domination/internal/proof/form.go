package proof

import "math/big"

// Form is the function MN·mn + M·m + N·n + Constant of the numbers m of rows and n of
// columns. Every bound has this shape. Forms share their coefficients, so nothing may
// change one in place.
type Form struct{ MN, M, N, Constant *big.Rat }

// NewForm returns the form with the given coefficients, each divided by the divisor.
func NewForm[T int | int64](mn, m, n, constant, divisor T) Form {
	over := func(x T) *big.Rat { return big.NewRat(int64(x), int64(divisor)) }
	return Form{over(mn), over(m), over(n), over(constant)}
}

// lineThrough returns the function of n alone that has the given slope, and the given value at n.
func lineThrough(slope *big.Rat, n, value int64) Form {
	return Form{new(big.Rat), new(big.Rat), slope, addMultiple(big.NewRat(value, 1), -n, slope)}
}

// AtM returns the form for one value of m, which is a function of n alone.
func (f Form) AtM(m int64) Form {
	return Form{new(big.Rat), new(big.Rat), addMultiple(f.N, m, f.MN), addMultiple(f.Constant, m, f.M)}
}

// At returns the form's value.
func (f Form) At(m, n int64) *big.Rat {
	line := f.AtM(m)
	return addMultiple(line.Constant, n, line.N)
}

// ConstantDiff returns f − g, if that is the same for all m and n.
func (f Form) ConstantDiff(g Form) (diff *big.Rat, ok bool) {
	d := f.plus(-1, g)
	return d.Constant, d.MN.Sign() == 0 && d.M.Sign() == 0 && d.N.Sign() == 0
}

// plus returns f + k·g.
func (f Form) plus(k int, g Form) Form {
	add := func(x, y *big.Rat) *big.Rat { return addMultiple(x, int64(k), y) }
	return Form{add(f.MN, g.MN), add(f.M, g.M), add(f.N, g.N), add(f.Constant, g.Constant)}
}

// times returns k·f.
func (f Form) times(k *big.Rat) Form {
	mul := func(x *big.Rat) *big.Rat { return new(big.Rat).Mul(k, x) }
	return Form{mul(f.MN), mul(f.M), mul(f.N), mul(f.Constant)}
}

// over returns f/k.
func (f Form) over(k int) Form { return f.times(big.NewRat(1, int64(k))) }

// timesRows returns (m − fewer)·f, where f is a function of n alone.
func (f Form) timesRows(fewer int) Form {
	return Form{f.N, f.Constant, new(big.Rat), new(big.Rat)}.plus(-fewer, f)
}

// addMultiple returns x + k·y.
func addMultiple(x *big.Rat, k int64, y *big.Rat) *big.Rat {
	sum := big.NewRat(k, 1)
	return sum.Add(x, sum.Mul(sum, y))
}

// Floor returns ⌊x⌋.
func Floor(x *big.Rat) *big.Int { return new(big.Int).Div(x.Num(), x.Denom()) }

// Ceil returns ⌈x⌉, which is −⌊−x⌋.
func Ceil(x *big.Rat) *big.Int {
	z := Floor(new(big.Rat).Neg(x))
	return z.Neg(z)
}
