package domination

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// NoSet takes the place of a value, in a [Formula] or from [Values], where no labelling is valid.
const NoSet = minplus.Inf64

// noSetAsValue turns [ErrNoSet] into the value [NoSet].
func noSetAsValue(value int64, err error) (int64, error) {
	if errors.Is(err, ErrNoSet) {
		return NoSet, nil
	}
	return value, err
}

// Formula gives a parameter for every n: it is Exceptions[n] if there is one,
// and otherwise ⌈B·n/A⌉ + Alpha[n mod A]. Either may be NoSet.
type Formula struct {
	Problem Problem
	States  int // the order of the transfer matrix, or 0 if none was needed
	// The powers of the transfer matrix repeat: power k + A is power k with B added
	// to each entry, for every k ≥ N0 and for no lower k. On a grid or tube the same
	// holds for the vector that replaces the matrix. N0 is 0 if the method does not
	// find it; A and B then describe the values alone.
	N0, A      int
	B          int64
	Alpha      []int64
	Exceptions map[int64]int64
}

// newFormula returns the formula whose value at n is period.Trace(n).
func newFormula(p Problem, states int, period *minplus.Period) *Formula {
	f := &Formula{p, states, period.N0, period.A, period.B, make([]int64, period.A), map[int64]int64{}}
	for n := f.N0; n < f.N0+f.A; n++ {
		if f.Alpha[n%f.A] = period.Traces[n]; period.Traces[n] != NoSet {
			f.Alpha[n%f.A] -= f.linear(int64(n)).Int64()
		}
	}
	for n := minLength(p.Graph.closed()); n < f.N0; n++ {
		f.setValue(int64(n), period.Traces[n])
	}
	return f
}

// setValue records a value as an exception, unless the formula gives it anyway.
func (f *Formula) setValue(n, value int64) {
	if regular, fits := f.regular(n); !fits || regular != value {
		f.Exceptions[n] = value
	}
}

// groupResidues takes one period of a periodic sequence. It returns the sequence's least period, and
// for each value the residues modulo that period at which the value occurs.
func groupResidues(values []int64) (period int, residues map[int64][]int) {
	period = 1
	for len(values)%period != 0 || !slices.Equal(values[period:], values[:len(values)-period]) {
		period++
	}
	residues = map[int64][]int{}
	for residue, value := range values[:period] {
		residues[value] = append(residues[value], residue)
	}
	return period, residues
}

// linear returns ⌈B·n/A⌉, which may need more than 64 bits.
func (f *Formula) linear(n int64) *big.Int {
	x := big.NewInt(f.B)
	x.Mul(x, big.NewInt(n))
	x.Add(x, big.NewInt(int64(f.A-1)))
	return x.Div(x, big.NewInt(int64(f.A))) // rounds down, since A is positive
}

// regular returns the value at n if there were no exceptions, and whether it fits.
func (f *Formula) regular(n int64) (value int64, fits bool) {
	alpha := f.Alpha[n%int64(f.A)]
	if alpha == NoSet {
		return NoSet, true
	}
	x := f.linear(n)
	x.Add(x, big.NewInt(alpha))
	return x.Int64(), x.IsInt64() && x.Int64() != NoSet
}

// wellFormed is false for the zero Formula, among others.
func (f *Formula) wellFormed() bool { return f.A > 0 && len(f.Alpha) >= f.A }

// At returns the parameter of the graph with n columns, or [ErrNoSet]. A value
// beyond 64 bits gives [minplus.ErrOverflow].
func (f *Formula) At(n int64) (int64, error) {
	if !f.wellFormed() {
		return 0, fmt.Errorf("%w: the formula has a period of %d, and %d values of alpha", ErrInvalid, f.A, len(f.Alpha))
	}
	if err := f.Problem.checkWith(n); err != nil {
		return 0, err
	}
	value, ok := f.Exceptions[n]
	if !ok {
		value, ok = f.regular(n)
	}
	switch {
	case !ok:
		return 0, fmt.Errorf("%s does not fit 64 bits: %w", f.Problem.Name(n), minplus.ErrOverflow)
	case value == NoSet:
		return 0, f.Problem.errNoSet(n)
	}
	return value, nil
}
