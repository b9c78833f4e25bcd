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

// probe computes sharper bounds than [bounds] does, for a few states. Each state has a
// lane to itself, with its own potential: the usual π, plus the target's gap at every
// other state. A walk that ends at another state is then too heavy to affect the bound,
// which therefore depends on the state's closed walks alone.
//
// Following the states' rows in the submatrix would give the same bounds, but those rows
// need not repeat. A probe needs an explicit matrix.
type probe struct {
	*bounds
	target  target
	program *circuit.Program
	removed []int // the states of the matrix that no longer remain

	// The arena has a line for each state of the matrix, and saved is its snapshot.
	// An entry is its lane plus the offset.
	arena, saved        []uint64
	offset, savedOffset int64
	least               int64 // no lane is less

	states []int // by lane: the state that is probed
	// By lane: the most by which the bound has been below the best walk in any wanted
	// power. A state whose deficit stays 0 can be removed.
	deficits []int64
}

// probe probes some states, and removes those that have no lighter closed walk than the
// best known. It returns the others, the greatest deficit first.
func (p *pruning) probe(states []int, g target) (unresolved []int, err error) {
	deficits, err := p.deficits(states, g)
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
	return unresolved, p.opts.Record(Record{States: cleared, From: p.from, Stripe: p.followed})
}

// deficits probes some states in parallel, one line of lanes to a task.
func (p *pruning) deficits(states []int, g target) ([]int64, error) {
	b := &p.bounds
	m, perLine := b.matrix, b.potential.lanes.perLine()
	pass, err := m.passFrom(p.ctx, b.potential.side)
	if err != nil {
		return nil, err
	}
	shared := probe{bounds: b, target: g, program: pass.stages[0].blocks[0].program, removed: b.statesWhere(false)}
	deficits := make([]int64, len(states))
	var mu sync.Mutex
	stepped := func() {
		mu.Lock()
		defer mu.Unlock()
		p.stepped()
	}
	err = parallel.Each(p.ctx, len(m.arenas), ints.CeilDiv(len(states), perLine), func(worker, task int) error {
		if err := m.grow(&b.probes[worker], (shared.program.Lines+m.states)*simd.LineWords); err != nil {
			return err
		}
		own, first, end := shared, task*perLine, min((task+1)*perLine, len(states))
		own.saved, own.arena = b.probes[worker][:m.states*simd.LineWords], b.probes[worker][m.states*simd.LineWords:]
		own.deficits = deficits[first:end]
		own.start(states[first:end])
		proven, err := g.stepUntilProven(p.ctx, &own, stepped)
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
// matrix. Every potential gives true bounds, so the gap may be capped at half of the limit.
// [bounds.filter] keeps π within the other half.
func (p *probe) start(states []int) {
	l := p.potential.lanes
	l.broadcast(p.arena, p.potential.words, p.matrix.states, min(p.target.gap, p.limit/2))
	for k, original := range states {
		state, _ := p.indexOf(original)
		p.states = append(p.states, state)
		l.set(p.arena, state*l.perLine()+k, l.at(p.potential.words, state))
	}
}

func (p *probe) lines() []uint64 { return p.arena[:len(p.saved)] }

func (p *probe) step(ctx context.Context, k int) error {
	l := p.potential.lanes
	p.offset += p.least + p.program.Base
	least, top, err := l.run(ctx, p.matrix.set, p.program, p.least, p.arena)
	if err != nil {
		return err
	}
	for _, state := range p.removed {
		copy(p.arena[state*simd.LineWords:], infLine[:])
	}
	if top > p.limit+1 {
		l.restrict(p.matrix.set, p.lines(), p.lines(), p.limit)
	}
	p.least = min(least, top, p.limit)
	if best, wanted := p.target.best(k); wanted {
		for lane, state := range p.states {
			if entry := l.at(p.arena, state*l.perLine()+lane); entry != l.inf() {
				bound := p.offset + entry - l.at(p.potential.words, state)
				p.deficits[lane] = max(p.deficits[lane], best-bound)
			}
		}
	}
	return nil
}

func (p *probe) takeSnapshot(int) error {
	circuit.CopyLines(p.saved, p.lines())
	p.savedOffset = p.offset
	return nil
}

func (p *probe) hasGained(b int64) bool {
	return atLeast(p.matrix.set, p.potential.lanes, p.lines(), p.saved, p.offset-p.savedOffset-b)
}

func (p *probe) limitGain(b int64) {
	p.potential.lanes.lower(p.matrix.set, p.lines(), p.saved, p.savedOffset+b-p.offset)
	least, top := p.potential.lanes.extremes(p.matrix.set, p.lines())
	p.least = min(least, top)
}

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
