package cycles

import (
	"math/big"
	"math/bits"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
)

// fractions makes rational numbers of the form num·2^unit / den. A result may hold
// millions of them, and big.Rat.SetFrac would take longer than the solver does. So this
// reduces them with word arithmetic, and allocates them in batches.
type fractions struct {
	den  int64
	unit int

	batch int // the size of the latest batch; it grows, so that few numbers waste little
	rats  []big.Rat
	words []big.Word

	above, below, rest big.Int // scratch for the numerator, the denominator and a remainder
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
	// The denominator is den/common times the factors of 2 that are left.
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
		// hi and lo are the two halves of rest·2^UintSize + words[i].
		hi, lo := rest>>(64-bits.UintSize), rest<<(bits.UintSize-1)<<1|uint64(words[i])
		_, rest = bits.Div64(hi, lo, uint64(den))
	}
	return ints.GCD(den, int64(rest))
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
