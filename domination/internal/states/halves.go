package states

import (
	"context"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/walk"
)

// Halves is the transfer matrix as two factors, which label the top and the
// bottom half of a column.
//
// Each half leaves about half of a word untouched, so it is many copies of a
// small matrix: one copy for each value of the cells that it does not touch.
// For N states that takes memory in proportion to √N, where [Space.Factored] takes
// an index for every entry. The price is that the matrix has the states in an
// order of its own; a state's number in that order is its place.
type Halves struct {
	*walk.Matrix
	space  *Space
	states *numbering
}

// middle returns how many rows the top half labels. The bottom half touches the
// last of them too, and on a ring the first; this leaves the two about equally
// many untouched rows.
func (s *Space) middle() int {
	if s.column.ring {
		return s.column.height/2 + 1
	}
	return (s.column.height + 1) / 2
}

// HalvesBytes returns about how much memory [Space.Halves] takes, with some
// vectors that pass through it.
func (s *Space) HalvesBytes(vectors int) float64 {
	return s.bytesWith(func(widest float64) float64 { return walk.EstimateMemory(widest, vectors) })
}

// PruneBytes is [Space.HalvesBytes] for pruning.
func (s *Space) PruneBytes() float64 { return s.bytesWith(walk.EstimatePruneMemory) }

// bytesWith adds the memory of the halves to that of the vectors, which is given as a
// function of their length for entries of one byte.
func (s *Space) bytesWith(vectorBytes func(widest float64) float64) float64 {
	widest := max(s.Count(), s.cuts[s.middle()].count())
	// A vector's entries lie about as far apart as a column's costs, and a step adds
	// as much again. That must fit a byte, or else each entry takes two.
	byCost := func(a, b Label) int { return a.Cost - b.Cost }
	labelSpread := slices.MaxFunc(s.column.labels, byCost).Cost - slices.MinFunc(s.column.labels, byCost).Cost
	entryBytes := 1.0
	if 2*labelSpread*s.column.height > math.MaxUint8 {
		entryBytes = 2
	}
	// These bytes were measured, for each row of a small matrix and each of its factors. A ring's
	// halves share a second cell, and its classes are many.
	perRow := 300.0
	if s.column.ring {
		perRow = 1500
	}
	return entryBytes*vectorBytes(widest) + perRow*float64(s.column.height)*math.Sqrt(widest)
}

// Halves builds the two factors.
func (s *Space) Halves(ctx context.Context, be *cpu.Backend) (*Halves, error) {
	height, middle := s.column.height, s.middle()
	cuts := [2]*numbering{newNumbering(s.cuts[0], middle, 0), newNumbering(s.cuts[middle], middle, 1)}
	d := newDiagrams(s.lastID)
	kinds, tailClasses := d.classifyTails(slices.Concat(cuts[0].byRank, cuts[1].byRank), height-middle)
	inner := span{0, middle - 1}
	if s.column.ring {
		inner.first = 1
	}
	halves := []half{
		{space: s, labelled: span{0, middle}, untouched: span{middle, height}, from: cuts[0], to: cuts[1], classes: tailClasses},
		{space: s, labelled: span{middle, height}, untouched: inner, from: cuts[1], to: cuts[0], classes: classifyHeads(cuts, inner), tails: kinds},
	}
	if middle == height { // a column of one vertex
		halves = halves[:1]
	}
	factors := make([]walk.Factor, len(halves))
	for i, h := range halves {
		var err error
		if factors[i], err = h.factor(ctx, d); err != nil {
			return nil, err
		}
	}
	matrix, err := walk.New(ctx, be, factors...)
	if err != nil {
		return nil, err
	}
	return &Halves{matrix, s, cuts[0]}, nil
}

// Place returns the row and column of the matrix that stand for a state.
func (h *Halves) Place(state int) int { return h.states.place(state) }

// State is the inverse of [Halves.Place].
func (h *Halves) State(place int) int { return h.states.rank(place) }
