package domination

import (
	"fmt"

	"github.com/tropical/tropical/minplus/checkpoint"
)

// planStripes plans a sweep that some machine can do, if not this one.
func (c *call) planStripes() (*solver, error) {
	s, err := c.planOriented(c.upright())
	if err != nil {
		return nil, err
	}
	if s = s.using(Sweep); s.tooManyEntries() {
		return nil, errTooManyEntries
	}
	const bytesPerRow = 32 // the list as it grows, and the text of its digest
	return s, checkMemory(bytesPerRow * s.space.Count() / 2)
}

// stripeRecords is a sweep and its checkpoint. Until there is work to do, it takes
// little time and memory.
type stripeRecords struct {
	*solver
	rows  []int
	store *checkpoint.Store
}

func (c *call) openStripes() (*stripeRecords, error) {
	s, err := c.planStripes()
	if err != nil {
		return nil, err
	}
	rows, err := s.rows()
	if err != nil {
		return nil, err
	}
	s.begin("reading the checkpoint")
	identity := checkpoint.Problem{Name: s.problem.Name(0), Digest: s.space.Digest(rows), Stripes: stripesFor(rows)}
	store, err := checkpoint.Open(s.opts.Checkpoint, identity)
	if err != nil {
		return nil, err
	}
	return &stripeRecords{s, rows, store}, nil
}

// missing returns the fraction of the stripes that are not recorded.
func (r *stripeRecords) missing() float64 {
	done, total := r.store.Done(checkpoint.Shard{})
	return float64(total-done) / float64(max(1, total))
}

func (r *stripeRecords) reportDamage() {
	for _, damage := range r.store.Damage() {
		r.opts.Warn(damage)
	}
}

// fill computes what a shard lacks.
func (r *stripeRecords) fill(shard checkpoint.Shard) error {
	before, total := r.store.Done(shard)
	if before == total {
		if files := len(r.store.Damage()); files > 0 {
			r.opts.Warn(fmt.Errorf("%s has damaged lines in %d of its files, but nothing needs to be computed again", r.opts.Checkpoint, files))
		}
		return nil
	}
	r.reportDamage()
	if err := r.check(); err != nil {
		return r.withMethod(Sweep).refuse(err)
	}
	return r.store.Run(r.ctx, shard, r.sweepOptions(r.rows, before), r.sweepMatrix)
}

// complete computes what is missing, and returns a solver that knows the result.
func (r *stripeRecords) complete() (s *solver, err error) {
	if r.check() == nil {
		r.warnIfSlow(r.missing())
	}
	if err := r.fill(checkpoint.Shard{}); err != nil {
		return nil, err
	}
	r.swept, err = r.store.Result(maxPower)
	return r.solver, err
}
