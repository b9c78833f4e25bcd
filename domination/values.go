package domination

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus"
)

// Values calls yield with the parameter, or [NoSet], for each number of columns n
// from first to last, in order. It stops at the first error, its own or yield's.
//
// It normally computes one formula for all n. If the graphs have fewer columns than rows, or
// there is no formula to be had, it computes each value separately, as [Value] does.
func Values(ctx context.Context, p Problem, first, last int64, opts Options, yield func(n, value int64) error) error {
	if err := cmp.Or(p.checkWith(first), p.checkWith(last)); err != nil {
		return err
	}
	if first > last {
		return fmt.Errorf("%w: the range from n = %d to %d runs backwards", ErrInvalid, first, last)
	}
	at, err := valuesOf(ctx, p, first, last, opts)
	if err != nil {
		return err
	}
	for n := first; n <= last; n++ {
		value, err := noSetAsValue(at(n))
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if err := yield(n, value); err != nil {
			return err
		}
	}
	return nil
}

// valuesOf does the work that the values from first to last have in common, and returns a function for the rest.
func valuesOf(ctx context.Context, p Problem, first, last int64, opts Options) (at func(n int64) (int64, error), err error) {
	alone := func(n int64) (int64, error) { return Value(ctx, p, n, opts) }
	if first == last || (last < int64(p.M) && opts.Method != Dense) {
		return alone, nil
	}
	c, err := newCall(ctx, p, first, opts)
	if err != nil {
		return nil, err
	}
	// A formula from a certificate needs the values for the smaller n too, which are slow on grids and tori.
	if p.Graph.certifiedAs() != Cylinder {
		if b, _ := c.bounds(); b != nil { // any error recurs with the first value
			return alone, nil
		}
	}
	formula, err := c.with(func(c *call) { c.n = 0 }).solve() // valuesOnly stays set
	if errors.Is(err, minplus.ErrMemory) || errors.Is(err, minplus.ErrNoPeriod) {
		return alone, nil
	}
	return formula.At, err
}
