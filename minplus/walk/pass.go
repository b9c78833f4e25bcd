package walk

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/sweep"
)

// This file multiplies a vector by a [Matrix], one factor after another. The small matrix of
// each block is compiled once, to a circuit.Program. For each batch of up to 64 copies of the
// block, a thread gathers their entries from the vector, runs the program on all of them at
// once, and scatters the results; see layout.go.

// pass is the compiled product of a vector with all the factors, for row vectors or
// for column vectors.
type pass struct {
	side   circuit.Side
	stages []stage
	// Every path through the factors weighs from base to base+spread.
	base, spread int64
	lines        int // the arena size of the largest program
}

// stage is the part of a pass for one factor.
type stage struct {
	factor
	base int64 // the least weight of a path through any of its blocks
}

// batch is a run of consecutive copies of a block, which are processed at once, one in each
// lane of a line. The field first is the number of the first copy.
type batch struct {
	program *circuit.Program
	in, out *layout
	first   int
}

// passFrom returns the pass for one side, and compiles it if this is its first use.
func (m *Matrix) passFrom(ctx context.Context, side circuit.Side) (*pass, error) {
	if err := m.compile(ctx, side); err != nil {
		return nil, err
	}
	return m.passes[side], nil
}

// compile makes the passes for some sides, unless they exist.
func (m *Matrix) compile(ctx context.Context, sides ...circuit.Side) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	sides = slices.DeleteFunc(sides, func(side circuit.Side) bool { return m.passes[side] != nil })
	if len(sides) == 0 {
		return nil
	}
	bytes := 0.0
	for _, small := range m.smalls {
		states, minima := circuit.Size(ctx, small.factors)
		bytes += float64(len(sides)) * sweep.EstimateMemory(states, minima, 0)
	}
	if err := m.checkMemory(bytes); err != nil {
		return err
	}
	err := parallel.Each(ctx, len(m.arenas), len(m.smalls)*len(sides), func(_, task int) (err error) {
		small, side := m.smalls[task/len(sides)], sides[task%len(sides)]
		small.programs[side], err = circuit.Compile(ctx, small.factors, side)
		if err != nil && ctx.Err() == nil {
			return fmt.Errorf("walk: %w", err)
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, side := range sides {
		m.passes[side] = m.newPass(side)
	}
	return nil
}

func (m *Matrix) newPass(side circuit.Side) *pass {
	p := &pass{side: side}
	for _, f := range m.factors {
		lightest, heaviest := int64(math.MaxInt64), int64(math.MinInt64)
		for _, b := range f.blocks {
			program := b.small.programs[side]
			lightest, heaviest = min(lightest, program.Base), max(heaviest, program.Base+program.Spread)
			p.lines = max(p.lines, program.Lines)
		}
		if len(f.blocks) == 0 {
			lightest, heaviest = 0, 0
		}
		p.stages = append(p.stages, stage{f, lightest})
		p.base, p.spread = p.base+lightest, p.spread+heaviest-lightest
	}
	if side == circuit.Column {
		slices.Reverse(p.stages)
	}
	return p
}

// multiply replaces v with its product by the matrix. If inspect is not nil, it is called
// with the operand of each stage.
//
// An entry of v is its stored value plus v.offset. To keep the stored values small, v.least and
// p.base are subtracted from them and added to v.offset. No value becomes negative, because no
// weight is below its stage's base. No value exceeds the greatest finite input plus p.spread; the
// caller must have made sure that this sum is below Inf. The caller must also update v.least
// and v.top afterwards.
func (m *Matrix) multiply(ctx context.Context, p *pass, v *Vector, inspect func(operand []uint64)) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	src, shift := v.words, v.least
	for i, s := range p.stages {
		if inspect != nil {
			inspect(src)
		}
		// The stages write to the two temporaries in turn. The last writes to v itself,
		// unless it is also the first, which is still reading v.
		dst := v.words
		if i == 0 || i < len(p.stages)-1 {
			if err := m.grow(&m.temporaries[i%2], wordsFor(v.lanes, m.widest)+simd.LineWords); err != nil {
				return err
			}
			dst = m.temporaries[i%2]
		}
		// An entry that no block writes must be Inf. The output of a single stage is copied back
		// to v in whole lines, so there the unused lanes of the last line must be Inf as well.
		if out := p.side.Other(); s.gaps[out] || len(p.stages) == 1 {
			simd.FillInf(dst[:wordsFor(v.lanes, s.sizes[out])])
		}
		batches := s.batches(p.side, v.lanes.perLine())
		// Neighbouring batches share cache lines, so a thread takes a few in a row.
		size := min(max(len(batches)/(8*m.workers()), 1), 8)
		err := parallel.Each(ctx, m.workers(), ints.CeilDiv(len(batches), size), func(worker, task int) error {
			if err := m.grow(&m.arenas[worker], (p.lines+1)*simd.LineWords); err != nil {
				return err
			}
			for _, b := range batches[task*size : min((task+1)*size, len(batches))] {
				if err := v.lanes.multiply(ctx, m.set, b, shift+s.base-b.program.Base, m.arenas[worker], dst, src); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		src, shift = dst, 0
	}
	if len(p.stages) == 1 {
		circuit.CopyLines(v.lines(), src)
	}
	v.offset += v.least + p.base
	return nil
}

func (f factor) batches(side circuit.Side, lanes int) (batches []batch) {
	for _, b := range f.blocks {
		in, out := b.layouts[side], b.layouts[side.Other()]
		for first := 0; first < len(in.starts); first += lanes {
			batches = append(batches, batch{b.small.programs[side], in, out, first})
		}
	}
	return batches
}
