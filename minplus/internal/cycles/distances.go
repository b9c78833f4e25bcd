package cycles

import (
	"context"
	"math"
	"math/big"
	"math/bits"

	"github.com/tropical/tropical/minplus/internal/element"
)

// Distances holds an exact value for each vertex that a search reached: its
// numerator times 2^unit, over den.
type Distances struct {
	fixed   []element.Int128 // the numerators, if they have 128 bits
	large   []big.Int        // or else these,
	reached []bool           // where this is set
	den     int64
	unit    int
}

// leastSafeExponent is such that a 128-bit integer over a 64-bit one, times 2 to this
// power, cannot underflow in float64.
const leastSafeExponent = -900

// Reached reports whether v has a value.
func (d *Distances) Reached(v int) bool {
	if d.large == nil {
		return d.fixed[v] != unreached
	}
	return d.reached[v]
}

// numerator sets z to the numerator of a vertex that was reached, and returns z.
func (d *Distances) numerator(z *big.Int, v int) *big.Int {
	if d.large == nil {
		return d.fixed[v].Int(z)
	}
	return z.Set(&d.large[v])
}

// Int returns the numerator of v, or nil if v was not reached.
func (d *Distances) Int(v int) *big.Int {
	if !d.Reached(v) {
		return nil
	}
	return d.numerator(new(big.Int), v)
}

// Int128 returns the numerator of a vertex that was reached. For the [Potentials] of
// integer weights, it fits, and it is the value itself.
func (d *Distances) Int128(v int) element.Int128 {
	if d.large == nil {
		return d.fixed[v]
	}
	return element.FromBig(&d.large[v])
}

// Int64s returns all the numerators, with the greatest int64 for a vertex not
// reached, and whether they fit.
func (d *Distances) Int64s() (numerators []int64, ok bool) {
	numerators = make([]int64, len(d.fixed)+len(d.large))
	var x big.Int
	for v := range numerators {
		numerators[v] = math.MaxInt64
		if !d.Reached(v) {
			continue
		}
		if d.numerator(&x, v); !x.IsInt64() || x.Int64() == math.MaxInt64 {
			return nil, false
		}
		numerators[v] = x.Int64()
	}
	return numerators, true
}

// Float returns the value of a vertex that was reached, times 2^scale and rounded.
func (d *Distances) Float(v, scale int) float64 {
	if d.large == nil && d.unit+scale >= leastSafeExponent {
		return math.Ldexp(d.fixed[v].Over(d.den), d.unit+scale)
	}
	var num, den, value big.Float
	num.SetInt(d.Int(v))
	value.SetPrec(53).Quo(&num, den.SetInt64(d.den))
	rounded, _ := value.SetMantExp(&value, d.unit+scale).Float64()
	return rounded
}

// Rats returns all the values, with nil for a vertex not reached.
func (d *Distances) Rats(ctx context.Context) ([]*big.Rat, error) {
	values := make([]*big.Rat, len(d.fixed)+len(d.large))
	maker := fractions{den: d.den, unit: d.unit}
	var x big.Int
	for v := range values {
		if err := checkNowAndThen(ctx, v); err != nil {
			return nil, err
		}
		if d.Reached(v) {
			values[v] = maker.rat(d.numerator(&x, v))
		}
	}
	return values, nil
}

// fractions makes rational numbers of the form num·2^unit / den. A result may hold
// millions of them, and big.Rat.SetFrac would take longer than the solver does. So this
// reduces them with word arithmetic, and allocates them in batches.
type fractions struct {
	den  int64
	unit int

	batch int // the size of the latest batch; it grows, so that few numbers waste little
	rats  []big.Rat
	words []big.Word

	above, below, rest big.Int // scratch
}

func (r weightRange[T]) fractions(den int64) *fractions { return &fractions{den: den, unit: r.unit} }

// rat returns num·2^unit / den.
func (f *fractions) rat(num *big.Int) *big.Rat {
	if len(f.rats) == 0 {
		f.batch = min(2*f.batch+1, 511)
		f.rats = make([]big.Rat, f.batch)
	}
	z := &f.rats[0]
	f.rats = f.rats[1:]
	if num.Sign() == 0 {
		return z.SetInt64(0)
	}
	twos := uint(0) // the factors of 2 that cancel against 2^unit
	if f.unit < 0 {
		twos = min(num.TrailingZeroBits(), uint(-f.unit))
		num = f.above.Rsh(num, twos)
	}
	common := commonDivisor(num, f.den)
	if common > 1 {
		num, _ = f.above.QuoRem(num, f.below.SetInt64(common), &f.rest)
	}
	if shift := uint(-f.unit) - twos; shift < 64 {
		element.Widen(f.den / common).Times(1 << shift).Int(&f.below)
	} else {
		f.below.Lsh(f.below.SetInt64(f.den/common), shift)
	}
	// Denom returns a reference only for a Rat that has been set. A copy of one will do,
	// and shares nothing with it once both parts have been given digits of their own.
	*z = *one
	f.store(z.Num(), num)
	f.store(z.Denom(), &f.below)
	return z
}

var one = big.NewRat(1, 1)

// commonDivisor returns the greatest common divisor of x and den.
func commonDivisor(x *big.Int, den int64) int64 {
	if den == 1 {
		return 1
	}
	var rest uint64 // |x| mod den, by long division
	words := x.Bits()
	for i := len(words) - 1; i >= 0; i-- {
		hi, lo := rest>>(64-bits.UintSize), rest<<(bits.UintSize-1)<<1|uint64(words[i])
		_, rest = bits.Div64(hi, lo, uint64(den))
	}
	divisor := uint64(den)
	for rest != 0 {
		divisor, rest = rest, divisor%rest
	}
	return int64(divisor)
}

// store sets z to x, with its digits in the current batch.
func (f *fractions) store(z, x *big.Int) {
	size := len(x.Bits())
	if len(f.words) < size {
		f.words = make([]big.Word, size*f.batch)
	}
	copy(f.words, x.Bits())
	z.SetBits(f.words[:size:size]) // without spare capacity, z cannot grow into its neighbour
	f.words = f.words[size:]
	if x.Sign() < 0 {
		z.Neg(z)
	}
}
