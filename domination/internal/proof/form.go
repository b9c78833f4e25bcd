package proof

import "math/big"

// Line is the function Slope·n + Offset. Its numbers are never changed.
type Line struct{ Slope, Offset *big.Rat }

// Form is the function m·PerRow(n) + Fixed(n). Every bound has this shape.
type Form struct{ PerRow, Fixed Line }

// Row returns the form for one m, as a function of n.
func (f Form) Row(m int64) Line { return f.Fixed.plus(m, f.PerRow) }

// At returns the form's value.
func (f Form) At(m, n int64) *big.Rat { return f.Row(m).At(n) }

// Coefficients returns those of mn, m, n and 1.
func (f Form) Coefficients() [4]*big.Rat {
	return [4]*big.Rat{f.PerRow.Slope, f.PerRow.Offset, f.Fixed.Slope, f.Fixed.Offset}
}

// formOf returns (mn·mn + m·m + n·n + constant)/divisor.
func formOf(mn, m, n, constant, divisor int) Form {
	over := func(x int) *big.Rat { return big.NewRat(int64(x), int64(divisor)) }
	return Form{Line{over(mn), over(m)}, Line{over(n), over(constant)}}
}

// plus returns f + k·other.
func (f Form) plus(k *big.Rat, other Form) Form {
	sum := func(x, y *big.Rat) *big.Rat { return new(big.Rat).Add(x, new(big.Rat).Mul(k, y)) }
	a, b := f.Coefficients(), other.Coefficients()
	return Form{Line{sum(a[0], b[0]), sum(a[1], b[1])}, Line{sum(a[2], b[2]), sum(a[3], b[3])}}
}

// At returns the line's value at n.
func (l Line) At(n int64) *big.Rat { return addMultiple(l.Offset, n, l.Slope) }

// Equal reports whether two lines are the same.
func (l Line) Equal(other Line) bool {
	return l.Slope.Cmp(other.Slope) == 0 && l.Offset.Cmp(other.Offset) == 0
}

// lineThrough returns the line of a slope that has a value at n.
func lineThrough(slope *big.Rat, n, value int64) Line {
	return Line{slope, addMultiple(big.NewRat(value, 1), -n, slope)}
}

// plus returns l + k·other.
func (l Line) plus(k int64, other Line) Line {
	return Line{addMultiple(l.Slope, k, other.Slope), addMultiple(l.Offset, k, other.Offset)}
}

// over returns l/k.
func (l Line) over(k int) Line {
	divisor := big.NewRat(int64(k), 1)
	return Line{new(big.Rat).Quo(l.Slope, divisor), new(big.Rat).Quo(l.Offset, divisor)}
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
