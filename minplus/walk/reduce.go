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

// worthReducing reports whether the bounds should move to the explicit submatrix of the
// remaining states, whose steps are cheaper and which can be probed. The move waits until
// the steps since the last attempt have cost as much as it will, so at worst it doubles
// the total time.
func (p *pruner) worthReducing() bool {
	left, states := float64(p.status.Left), float64(p.bounds.matrix.states)
	work := states * float64(p.status.Steps-p.reducedAt)
	if !p.canProbe() {
		return left*p.policy.blockBuildSteps <= work
	}
	return left <= states*3/4 && left*p.policy.explicitBuildSteps <= work
}

// reduce moves the bounds to the submatrix of the remaining states, if memory allows.
func (p *pruner) reduce() error {
	p.reducedAt = p.status.Steps
	next, err := p.bounds.reduced(p.ctx)
	if errors.Is(err, minplus.ErrMemory) {
		return nil
	}
	if err == nil {
		p.bounds = *next
	}
	return err
}

// reduced returns bounds with the same potential, on the submatrix of the remaining states.
func (b *bounds) reduced(ctx context.Context) (*bounds, error) {
	states := b.statesWhere(true)
	b.potential.updateRange(nil)
	if err := b.current.copyFrom(&b.potential); err != nil {
		return nil, err
	}
	small, err := b.matrix.submatrix(ctx, states, &b.current)
	if err != nil {
		return nil, err
	}
	next := &bounds{limit: b.limit} // a submatrix has no heavier path, so the limit is still safe
	if next.matrix, err = FromFactored(ctx, b.matrix.cpu, small); err != nil {
		return nil, err
	}
	next.matrix.policy = b.matrix.policy
	if err := next.matrix.compile(ctx, circuit.Row, circuit.Column); err != nil {
		return nil, err
	}
	l := b.potential.lanes
	if err := next.allocate(l, b.potential.side); err != nil {
		return nil, err
	}
	for i, state := range states {
		l.set(next.potential.words, i, l.at(b.potential.words, state))
		next.original = append(next.original, b.originalOf(state))
	}
	return next, nil
}

// worthMakingExplicit reports whether to call makeExplicit before following some rows. It
// too waits until the rows followed so far have cost as much as it will. It is tried once.
func (p *pruner) worthMakingExplicit(rows int) bool {
	const manyRows = 16
	return p.fullExplicit == nil && !p.triedExplicit && rows >= manyRows && float64(p.rows.steps) >= p.policy.blockBuildSteps
}

// makeExplicit builds the explicit form of the full matrix, if memory allows, so that
// package sweep can follow its rows. That is several times quicker for each row.
func (p *pruner) makeExplicit() error {
	p.triedExplicit = true
	all := ints.UpTo[int](p.states)
	v, err := p.To(slices.Values(all))
	if err == nil {
		p.fullExplicit, err = p.submatrix(p.ctx, all, v)
	}
	if errors.Is(err, minplus.ErrMemory) {
		return nil
	}
	return err
}

// statesWhere returns the states that remain if left is true, and otherwise those removed.
func (b *bounds) statesWhere(left bool) (states []int) {
	l := b.potential.lanes
	perWord := l.perLine() / simd.LineWords
	for w, word := range b.potential.lines() {
		if left && word == infWord {
			continue
		}
		for s := w * perWord; s < min((w+1)*perWord, b.matrix.states); s++ {
			if (l.at(b.potential.words, s) != l.inf()) == left {
				states = append(states, s)
			}
		}
	}
	return states
}
