package walk

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/sweep"
)

// pass is the way of a vector through all the factors, from one side.
type pass struct {
	stages []stage
	// Every path through the factors weighs from base to base+spread.
	base, spread int64
	lines        int // of the largest program
}

// stage is a factor, as a pass meets it.
type stage struct {
	blocks []band // each from its first copy
	out    axis
	base   int64 // the least of its programs'
}

// band is as many copies of a block as a line has lanes.
type band struct {
	program *circuit.Program
	in, out *places
	first   int
}

// passFrom returns the pass for one side, and compiles it if this is its first use.
func (m *Matrix) passFrom(ctx context.Context, side circuit.Side) (*pass, error) {
	if err := m.compile(ctx, side); err != nil {
		return nil, err
	}
	return m.passes[side], nil
}

// unit is what is compiled once.
type unit struct {
	matrix *minplus.Factored
	side   circuit.Side
}

// compile makes the passes for some sides, unless they exist.
func (m *Matrix) compile(ctx context.Context, sides ...circuit.Side) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	sides = slices.DeleteFunc(sides, func(side circuit.Side) bool { return m.passes[side] != nil })
	if len(sides) == 0 {
		return nil
	}
	units, bytes := m.units(ctx, sides)
	if err := m.checkMemory(bytes); err != nil {
		return err
	}
	programs := make([]*circuit.Program, len(units))
	err := parallel.Each(ctx, len(m.arenas), len(units), func(_, i int) (err error) {
		programs[i], err = circuit.Compile(ctx, circuit.Raw(units[i].matrix.Factors()), units[i].side)
		if err != nil && ctx.Err() == nil {
			return fmt.Errorf("walk: %w", err)
		}
		return err
	})
	if err != nil {
		return err
	}
	compiled := map[unit]*circuit.Program{}
	for i, u := range units {
		compiled[u] = programs[i]
	}
	for _, side := range sides {
		m.passes[side] = m.newPass(side, compiled)
	}
	return nil
}

// units lists each small matrix once for each side, with the bytes that they need.
func (m *Matrix) units(ctx context.Context, sides []circuit.Side) (units []unit, bytes float64) {
	listed := map[*minplus.Factored]bool{}
	for _, f := range m.factors {
		for _, b := range f.blocks {
			if listed[b.matrix] {
				continue
			}
			listed[b.matrix] = true
			states, minima := circuit.Size(ctx, circuit.Raw(b.matrix.Factors()))
			for _, side := range sides {
				units, bytes = append(units, unit{b.matrix, side}), bytes+sweep.EstimateMemory(states, minima, 0)
			}
		}
	}
	return units, bytes
}

func (m *Matrix) newPass(side circuit.Side, compiled map[unit]*circuit.Program) *pass {
	p := &pass{}
	for _, f := range m.factors {
		s := stage{out: f.cols, base: math.MaxInt64}
		if side == circuit.Column {
			s.out = f.rows
		}
		heaviest := int64(math.MinInt64)
		for _, b := range f.blocks {
			program, in, out := compiled[unit{b.matrix, side}], b.rows, b.cols
			if side == circuit.Column {
				in, out = out, in
			}
			s.blocks = append(s.blocks, band{program, in, out, 0})
			s.base, heaviest = min(s.base, program.Base), max(heaviest, program.Base+program.Spread)
			p.lines = max(p.lines, program.Lines)
		}
		if len(s.blocks) == 0 {
			s.base, heaviest = 0, 0
		}
		p.stages, p.base, p.spread = append(p.stages, s), p.base+s.base, p.spread+heaviest-s.base
	}
	if side == circuit.Column {
		slices.Reverse(p.stages)
	}
	return p
}

// multiply replaces the entries of v with their product, less v.least and p.base,
// which go into v.level. The product's entries are at least 0, as no weight is
// below its stage's base, and at most the greatest finite entry plus p.spread. The
// caller must have ruled out that this reaches Inf. See, if not nil, is shown the
// vector before each stage.
func (m *Matrix) multiply(ctx context.Context, p *pass, v *Vector, see func(operand []uint64)) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	src, shift := v.words, v.least
	for i, s := range p.stages {
		if see != nil {
			see(src)
		}
		// The last of several stages may overwrite v, which the first has read.
		dst := v.words
		if i == 0 || i < len(p.stages)-1 {
			if err := m.grow(&m.spares[i%2], wordsFor(v.lanes, m.widest)+simd.LineWords); err != nil {
				return err
			}
			dst = m.spares[i%2]
		}
		if s.out.gaps || len(p.stages) == 1 {
			simd.FillInf(dst[:wordsFor(v.lanes, s.out.size)])
		}
		bands := s.bands(v.lanes)
		// Neighbouring bands share cache lines, so a thread takes a few in a row.
		size := min(max(len(bands)/(8*m.workers()), 1), 8)
		err := parallel.Each(ctx, m.workers(), (len(bands)+size-1)/size, func(worker, task int) error {
			if err := m.grow(&m.arenas[worker], (p.lines+1)*simd.LineWords); err != nil {
				return err
			}
			for _, b := range bands[task*size : min((task+1)*size, len(bands))] {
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
		copy(v.lines(), src)
	}
	v.level += v.least + p.base
	return nil
}

func (s *stage) bands(l lanes) (bands []band) {
	for _, b := range s.blocks {
		for ; b.first < len(b.in.starts); b.first += l.perLine() {
			bands = append(bands, b)
		}
	}
	return bands
}
