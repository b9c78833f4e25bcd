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

func buildCircuit(ctx context.Context, matrix *minplus.Factored) (*circuit, error) {
	states, _ := matrix.Dims()
	c := &circuit{states: states, outputs: make([]signal, states)}
	for i := range c.outputs {
		c.outputs[i].wire = uint32(i)
	}
	var spare []signal
	made := map[gate]uint32{}
	for _, factor := range matrix.Factors() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if float64(states)+float64(len(c.gates))+float64(factor.Len()) >= math.MaxInt32 {
			return nil, fmt.Errorf("sweep: %w: the factors hold more than 2³¹ entries", minplus.ErrMemory)
		}
		clear(made)
		spare, c.outputs = c.outputs, c.addFactor(spare[:0], factor.Raw().Transpose(), made)
		c.layers = append(c.layers, len(c.gates))
	}
	return c, nil
}

// addFactor appends to next the signal of each column.
func (c *circuit) addFactor(next []signal, columns raw.Sparse, made map[gate]uint32) []signal {
	next = slices.Grow(next, columns.Rows)
	var terms []signal
	for j := range columns.Rows {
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
