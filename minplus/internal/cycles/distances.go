package cycles

import (
	"context"
	"math"
	"math/big"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// Distances is the result of a search: an exact distance for each vertex that it reached.
// A distance is stored as an integer, its numerator, and equals numerator · 2^unit / den.
// It is not safe for concurrent use.
type Distances struct {
	fixed   []element.Int128 // the numerators, if 128 bits hold them
	large   []big.Int        // the numerators otherwise
	reached []bool           // which entries of large are set
	den     int64
	unit    int
	labels  exactLabels // the search's, for Tight
}

// leastSafeExponent is such that a 128-bit integer over a 64-bit one, times 2 to this
// power, cannot underflow in float64.
const leastSafeExponent = -900

// Reached reports whether v has a distance.
func (d *Distances) Reached(v int) bool {
	if d.large == nil {
		return d.fixed[v] != unreached
	}
	return d.reached[v]
}

// Tight reports whether the arc at a position in the row of tail lies on a shortest path.
// The distances must come from [From], and the arc's weight must be finite.
func (d *Distances) Tight(tail, position int) bool {
	return d.Reached(tail) && d.labels.reducedCost(new(big.Int), Arc{uint32(tail), uint32(position)}).Sign() == 0
}

// Value returns the distance of v as a T, and whether T holds it. It is Inf if v was not
// reached. The distances must come from [From], on a graph whose weights have type T.
func Value[T raw.Element](d *Distances, v int) (value T, ok bool) {
	if !d.Reached(v) {
		return raw.InfOf[T](), true
	}
	if element.IsFloat[T]() {
		value = T(d.Float(v, 0))
		return value, !math.IsInf(float64(value), 0)
	}
	whole, ok := d.Int128(v).Int64()
	return T(whole), ok && element.Holds[T](whole)
}

// Int128 returns the distance of a vertex that was reached. The distances must come from
// [From] or [Potentials], on integer weights; those always fit 128 bits.
func (d *Distances) Int128(v int) element.Int128 { return d.fixed[v] }

// numerator sets z to the numerator of a vertex that was reached, and returns z.
func (d *Distances) numerator(z *big.Int, v int) *big.Int {
	if d.large == nil {
		return d.fixed[v].Int(z)
	}
	return z.Set(&d.large[v])
}

// Int64s returns all the numerators, and whether they fit. The greatest int64 stands for a
// vertex that was not reached.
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

// Float returns the distance of a vertex that was reached, times 2^scale and rounded.
func (d *Distances) Float(v, scale int) float64 {
	if d.large == nil && d.unit+scale >= leastSafeExponent {
		return math.Ldexp(d.fixed[v].Over(d.den), d.unit+scale)
	}
	rounded, _ := d.quotient(v, scale, 53).Float64()
	return rounded
}

// Big returns the distance of a vertex that was reached, rounded to 128 bits. It serves to
// report a distance that is out of range.
func (d *Distances) Big(v int) *big.Float { return d.quotient(v, 0, 128) }

// quotient returns the distance of v times 2^scale, rounded to the given number of bits.
func (d *Distances) quotient(v, scale int, precision uint) *big.Float {
	var num, den big.Float
	num.SetInt(d.numerator(new(big.Int), v))
	value := new(big.Float).SetPrec(precision).Quo(&num, den.SetInt64(d.den))
	return value.SetMantExp(value, d.unit+scale)
}

// Rats returns all the distances, with nil for a vertex that was not reached.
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
