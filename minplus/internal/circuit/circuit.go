// Package circuit compiles a product of sparse factors to a straight-line
// program that multiplies many vectors by it at once, one in each lane of a
// cache line. Packages sweep and walk run such programs.
//
// It works like a small compiler. A gate is one two-input minimum, and a wire
// is an entry of the input vector or the result of a gate. The steps are to
// build the circuit of gates (circuit.go), to order the gates for the cache
// (schedule.go), and to allocate a cache line to each wire, as a compiler
// allocates registers (program.go). Together they take O(e·log f) time for
// f factors with e entries in all.
package circuit

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// A circuit computes the product of a vector and the matrix with two-input minima. It is far
// smaller than the factors: a column with one entry needs no gate, weights are
// carried along as known offsets, of which a gate adds only the difference, and equal
// gates are made once.
type circuit struct {
	// Wires 0 to states−1 are the inputs, and wire states+i comes from gates[i].
	states  int
	gates   []gate
	layers  []int // the gates of factor f end just before gates[layers[f]]
	outputs []signal

	// To find an equal gate while the circuit is built, each gate is kept in a linked
	// list that belongs to the higher-numbered of its two input wires. A link is a
	// gate's index plus 1, or 0 at the end of a list.
	newest []uint32 // by wire: the head of its list
	older  []uint32 // by gate: the next in its list
}

// gate computes min(x + weight, y), where x and y are wires.
type gate struct{ x, y, weight uint32 }

// signal is one entry of a partial product. Its value is that of the wire plus
// offset, or Inf if the wire is noWire. The offset is the weight of the lightest
// path through the factors from any input to this entry, and heaviest that of the
// heaviest path, which bounds how far a value can grow.
type signal struct {
	wire             uint32
	offset, heaviest int64
}

const noWire = math.MaxUint32

// Raw returns the storage of a matrix's factors, in the form that this package takes.
func Raw[S interface{ Raw() raw.Sparse }](factors []S) []raw.Sparse {
	storage := make([]raw.Sparse, len(factors))
	for i, factor := range factors {
		storage[i] = factor.Raw()
	}
	return storage
}

// Size returns the greatest dimension of a factor, and an upper bound on the number
// of minima in a product with a vector: one for each entry but the first of its column.
// If ctx is done, the counts are too low.
func Size(ctx context.Context, factors []raw.Sparse) (states, minima float64) {
	for _, sparse := range factors {
		states = max(states, float64(sparse.Rows), float64(sparse.Cols))
		used := make([]bool, sparse.Cols)
		for e := range until(ctx, len(sparse.Col)) {
			if used[sparse.Col[e]] {
				minima++
			}
			used[sparse.Col[e]] = true
		}
	}
	return states, minima
}

// until yields 0 to count−1, and stops early once ctx is done. Every long loop
// of the package uses it. A function whose loop was cut short has an incomplete result,
// so its caller must check ctx.Err before it uses that result.
func until(ctx context.Context, count int) iter.Seq[int] {
	const stepsPerCheck = 1 << 12
	return func(yield func(int) bool) {
		for i := range count {
			if (i%stepsPerCheck == 0 && ctx.Err() != nil) || !yield(i) {
				return
			}
		}
	}
}

func build(ctx context.Context, factors []raw.Sparse, side Side) (*circuit, error) {
	inputs, outputs := factors[0].Rows, factors[len(factors)-1].Cols
	if side == Column {
		inputs, outputs = outputs, inputs
		factors = slices.Clone(factors)
		slices.Reverse(factors)
	}
	c := &circuit{states: max(inputs, outputs), outputs: make([]signal, inputs)}
	for i := range c.outputs {
		c.outputs[i].wire = uint32(i)
	}
	_, minima := Size(ctx, factors)
	if float64(c.states)+minima >= math.MaxInt32 {
		return nil, errTooManyEntries
	}
	c.gates = make([]gate, 0, int(minima))
	var spare []signal
	c.newest, c.older = make([]uint32, c.states, c.states+int(minima)), make([]uint32, 0, int(minima))
	for _, terms := range factors {
		if side == Row {
			terms = terms.Transpose()
		}
		spare, c.outputs = c.outputs, c.addFactor(ctx, spare[:0], terms)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if int64(c.states)+int64(len(c.gates)) >= math.MaxInt32 {
			return nil, errTooManyEntries
		}
		c.layers = append(c.layers, len(c.gates))
	}
	c.newest, c.older = nil, nil
	for len(c.outputs) < c.states {
		c.outputs = append(c.outputs, signal{wire: noWire})
	}
	return c, nil
}

var errTooManyEntries = fmt.Errorf("%w: the factors hold more than 2³¹ entries", memory.ErrTooLarge)

// addFactor multiplies c.outputs by one more factor, and appends the new outputs to
// next. The argument columns is the factor's transpose, so its row j lists the terms whose
// minimum is output j.
func (c *circuit) addFactor(ctx context.Context, next []signal, columns raw.Sparse) []signal {
	next = slices.Grow(next, columns.Rows)
	var terms []signal
	for j := range until(ctx, columns.Rows) {
		terms = terms[:0]
		start, end := columns.Start[j], columns.Start[j+1]
		rows, weights := columns.Col[start:end], columns.Value[start:end]
		for e, row := range rows {
			if term := c.outputs[row]; term.wire != noWire {
				terms = append(terms, signal{term.wire, term.offset + int64(weights[e]), term.heaviest + int64(weights[e])})
			}
		}
		// Sort the terms by wire, so that outputs whose first terms are the same share their first gates.
		slices.SortFunc(terms, func(a, b signal) int { return cmp.Compare(a.wire, b.wire) })
		least := signal{wire: noWire}
		for _, term := range terms {
			least = c.least(least, term)
		}
		next = append(next, least)
	}
	return next
}

// least returns the signal min(x, y). It uses min(x + a, y + b) = min(x + (a − b), y) + b
// with a ≥ b, so that the gate's weight is not negative and b remains an offset.
func (c *circuit) least(x, y signal) signal {
	if x.wire == noWire {
		return y
	}
	if x.offset < y.offset || (x.offset == y.offset && x.wire > y.wire) {
		x, y = y, x
	}
	y.heaviest = max(x.heaviest, y.heaviest)
	if x.wire == y.wire {
		return y
	}
	y.wire = c.wireOf(gate{x.wire, y.wire, uint32(x.offset - y.offset)})
	return y
}

// wireOf returns the output of a gate, which it adds unless an equal one exists.
func (c *circuit) wireOf(g gate) uint32 {
	const maxTries = 16 // in a dense factor the lists are long, and searching them gains little
	later := max(g.x, g.y)
	for n, tries := c.newest[later], 0; n != 0 && tries < maxTries; n, tries = c.older[n-1], tries+1 {
		if c.gates[n-1] == g {
			return uint32(c.states) + n - 1
		}
	}
	c.gates, c.older = append(c.gates, g), append(c.older, c.newest[later])
	c.newest[later] = uint32(len(c.gates))
	c.newest = append(c.newest, 0)
	return uint32(len(c.newest) - 1)
}

// readers counts, for each wire, the outputs and live gates that read it. A gate is
// live if some output depends on it.
func (c *circuit) readers(ctx context.Context) []uint32 {
	readers := make([]uint32, c.states+len(c.gates))
	for _, out := range c.outputs {
		if out.wire != noWire {
			readers[out.wire]++
		}
	}
	for back := range until(ctx, len(c.gates)) {
		i := len(c.gates) - 1 - back
		if g := c.gates[i]; readers[c.states+i] > 0 {
			readers[g.x]++
			readers[g.y]++
		}
	}
	return readers
}
