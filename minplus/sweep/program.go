package sweep

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// program multiplies a stripe by the matrix, in place. It works on an arena of
// lines, each holding one value for every row of the stripe. State i starts in
// line i and ends there.
type program struct {
	states, lines int
	ops           []simd.Op
	weights       []uint32 // nil if all are 0
	outputs       []simd.Output

	// Every path through the factors weighs from base to base+spread. The
	// weights in outputs and onward are less base.
	base, spread int64
	onward       []uint32 // the least entry of each row of the matrix
}

const infWeight = math.MaxUint32

func (p *program) workerBytes() float64 { return 8 * simd.LineWords * float64(p.lines+p.states) }

func compile(ctx context.Context, matrix *minplus.Factored, minima float64) (*program, error) {
	c, err := buildCircuit(ctx, matrix, minima)
	if err != nil {
		return nil, err
	}
	p := &program{states: c.states, lines: c.states}
	p.weigh(c, rowMinima(matrix))
	readers := c.readers()
	order := c.schedule(readers)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p.orderOutputs(c, p.allocate(c, order, readers))
	if float64(p.lines)*simd.LineWords > math.MaxUint32 {
		return nil, fmt.Errorf("sweep: %w: a stripe would take more than 32 GB", minplus.ErrMemory)
	}
	p.placePrefetches()
	return p, nil
}

func (p *program) weigh(c *circuit, minima []int64) {
	lightest, heaviest := int64(math.MaxInt64), int64(math.MinInt64)
	for _, out := range c.outputs {
		if out.wire != noWire {
			lightest, heaviest = min(lightest, out.offset), max(heaviest, out.heaviest)
		}
	}
	if lightest <= heaviest {
		p.base, p.spread = lightest, heaviest-lightest
	}
	p.onward = slices.Repeat([]uint32{infWeight}, p.states)
	for i, least := range minima {
		if least != minplus.Inf64 {
			p.onward[i] = uint32(least - p.base)
		}
	}
}

// address returns the name by which package simd knows a line.
func address(line int) uint32 { return uint32(line) * simd.LineWords }

// allocate writes the ops and returns the address of each wire. A result takes
// the line that was freed last, which is still in the cache.
func (p *program) allocate(c *circuit, order, readers []uint32) []uint32 {
	place := make([]uint32, len(readers))
	var free []uint32
	for i := range c.states {
		if place[i] = address(i); readers[i] == 0 {
			free = append(free, place[i])
		}
	}
	p.ops, p.weights = make([]simd.Op, len(order)), make([]uint32, len(order))
	for n, i := range order {
		g := c.gates[i]
		for _, wire := range [...]uint32{g.x, g.y} {
			if readers[wire]--; readers[wire] == 0 {
				free = append(free, place[wire])
			}
		}
		dst := &place[c.states+int(i)]
		if last := len(free) - 1; last >= 0 {
			*dst, free = free[last], free[:last]
		} else {
			*dst = p.newLine()
		}
		p.ops[n], p.weights[n] = simd.Op{Dst: *dst, X: place[g.x], Y: place[g.y]}, g.weight
	}
	if !slices.ContainsFunc(p.weights, func(w uint32) bool { return w != 0 }) {
		p.weights = nil
	}
	return place
}

func (p *program) newLine() uint32 {
	p.lines++
	return address(p.lines - 1)
}

// orderOutputs moves each output home to its state's line, writing no line until
// all that read it are done. It follows the chains of moves, so that the line
// written is the one just read.
func (p *program) orderOutputs(c *circuit, place []uint32) {
	moves := make([]simd.Output, p.states)
	waiting := make([]uint32, p.lines) // other outputs still to read each line
	for i, out := range c.outputs {
		moves[i] = simd.Output{Dst: address(i), Src: address(i), Weight: infWeight, Onward: p.onward[i]}
		if out.wire != noWire {
			moves[i].Src, moves[i].Weight = place[out.wire], uint32(out.offset-p.base)
		}
		if moves[i].Src != moves[i].Dst {
			waiting[moves[i].Src/simd.LineWords]++
		}
	}
	p.outputs = make([]simd.Output, 0, p.states+simd.OutputsAhead)
	done := make([]bool, p.states)
	follow := func(i int) {
		for i < p.states && !done[i] && waiting[i] == 0 {
			p.outputs, done[i] = append(p.outputs, moves[i]), true
			if i = int(moves[i].Src / simd.LineWords); i < p.states && !done[i] {
				waiting[i]--
			}
		}
	}
	for i := range p.states {
		follow(i)
	}
	for i := range p.states {
		if !done[i] { // on a cycle of moves: a copy breaks it
			src := moves[i].Src
			moves[i].Src = p.newLine()
			p.ops = append(p.ops, simd.Op{Dst: moves[i].Src, X: src, Y: src})
			if p.weights != nil {
				p.weights = append(p.weights, 0)
			}
			waiting[src/simd.LineWords]--
			follow(int(src / simd.LineWords))
		}
	}
	p.outputs = p.outputs[:p.states+simd.OutputsAhead]
}

// placePrefetches has earlier ops fetch each line that has lain unused for long.
func (p *program) placePrefetches() {
	const shortestLead, longestLead, stale = 48, 8000, 3000 // in ops
	const slack = 1.3
	lastUse := slices.Repeat([]int32{-stale - 1}, p.lines)
	type need struct {
		op      int32
		address uint32
	}
	var needs []need
	for n, op := range p.ops {
		for _, line := range [...]uint32{op.X, op.Y, op.Dst} {
			if last := &lastUse[line/simd.LineWords]; int32(n)-*last > stale {
				needs = append(needs, need{int32(n), line})
			}
			lastUse[line/simd.LineWords] = int32(n)
		}
	}
	// Needs come in bursts, as a group of gates begins. Going backwards, they are
	// spread over the group before, so that memory works while that one computes.
	pace, credit := slack*float64(len(needs))/float64(len(p.ops)), 0.0
	for n := len(p.ops) - 1; n >= 0; n-- {
		p.ops[n].Ahead, credit = p.ops[n].Dst, min(credit, 1)+pace
		for len(needs) > 0 && int(needs[len(needs)-1].op) > n+longestLead {
			needs = needs[:len(needs)-1] // it would be evicted before its use
		}
		if last := len(needs) - 1; last >= 0 && credit >= 1 && int(needs[last].op) >= n+shortestLead {
			p.ops[n].Ahead, needs, credit = needs[last].address, needs[:last], credit-1
		}
	}
}
