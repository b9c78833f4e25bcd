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
	// goroutine. It must not step v or hold on to it. Returning false ends the search.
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
// comparison of every entry proves it. At the bound the error is [minplus.ErrNoPeriod].
//
// Start must return a new vector with the same entries on every call, as [Matrix.From]
// and [Matrix.To] do. It is called again if an earlier vector has to be computed anew.
// Beyond the vectors that it keeps, FindRepeat holds at most two.
func FindRepeat(ctx context.Context, start func() (*Vector, error), opts RepeatOptions) (*Repeat, error) {
	if opts.MaxPower < 0 {
		return nil, fmt.Errorf("walk: the bound on the power is %d; it cannot be negative", opts.MaxPower)
	}
	v, err := start()
	if err != nil {
		return nil, err
	}
	s := repeatSearch{ctx: ctx, start: start, opts: opts, current: v}
	if err = s.visit(0); err == nil {
		s.found.N0, s.found.A, err = repeat.First(cmp.Or(opts.MaxPower, minplus.DefaultMaxPower), s.step, s.equals)
	}
	if err != nil && !errors.Is(err, repeat.ErrStop) {
		return nil, err
	}
	return &s.found, nil
}

// repeatSearch is one call of [FindRepeat].
type repeatSearch struct {
	ctx     context.Context
	start   func() (*Vector, error)
	opts    RepeatOptions
	current *Vector
	found   Repeat
}

// visit keeps the current vector, which is vector k, and shows it to the caller.
func (s *repeatSearch) visit(k int) error {
	if k < s.opts.Keep {
		clone, err := s.current.Clone()
		if err != nil {
			return err
		}
		s.found.Kept = append(s.found.Kept, clone)
	}
	if s.opts.Visit != nil && !s.opts.Visit(k, s.current) {
		return repeat.ErrStop
	}
	return nil
}

func (s *repeatSearch) step(k int) (hash uint64, err error) {
	if err := s.current.Step(s.ctx); err != nil {
		return 0, err
	}
	if err := s.visit(k); err != nil {
		return 0, err
	}
	return s.current.hash(), nil
}

// equals reports whether the current vector is vector k plus a constant, which it records.
func (s *repeatSearch) equals(k int) (same bool, err error) {
	earlier, err := s.recall(k)
	if err != nil {
		return false, err
	}
	s.found.B, same = s.current.Diff(earlier)
	return same, nil
}

// recall returns vector k, which it computes again if it was not kept.
func (s *repeatSearch) recall(k int) (*Vector, error) {
	if k < len(s.found.Kept) {
		return s.found.Kept[k], nil
	}
	v, err := s.start()
	for ; k > 0 && err == nil; k-- {
		err = v.Step(s.ctx)
	}
	return v, err
}
