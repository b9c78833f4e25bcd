package walk

import (
	"context"
	"errors"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// worthShrinking reports whether the bounds should move to the matrix among the
// states left, stored entry by entry. Its steps are shorter, and it can be probed.
// The move waits until the work since the last attempt has cost as much as it will,
// so at worst it doubles the time.
func (p *pruning) worthShrinking() bool {
	left, states := float64(p.status.Left), float64(p.bounds.matrix.states)
	work := states * float64(p.status.Steps-p.shrunkAt)
	if p.bounds.matrix.flat == nil {
		return left*p.policy.blockBuildSteps <= work
	}
	return left <= states*3/4 && left*p.policy.explicitBuildSteps <= work
}

// shrink moves the bounds to the matrix among the states left, if memory allows.
func (p *pruning) shrink() error {
	p.shrunkAt = p.status.Steps
	next, err := p.bounds.shrunk(p.ctx)
	if errors.Is(err, minplus.ErrMemory) {
		return nil
	}
	if err == nil {
		p.bounds = *next
	}
	return err
}

func (b *bounds) shrunk(ctx context.Context) (*bounds, error) {
	states := b.statesWhere(true)
	b.initial.survey(nil)
	if err := b.current.copyFrom(&b.initial); err != nil {
		return nil, err
	}
	small, err := b.matrix.among(ctx, states, &b.current)
	if err != nil {
		return nil, err
	}
	next := &bounds{limit: b.limit} // which still holds, as no path is new
	if next.matrix, err = FromFactored(ctx, b.matrix.cpu, small); err != nil {
		return nil, err
	}
	next.matrix.policy = b.matrix.policy
	if err := next.matrix.compile(ctx, circuit.Row, circuit.Column); err != nil {
		return nil, err
	}
	l := b.initial.lanes
	if err := next.allocate(l, b.initial.side); err != nil {
		return nil, err
	}
	for i, state := range states {
		l.set(next.initial.words, i, l.at(b.initial.words, state))
		next.names = append(next.names, b.name(state))
	}
	return next, nil
}

// worthFlattening reports whether to flatten before following some rows. That too
// waits until the rows so far have cost as much as it will, and is tried only once.
func (p *pruning) worthFlattening(rows int) bool {
	const manyRows = 16
	return p.whole == nil && !p.flattened && rows >= manyRows && float64(p.rows.steps) >= p.policy.blockBuildSteps
}

// flatten stores the whole matrix entry by entry, if memory allows, so that the
// sweep can follow its rows. That is several times quicker for each row.
func (p *pruning) flatten() error {
	p.flattened = true
	all := ints.UpTo[int](p.states)
	v, err := p.To(slices.Values(all))
	if err == nil {
		p.whole, err = p.among(p.ctx, all, v)
	}
	if errors.Is(err, minplus.ErrMemory) {
		return nil
	}
	return err
}

// statesWhere returns the states that are left, or those that are not.
func (b *bounds) statesWhere(left bool) (states []int) {
	l := b.initial.lanes
	perWord := l.perLine() / simd.LineWords
	for w, word := range b.initial.lines() {
		if left && word == infLine[0] {
			continue
		}
		for s := w * perWord; s < min((w+1)*perWord, b.matrix.states); s++ {
			if (l.at(b.initial.words, s) != l.inf()) == left {
				states = append(states, s)
			}
		}
	}
	return states
}
