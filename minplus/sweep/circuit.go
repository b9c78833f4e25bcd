package sweep

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

// A circuit computes a row times the matrix with two-input minima. It is far
// smaller than the factors: a column with one entry needs no gate, weights are
// carried along as known offsets and added only at the end, and equal gates
// are made once.
type circuit struct {
	// Wires 0 to states−1 are the inputs, and wire states+i comes from gates[i].
	states  int
	gates   []gate
	layers  []int // layers[f] is the first gate after those of factor f
	outputs []signal
}

// gate gives the least of x + weight and y.
type gate struct{ x, y, weight uint32 }

// signal is a wire plus offset, which is the lightest path from any input. It
// also knows the heaviest.
type signal struct {
	wire             uint32
	offset, heaviest int64
}

const noWire = math.MaxUint32

// size returns the arguments of EstimateMemory.
func size(matrix *minplus.Factored) (states, minima float64) {
	for _, factor := range matrix.Factors() {
		sparse := factor.Raw()
		states = max(states, float64(sparse.Rows))
		used := make([]bool, sparse.Cols)
		for _, j := range sparse.Col {
			if used[j] {
				minima++
			}
			used[j] = true
		}
	}
	return states, minima
}

func buildCircuit(ctx context.Context, matrix *minplus.Factored, minima float64) (*circuit, error) {
	states, _ := matrix.Dims()
	c := &circuit{states: states, outputs: make([]signal, states)}
	for i := range c.outputs {
		c.outputs[i].wire = uint32(i)
	}
	if float64(states)+minima >= math.MaxInt32 {
		return nil, fmt.Errorf("sweep: %w: the factors hold more than 2³¹ entries", minplus.ErrMemory)
	}
	c.gates = make([]gate, 0, int(minima))
	var spare []signal
	made := map[gate]uint32{}
	for _, factor := range matrix.Factors() {
		clear(made)
		spare, c.outputs = c.outputs, c.addFactor(ctx, spare[:0], factor.Raw().Transpose(), made)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.layers = append(c.layers, len(c.gates))
	}
	return c, nil
}

// addFactor appends to next the signal of each column, until ctx is done.
func (c *circuit) addFactor(ctx context.Context, next []signal, columns raw.Sparse, made map[gate]uint32) []signal {
	next = slices.Grow(next, columns.Rows)
	var terms []signal
	for j := 0; j < columns.Rows && ctx.Err() == nil; j++ {
		if len(made) > columns.Rows+1<<16 { // a dense factor would fill memory for little gain
			clear(made)
		}
		terms = terms[:0]
		rows, weights := columns.Row(j)
		for e, row := range rows {
			if term := c.outputs[row]; term.wire != noWire {
				terms = append(terms, signal{term.wire, term.offset + int64(weights[e]), term.heaviest + int64(weights[e])})
			}
		}
		// One order for all columns lets them share their first gates.
		slices.SortFunc(terms, func(a, b signal) int { return cmp.Compare(a.wire, b.wire) })
		least := signal{wire: noWire}
		for _, term := range terms {
			least = c.least(least, term, made)
		}
		next = append(next, least)
	}
	return next
}

func (c *circuit) least(x, y signal, made map[gate]uint32) signal {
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
	g := gate{x.wire, y.wire, uint32(x.offset - y.offset)}
	wire, ok := made[g]
	if !ok {
		wire = uint32(c.states + len(c.gates))
		made[g], c.gates = wire, append(c.gates, g)
	}
	y.wire = wire
	return y
}

// readers counts, for each wire, the outputs and useful gates that read it.
func (c *circuit) readers() []uint32 {
	readers := make([]uint32, c.states+len(c.gates))
	for _, out := range c.outputs {
		if out.wire != noWire {
			readers[out.wire]++
		}
	}
	for i, g := range slices.Backward(c.gates) {
		if readers[c.states+i] > 0 {
			readers[g.x]++
			readers[g.y]++
		}
	}
	return readers
}

// rowMinima returns the least entry of each row of the matrix, or Inf64.
func rowMinima(matrix *minplus.Factored) []int64 {
	_, states := matrix.Dims()
	after := make([]int64, states)
	for _, factor := range slices.Backward(matrix.Factors()) {
		before := slices.Repeat([]int64{minplus.Inf64}, factor.Raw().Rows)
		for e := range factor.All() {
			if after[e.Col] != minplus.Inf64 {
				before[e.Row] = min(before[e.Row], int64(e.Value)+after[e.Col])
			}
		}
		after = before
	}
	return after
}
