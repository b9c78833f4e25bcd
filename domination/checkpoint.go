package domination

// This file decides how a call uses its checkpoint. A checkpoint may hold two kinds of record: the
// stripes of a sweep, which are sets of rows of the matrix (see stripes.go), and the single rows that a
// pruning has computed. Either kind, once complete, gives the value for every n.

import (
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/checkpoint"
)

// SolveShard does one share of the work of [Solve], and records it in opts.Checkpoint. Shards
// may run at the same time, on any machines that share the directory, and one
// that runs again does only what is missing. Solve then gives the formula.
func SolveShard(ctx context.Context, p Problem, shard checkpoint.Shard, opts Options) error {
	if shard != (checkpoint.Shard{}) && (shard.Index < 0 || shard.Index >= shard.Count) {
		return fmt.Errorf("%w: there is no shard %d of %d; they count from 0", ErrInvalid, shard.Index, shard.Count)
	}
	if opts.Method == Prune {
		return fmt.Errorf("%w: each round of pruning depends on the last, so it has no shards", ErrInvalid)
	}
	c, err := newRecordedCall(ctx, p, opts)
	if err != nil {
		return err
	}
	r, err := c.openStripes()
	if err == nil {
		err = r.fill(shard)
	}
	return c.withName(err)
}

// Recorded returns how much of the work of [Solve] is in opts.Checkpoint. It writes nothing,
// and reports each damaged file to opts.Warn.
//
// For a sweep, the unit is the stripe, a set of rows of the matrix that are computed together.
// For pruning it is the row. The number of rows that pruning needs is not known in advance, so
// until it has finished, total is done + 1. With Auto, Recorded counts stripes, unless the checkpoint
// holds only rows from pruning, or the problem is too large for a sweep on any machine.
func Recorded(ctx context.Context, p Problem, opts Options) (done, total int, err error) {
	c, err := newRecordedCall(ctx, p, opts)
	if err != nil {
		return 0, 0, err
	}
	r, err := c.recordedSweep()
	switch {
	case opts.Method == Auto && errors.Is(err, errTooManyEntries):
		if _, err := c.fittingPlan(); err != nil && !c.pruningBegun() {
			return 0, 0, c.refuse(err)
		}
		return c.recordedRows()
	case err != nil:
		return 0, 0, c.withName(err)
	case r == nil:
		return c.recordedRows()
	}
	r.reportDamage()
	if done, total = r.store.Done(checkpoint.Shard{}); done == 0 && opts.Method == Auto && c.pruningBegun() {
		return c.recordedRows()
	}
	return done, total, nil
}

// newRecordedCall is [newCall] for the functions that need a checkpoint.
func newRecordedCall(ctx context.Context, p Problem, opts Options) (*call, error) {
	if opts.Checkpoint == "" {
		return nil, fmt.Errorf("%w: the options name no checkpoint", ErrInvalid)
	}
	c, err := newCall(ctx, p, 0, opts)
	if err != nil {
		return nil, err
	}
	return c, c.checkHasRows()
}

// checkHasRows refuses a call that neither sweeps nor prunes, and so has no rows to record.
func (c *call) checkHasRows() error {
	const noStripes = "so it has no stripes to record or share"
	switch {
	case !c.problem.Graph.closed():
		return fmt.Errorf("%w: a %v is computed with one vector, %s", ErrInvalid, c.problem.Graph, noStripes)
	case c.opts.Method == Dense:
		return fmt.Errorf("%w: the dense method multiplies whole matrices, %s", ErrInvalid, noStripes)
	}
	return nil
}

// startRecorded is [call.start] with a checkpoint. A checkpoint always holds the whole
// period for the problem's own columns, so that it answers every n. An unfinished one is
// not completed for a graph that is cheaper with rows and columns exchanged.
func (c *call) startRecorded() (*solver, error) {
	if err := c.checkHasRows(); err != nil {
		return nil, err
	}
	stripes, err := c.recordedSweep()
	switch {
	case err != nil && !errors.Is(err, minplus.ErrMemory):
		return nil, err
	case stripes != nil && stripes.missing() == 0:
		return stripes.complete()
	}
	if s, err := c.fittingPlan(); err == nil && s.transposed {
		c.opts.Warn(fmt.Errorf("%s is cheaper with columns of %d, and is computed that way, without the checkpoint", c.name(), c.n))
		return s, nil
	}
	switch {
	case stripes != nil && (c.opts.Method == Sweep || stripes.check() == nil):
		return stripes.complete()
	case c.opts.Method == Sweep:
		return nil, c.refuse(err)
	}
	return c.recordedPruning()
}

// recordedSweep opens the stripes of the checkpoint, or returns nil if the call will
// prune, no matter which stripes are recorded.
func (c *call) recordedSweep() (*stripeRecords, error) {
	if c.opts.Method == Prune || (c.opts.Method == Auto && c.valuesOnly && c.pruningBegun()) {
		return nil, nil
	}
	return c.openStripes()
}

// pruningBegun reports whether the checkpoint has records of a pruning.
func (c *call) pruningBegun() bool {
	rows, finished, err := checkpoint.Followed(c.opts.Checkpoint)
	return err == nil && (rows > 0 || finished)
}

// recordedRows is [Recorded] for a pruning. To be quick it builds no matrix, and so it
// can compare the problem with the checkpoint's only by name.
func (c *call) recordedRows() (done, total int, err error) {
	recorded, err := checkpoint.ProblemOf(c.opts.Checkpoint)
	if err != nil {
		return 0, 0, err
	}
	if name := recorded.Name; name != "" && name != c.problem.Name(0) {
		return 0, 0, fmt.Errorf("%w: %s holds %s, not %s", checkpoint.ErrMismatch, c.opts.Checkpoint, name, c.problem.Name(0))
	}
	rows, finished, err := checkpoint.Followed(c.opts.Checkpoint)
	if finished {
		return rows, rows, err
	}
	return rows, rows + 1, err
}

// recordedPruning completes the pruning in the checkpoint, and returns a solver
// that knows the result.
func (c *call) recordedPruning() (*solver, error) {
	s, err := c.withMethod(Prune).planFormula()
	if err == nil {
		err = s.check()
	}
	if err != nil {
		return nil, c.refuse(err)
	}
	if s.method != Prune || (c.n != 0 && c.n < int64(s.firstPruned())) {
		return s, nil // the answer does not come from pruning, so there is nothing to record
	}
	h, err := s.halves()
	if err != nil {
		return nil, err
	}
	identity := checkpoint.Problem{Name: c.problem.Name(0), Digest: h.Digest()}
	s.pruned, err = checkpoint.Prune(c.ctx, c.opts.Checkpoint, identity, h.Matrix, s.firstPruned(), s.pruneOptions(h), c.opts.Warn)
	return s, err
}
