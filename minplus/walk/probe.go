package walk

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// probe computes tighter lower bounds than a round does, for a few states at once.
//
// A round bounds the closed walks of a state s by (R^k ⊗ π)(s) − π(s); see [bounds]. That bound
// is weak if some light walk from s ends at another state. So a probe gives s a potential of
// its own, with a penalty for ending elsewhere: π at s, and π plus [target.gap] at every other
// state. Any potential gives true bounds, and a greater penalty gives tighter ones.
//
// An infinite penalty would give the diagonal entry itself, from the whole row of s in R^k. But
// to cover all k, that row would have to be computed until it repeats, and a row of a submatrix
// may never repeat. A finite penalty keeps the potential finite at every remaining state, and so
// allows the much quicker test of [target.stepUntilProven].
//
// Each probed state has its own vector, in its own SIMD lane, so that one pass over the matrix
// steps them all. That pass is a single [circuit.Program], which only an explicit matrix has.
// So probing starts after the submatrix of the remaining states has been extracted.
type probe struct {
	bounds  *bounds
	target  target
	program *circuit.Program
	removed []int // the states that have been removed since the matrix was extracted

	// Current holds a vector for each probed state, interleaved: line t has entry t of all of
	// them, one in each lane. Its memory is also the arena in which the program runs.
	current, snapshot Vector

	states []int // by lane: the state that is probed
	// By lane: the most by which the bound has been below the best walk in any wanted
	// power. A state whose deficit stays 0 can be removed.
	deficits []int64
}

// probe probes some states, and removes those that have no lighter closed walk than the
// best known. It returns the others, the greatest deficit first.
func (p *pruner) probe(states []int, goal target) (unresolved []int, err error) {
	deficits, err := p.deficits(states, goal)
	if errors.Is(err, minplus.ErrMemory) {
		return states, nil // probing is optional
	}
	if err != nil {
		return nil, err
	}
	order := ints.UpTo[int](len(states))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(deficits[j], deficits[i]) })
	var cleared []int
	for _, i := range order {
		if deficits[i] > 0 {
			unresolved = append(unresolved, states[i])
		} else {
			cleared = append(cleared, states[i])
		}
	}
	if err := p.remove(cleared); err != nil || p.single || len(cleared) == 0 {
		return unresolved, err
	}
	return unresolved, p.opts.Record(Record{States: cleared, From: p.from, Stripe: p.bestWalks})
}

// deficits probes some states in parallel, one line of lanes to a task.
func (p *pruner) deficits(states []int, goal target) ([]int64, error) {
	b := &p.bounds
	m, perLine := b.matrix, b.potential.lanes.perLine()
	program, removed := m.smalls[0].programs[b.potential.side], b.statesWhere(false)
	deficits := make([]int64, len(states))
	var mu sync.Mutex
	stepped := func() {
		mu.Lock()
		defer mu.Unlock()
		p.countStep()
	}
	err := parallel.Each(p.ctx, len(m.arenas), ints.CeilDiv(len(states), perLine), func(worker, task int) error {
		own, first, end := &b.probes[worker], task*perLine, min((task+1)*perLine, len(states))
		own.bounds, own.target, own.program, own.removed, own.deficits = b, goal, program, removed, deficits[first:end]
		if err := own.start(states[first:end]); err != nil {
			return err
		}
		proven, err := goal.stepUntilProven(p.ctx, own, &own.current, &own.snapshot, stepped)
		if !proven {
			for k := range own.deficits {
				own.deficits[k] = max(own.deficits[k], 1)
			}
		}
		return err
	})
	return deficits, err
}

// start fills the lanes with the potentials for some states, numbered as in the full
// matrix. A lane may hold at most bounds.limit. [bounds.filter] keeps π below half of that, so
// the penalty is capped at the other half.
func (p *probe) start(states []int) error {
	b, v := p.bounds, &p.current
	m, l := b.matrix, b.potential.lanes
	*v = Vector{matrix: m, size: m.states * l.perLine(), workers: 1, lanes: l, words: v.words}
	if err := m.grow(&v.words, p.program.Lines*simd.LineWords); err != nil {
		return err
	}
	l.broadcast(v.words, b.potential.words, m.states, min(p.target.gap, b.limit/2))
	p.states = nil
	for lane, original := range states {
		state, _ := b.indexOf(original)
		p.states = append(p.states, state)
		l.set(v.words, state*l.perLine()+lane, l.at(b.potential.words, state))
	}
	return nil
}

func (p *probe) step(ctx context.Context, k int) error {
	b, v := p.bounds, &p.current
	l, set := v.lanes, b.matrix.set
	v.offset += v.least + p.program.Base
	least, top, err := l.run(ctx, set, p.program, v.least, v.words)
	if err != nil {
		return err
	}
	for _, state := range p.removed {
		setLineToInf(v.words, state)
	}
	if top > b.limit+1 {
		l.restrict(set, v.lines(), v.lines(), b.limit)
	}
	// To keep the stored values small, the next step moves v.least from them into v.offset.
	// So v.least must not exceed any of them. It may be too low, if a removed state had it.
	v.least = min(least, top, b.limit)
	if best, wanted := p.target.best(k); wanted {
		for lane, state := range p.states {
			if entry := l.at(v.words, state*l.perLine()+lane); entry != l.inf() {
				bound := v.offset + entry - l.at(b.potential.words, state)
				p.deficits[lane] = max(p.deficits[lane], best-bound)
			}
		}
	}
	return nil
}

func (p *probe) takeSnapshot(int) error { return p.snapshot.copyFrom(&p.current) }

func (lanesOf[T]) broadcast(dst, src []uint64, states int, gap int64) {
	ones := ^uint64(0) / uint64(^T(0)) // 1 in each lane
	for s, lane := range simd.AllLanes[T](src)[:states] {
		if lane != ^T(0) {
			lane += T(gap)
		}
		for w := range simd.LineWords {
			dst[s*simd.LineWords+w] = ones * uint64(lane)
		}
	}
}
