package walk

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/repeat"
)

// RepeatOptions configures [FindRepeat]. The zero value is ready to use.
type RepeatOptions struct {
	// MaxPower bounds N0 + A; 0 means minplus.DefaultMaxPower.
	MaxPower int
	// Keep is how many of the first vectors to copy into [Repeat.Kept]. If vector N0 is
	// among them, it need not be computed a second time to prove the repeat.
	Keep int
	// Visit, if set, is called with vectors 0, 1, …, N0+A in turn, on the caller's
	// goroutine. It must not step v or hold on to it. As with the yield function of
	// an iterator, returning false ends the search early, without an error.
	Visit func(k int, v *Vector) (more bool)
}

// Repeat says how the steps of a vector repeat. Vector k is the one after k steps.
type Repeat struct {
	// Vector k+A is vector k plus B for every k ≥ N0. N0 ≥ 1 and A ≥ 1 are the least for
	// which that holds. All three are 0 if RepeatOptions.Visit ended the search.
	N0, A int
	B     int64
	// Kept holds vectors 0, 1, … as far as the search went, but at most RepeatOptions.Keep.
	Kept []*Vector
}

// FindRepeat steps a vector until it equals an earlier one plus a constant. That gives
// the lightest walks of every length, however great. A hash finds the repeat, and a
// comparison of every entry proves it. Reaching opts.MaxPower without a repeat gives
// [minplus.ErrNoPeriod].
//
// The function start must return a new vector with the same entries on every call, as
// [Matrix.From] and [Matrix.To] do. It is called again if an earlier vector has to be computed
// again. Apart from the vectors that it keeps, FindRepeat holds at most two.
func FindRepeat(ctx context.Context, start func() (*Vector, error), opts RepeatOptions) (*Repeat, error) {
	if opts.MaxPower < 0 {
		return nil, errNegativeBound(opts.MaxPower)
	}
	current, err := start()
	if err != nil {
		return nil, err
	}
	found := &Repeat{}
	step := func(k int) (hash uint64, err error) {
		if err := current.Step(ctx); err != nil {
			return 0, err
		}
		return current.hash(), found.visit(k, current, opts)
	}
	equals := func(k int) (same bool, err error) {
		earlier, err := found.recall(ctx, k, start)
		if err == nil {
			found.B, same = current.Diff(earlier)
		}
		return same, err
	}
	if err = found.visit(0, current, opts); err == nil {
		found.N0, found.A, err = repeat.First(cmp.Or(opts.MaxPower, minplus.DefaultMaxPower), step, equals)
	}
	if err != nil && !errors.Is(err, repeat.ErrStop) {
		return nil, err
	}
	return found, nil
}

// visit keeps a copy of vector k if the options ask for it, and shows it to the caller.
func (r *Repeat) visit(k int, v *Vector, opts RepeatOptions) error {
	if k < opts.Keep {
		clone, err := v.Clone()
		if err != nil {
			return err
		}
		r.Kept = append(r.Kept, clone)
	}
	if opts.Visit != nil && !opts.Visit(k, v) {
		return repeat.ErrStop
	}
	return nil
}

// recall returns vector k, which it computes again if it was not kept.
func (r *Repeat) recall(ctx context.Context, k int, start func() (*Vector, error)) (*Vector, error) {
	if k < len(r.Kept) {
		return r.Kept[k], nil
	}
	v, err := start()
	for ; k > 0 && err == nil; k-- {
		err = v.Step(ctx)
	}
	return v, err
}

func errNegativeBound(maxPower int) error {
	return fmt.Errorf("walk: the bound on the power is %d; it cannot be negative", maxPower)
}
