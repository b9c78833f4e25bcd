package circuit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// Side says where the vector stands in a product with the matrix M.
type Side int

// The two sides.
const (
	Row    Side = iota // x ⊗ M
	Column             // M ⊗ x
)

// Other returns the opposite side.
func (s Side) Other() Side { return Row + Column - s }

// Program multiplies vectors by a matrix, in place. It works on an arena, an array of
// cache lines, each holding one entry of every vector. Entry i of the operand starts
// in line i, and entry i of the product ends there.
type Program struct {
	// States is the greater dimension of the matrix. Lines is the number of cache lines in the arena.
	States, Lines int
	// The weight of every path through the factors is between Base and Base+Spread.
	// The program computes the product minus Base, so no value that it forms exceeds
	// the greatest finite input by more than Spread.
	Base, Spread int64

	ops     []simd.Op
	weights []uint32 // nil if all are 0
	outputs []simd.Output
}

// InfWeight is Inf among the weights of a program.
const InfWeight = math.MaxUint32

// Compile returns the program for vectors on one side of a product of factors.
func Compile(ctx context.Context, factors []raw.Sparse, side Side) (*Program, error) {
	c, err := build(ctx, factors, side)
	if err != nil {
		return nil, err
	}
	p := &Program{States: c.states, Lines: c.states}
	p.setWeightRange(c)
	var readers, order, place []uint32
	for _, step := range []func(){
		func() { readers = c.readers(ctx) },
		func() { order = c.schedule(ctx, readers) },
		func() { place = p.allocate(ctx, c, order, readers) },
		func() { p.orderOutputs(ctx, c, place) },
		func() { p.placePrefetches(ctx) },
	} {
		step()
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if float64(p.Lines)*simd.LineWords > math.MaxUint32 {
			return nil, fmt.Errorf("%w: the matrix is too large: its program needs more than 32 GB of working memory", memory.ErrTooLarge)
		}
	}
	return p, nil
}

// SetOnward sets the weights with which [Run] computes [simd.Tally].Next, the minimum over i of
// entry i of the product plus onward[i]. If they are the row minima of the matrix, Next predicts
// the least entry of the following product. They are initially 0.
func (p *Program) SetOnward(onward []uint32) {
	for i := range p.outputs[:p.States] {
		p.outputs[i].Onward = onward[p.outputs[i].Dst/simd.LineWords]
	}
}

// Run replaces each vector in the arena by its product, minus p.Base and its lane of
// tally.Shift, and updates the statistics in the tally. The caller must ensure that
// the greatest finite input plus p.Spread is below the greatest T, which stands for Inf.
func Run[T simd.Lane](ctx context.Context, set *simd.Set, p *Program, arena []uint64, tally *simd.Tally) error {
	const opsPerCheck = 1 << 17 // an assembly call cannot be preempted; this many take about 1 ms at worst
	for start := 0; start == 0 || start < len(p.ops); start += opsPerCheck {
		if err := ctx.Err(); err != nil {
			return err
		}
		weights := p.weights
		if weights != nil {
			weights = weights[start:]
		}
		simd.Relax[T](set, arena, p.ops[start:min(start+opsPerCheck, len(p.ops))], weights)
	}
	simd.Finish[T](set, arena, p.outputs, tally)
	return nil
}

// CopyLines copies an arena or a vector in pieces. A single copy of gigabytes cannot be
// preempted, and would hold up the garbage collector, and with it the whole process.
func CopyLines(dst, src []uint64) {
	const pieceWords = 1 << 15
	_ = parallel.Ranges(context.Background(), 1, min(len(dst), len(src)), pieceWords, func(start, end int) error {
		copy(dst[start:end], src[start:end])
		return nil
	})
}

func (p *Program) setWeightRange(c *circuit) {
	lightest, heaviest := int64(math.MaxInt64), int64(math.MinInt64)
	for _, out := range c.outputs {
		if out.wire != noWire {
			lightest, heaviest = min(lightest, out.offset), max(heaviest, out.heaviest)
		}
	}
	if lightest <= heaviest {
		p.Base, p.Spread = lightest, heaviest-lightest
	}
}

// address returns the index in the arena of the first word of a line.
func address(line int) uint32 { return uint32(line) * simd.LineWords }

// allocate writes the ops and returns the address of each wire. A result takes
// the line that was freed last, which is still in the cache.
func (p *Program) allocate(ctx context.Context, c *circuit, order, readers []uint32) []uint32 {
	place := make([]uint32, len(readers))
	var free []uint32
	for i := range c.states {
		if place[i] = address(i); readers[i] == 0 {
			free = append(free, place[i])
		}
	}
	p.ops, p.weights = make([]simd.Op, len(order)), make([]uint32, len(order))
	for n := range until(ctx, len(order)) {
		i := order[n]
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

func (p *Program) newLine() uint32 {
	p.Lines++
	return address(p.Lines - 1)
}

// orderOutputs schedules the final moves, which copy output i to line i. This is a
// compiler's parallel-move problem: a line may be overwritten only when no pending
// move reads it. It follows chains of moves, so that the line written is the one just
// read, which is in the cache. What then remains are cycles.
func (p *Program) orderOutputs(ctx context.Context, c *circuit, place []uint32) {
	moves := make([]simd.Output, p.States)
	waiting := make([]uint32, p.Lines) // other outputs still to read each line
	for i, out := range c.outputs {
		moves[i] = simd.Output{Dst: address(i), Src: address(i), Weight: InfWeight}
		if out.wire != noWire {
			moves[i].Src, moves[i].Weight = place[out.wire], uint32(out.offset-p.Base)
		}
		if moves[i].Src != moves[i].Dst {
			waiting[moves[i].Src/simd.LineWords]++
		}
	}
	p.outputs = make([]simd.Output, 0, p.States+simd.OutputsAhead)
	done := make([]bool, p.States)
	follow := func(i int) {
		for i < p.States && !done[i] && waiting[i] == 0 {
			p.outputs, done[i] = append(p.outputs, moves[i]), true
			if i = int(moves[i].Src / simd.LineWords); i < p.States && !done[i] {
				waiting[i]--
			}
		}
	}
	for i := range until(ctx, p.States) {
		follow(i)
	}
	for i := range until(ctx, p.States) {
		if !done[i] { // i is on a cycle of moves; copying its source to a new line breaks the cycle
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
	p.outputs = p.outputs[:p.States+simd.OutputsAhead] // padding, since simd.Finish reads ahead
}

// placePrefetches finds each use of a line that has probably left the cache, and
// assigns its prefetch to an earlier op. Each op can prefetch one line.
func (p *Program) placePrefetches(ctx context.Context) {
	const (
		stale        = 3000 // a line that has not been used for this many ops needs a prefetch
		shortestLead = 48   // the fewest ops from a prefetch to the use, for it to arrive in time
		longestLead  = 8000 // the most, for it not to be evicted again
		slack        = 1.3  // the rate of prefetches may exceed its average by this factor
	)
	lastUse := slices.Repeat([]int32{-stale - 1}, p.Lines)
	type need struct {
		op      int32
		address uint32
	}
	var needs []need
	for n := range until(ctx, len(p.ops)) {
		op := p.ops[n]
		for _, line := range [...]uint32{op.X, op.Y, op.Dst} {
			if last := &lastUse[line/simd.LineWords]; int32(n)-*last > stale {
				needs = append(needs, need{int32(n), line})
			}
			lastUse[line/simd.LineWords] = int32(n)
		}
	}
	// Such uses come in bursts, at the start of each group of gates. Going backwards,
	// spread their prefetches evenly over the preceding group, so that loading overlaps
	// computing. A token bucket limits the rate: each op adds pace to credit, and a prefetch costs 1.
	pace, credit := slack*float64(len(needs))/float64(len(p.ops)), 0.0
	for back := range until(ctx, len(p.ops)) {
		n := len(p.ops) - 1 - back
		p.ops[n].Ahead, credit = p.ops[n].Dst, min(credit, 1)+pace
		for len(needs) > 0 && int(needs[len(needs)-1].op) > n+longestLead {
			needs = needs[:len(needs)-1] // it would be evicted before its use
		}
		if last := len(needs) - 1; last >= 0 && credit >= 1 && int(needs[last].op) >= n+shortestLead {
			p.ops[n].Ahead, needs, credit = needs[last].address, needs[:last], credit-1
		}
	}
}
