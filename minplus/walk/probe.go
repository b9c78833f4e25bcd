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

// probe bounds the diagonal entries of a few states, each in a lane of its own and
// with a π of its own: the usual one, raised by the goal's gap everywhere but at
// that state. A walk that ends elsewhere is then too heavy to matter, so the bound
// is that of the closed walks alone.
//
// The plain rows would say the same, but among the states left they need not
// repeat. A probe needs a matrix that is stored entry by entry.
type probe struct {
	*bounds
	goal    goal
	program *circuit.Program
	gone    []int // the states that are not left

	arena, saved      []uint64 // a line for each state, and an earlier copy
	level, savedLevel int64
	least             int64 // no lane is less

	states []int
	// For each of them, the most by which its bound lies below the best walk known.
	shortfalls []int64
}

// probe tries some states. It removes those that have no lighter closed walk than
// the best known, and returns the others, the lightest first.
func (p *pruning) probe(states []int, g goal) (suspects []int, err error) {
	shortfalls, err := p.shortfalls(states, g)
	if errors.Is(err, minplus.ErrMemory) {
		return states, nil
	}
	if err != nil {
		return nil, err
	}
	order := ints.UpTo[int](len(states))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(shortfalls[j], shortfalls[i]) })
	var cleared []int
	for _, i := range order {
		if shortfalls[i] > 0 {
			suspects = append(suspects, states[i])
		} else {
			cleared = append(cleared, states[i])
		}
	}
	if err := p.remove(cleared); err != nil || p.single || len(cleared) == 0 {
		return suspects, err
	}
	return suspects, p.opts.Record(Record{States: cleared, From: p.from, Stripe: p.followed})
}

// shortfalls runs the probes of some states in parallel.
func (p *pruning) shortfalls(states []int, g goal) ([]int64, error) {
	b := &p.bounds
	m, perLine := b.matrix, b.initial.lanes.perLine()
	pass, err := m.passFrom(p.ctx, b.initial.side)
	if err != nil {
		return nil, err
	}
	shared := probe{bounds: b, goal: g, program: pass.stages[0].blocks[0].program, gone: b.statesWhere(false)}
	shortfalls := make([]int64, len(states))
	var mu sync.Mutex
	stepped := func() {
		mu.Lock()
		defer mu.Unlock()
		p.stepped()
	}
	err = parallel.Each(p.ctx, len(m.arenas), (len(states)+perLine-1)/perLine, func(worker, task int) error {
		if err := m.grow(&b.probes[worker], (shared.program.Lines+m.states)*simd.LineWords); err != nil {
			return err
		}
		own, first, end := shared, task*perLine, min((task+1)*perLine, len(states))
		own.saved, own.arena = b.probes[worker][:m.states*simd.LineWords], b.probes[worker][m.states*simd.LineWords:]
		own.shortfalls = shortfalls[first:end]
		own.start(states[first:end])
		proven, err := g.pursue(p.ctx, &own, stepped)
		if !proven {
			for k := range own.shortfalls {
				own.shortfalls[k] = max(own.shortfalls[k], 1)
			}
		}
		return err
	})
	return shortfalls, err
}

// start fills the lanes with their π. The states are named as in the whole matrix.
// Any π gives true bounds, so the gap may be cut. As sift keeps the usual π within
// half of the limit, the sum is within the limit.
func (p *probe) start(names []int) {
	l := p.initial.lanes
	l.spread(p.arena, p.initial.words, p.matrix.states, min(p.goal.gap, p.limit/2))
	for k, name := range names {
		state, _ := p.find(name)
		p.states = append(p.states, state)
		l.set(p.arena, state*l.perLine()+k, l.at(p.initial.words, state))
	}
}

func (p *probe) lines() []uint64 { return p.arena[:len(p.saved)] }

func (p *probe) step(ctx context.Context, k int) error {
	l := p.initial.lanes
	p.level += p.least + p.program.Base
	least, top, err := l.run(ctx, p.matrix.set, p.program, p.least, p.arena)
	if err != nil {
		return err
	}
	for _, state := range p.gone {
		copy(p.arena[state*simd.LineWords:], infLine[:])
	}
	if top > p.limit+1 {
		l.restrict(p.matrix.set, p.lines(), p.lines(), p.limit)
	}
	p.least = min(least, top, p.limit)
	if best, wanted := p.goal.best(k); wanted {
		for lane, state := range p.states {
			if entry := l.at(p.arena, state*l.perLine()+lane); entry != l.inf() {
				bound := p.level + entry - l.at(p.initial.words, state)
				p.shortfalls[lane] = max(p.shortfalls[lane], best-bound)
			}
		}
	}
	return nil
}

func (p *probe) takeSnapshot(int) error {
	copy(p.saved, p.lines())
	p.savedLevel = p.level
	return nil
}

func (p *probe) hasGained(b int64) bool {
	return atLeast(p.matrix.set, p.initial.lanes, p.lines(), p.saved, p.level-p.savedLevel-b)
}

func (p *probe) holdBack(b int64) {
	p.initial.lanes.lower(p.matrix.set, p.lines(), p.saved, p.savedLevel+b-p.level)
	least, top := p.initial.lanes.extremes(p.matrix.set, p.lines())
	p.least = min(least, top)
}

// spread sets every lane of line s of dst to entry s of src plus gap.
func (lanesOf[T]) spread(dst, src []uint64, states int, gap int64) {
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
