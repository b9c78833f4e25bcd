package main

import (
	"context"

	"github.com/tropical/tropical/minplus"
)

// ours is this library on some backend. It has no settings to try.
type ours struct{ backend minplus.Backend }

func (ours) variants() []string { return []string{""} }

// run keeps the first result of a whole task as the one that all must match.
func (o ours) run(t *task, part shape, _ string, budget float64) (outcome, error) {
	ctx := context.Background()
	a, b := t.operands(part)
	dst := minplus.New(part.Rows, part.Cols)
	call := func() error { return minplus.MulInto(ctx, o.backend, dst, a, b) }
	if t.input.closure() {
		call = func() error { return minplus.ClosureInto(ctx, o.backend, dst, a) }
	}
	seconds, err := bestTime(budget, call)
	if t.result == nil && part == t.shape {
		t.result = dst
	}
	return outcome{seconds, checksum(dst)}, err
}
