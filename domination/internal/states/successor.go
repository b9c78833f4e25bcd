package states

import (
	"cmp"
	"context"
	"errors"
)

// Column is the labels of a column, from the top, and the state that it leaves.
type Column struct {
	Labels []uint8
	State  int
}

// Successor returns the first column after a state, in the order of the labels,
// for which optimal accepts the column's cost and the state that it leaves. If optimal
// rejects a cost for some state, it must reject every higher cost for that state too.
//
// It is a depth-first search that continues from a word only when it has found a
// cheaper path to it, so its cost grows with the words that the state can reach.
func (s *Space) Successor(ctx context.Context, state int, optimal func(cost, state int) bool) (Column, error) {
	height := s.column.height
	found := Column{Labels: make([]uint8, height)}
	atCut := make([][]cell, height+1) // the words on the path that is being tried
	for row := range atCut {
		atCut[row] = make([]cell, height)
	}
	atCut[0] = s.cuts[0].word(state)
	cheapest := map[[2]int]int{} // by cut and rank
	var search func(row, rank, cost int) bool
	search = func(row, rank, cost int) bool {
		if row == height {
			found.State = rank
			return optimal(cost, rank)
		}
		if earlier, ok := cheapest[[2]int{row, rank}]; (ok && earlier <= cost) || ctx.Err() != nil {
			return false
		}
		cheapest[[2]int{row, rank}] = cost
		for _, mv := range s.moves[row] {
			// Most moves fail in their own row, which is quick to see.
			if _, ok := mv.rewrite(row, atCut[row][row]); !ok || !mv.apply(atCut[row+1], atCut[row]) {
				continue
			}
			found.Labels[row] = uint8(mv.label)
			if next, ok := s.cuts[row+1].rank(atCut[row+1]); ok && search(row+1, next, cost+mv.cost()) {
				return true
			}
		}
		return false
	}
	if !search(0, state, 0) {
		return Column{}, cmp.Or(ctx.Err(), errors.New("domination: no column continues a cheapest labelling"))
	}
	return found, nil
}
