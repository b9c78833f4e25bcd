package states

import (
	"context"
	"iter"
)

// symmetry permutes the rows of a column, and so the states, without changing the
// matrix: it turns a ring by some rows, and may then reflect the column.
type symmetry struct {
	turn     int
	mirrored bool
}

// symmetries yields all of them, the identity first.
func (s *Space) symmetries() iter.Seq[symmetry] {
	return func(yield func(symmetry) bool) {
		for turn := range s.Symmetries() / 2 {
			if !yield(symmetry{turn, false}) || !yield(symmetry{turn, true}) {
				return
			}
		}
	}
}

// Symmetries returns how many a column has, with the identity.
func (s *Space) Symmetries() int {
	if s.column.ring {
		return 2 * s.column.height
	}
	return 2
}

// at returns the cell in one row of a word's image.
func (y symmetry) at(word []cell, row int) cell {
	if row += y.turn; row >= len(word) {
		row -= len(word)
	}
	if y.mirrored {
		row = len(word) - 1 - row
	}
	return word[row]
}

// Representatives returns, in order, the states that come before all their images.
func (s *Space) Representatives(ctx context.Context) ([]int, error) {
	const statesPerCheck = 1 << 16
	states := []int{}
	for state, word := range s.cuts[0].all(s.column.height) {
		if state%statesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if s.isFirstOfOrbit(word) {
			states = append(states, state)
		}
	}
	return states, nil
}

func (s *Space) isFirstOfOrbit(word []cell) bool {
	for y := range s.symmetries() {
		order := 0
		for row := 0; row < len(word) && order == 0; row++ {
			order = compareCells(y.at(word, row), word[row])
		}
		if order < 0 {
			return false
		}
	}
	return true
}

// Images returns the places to which the symmetries take a place. It is for
// closed shapes, and may name a place more than once.
func (h *Halves) Images(place int) []int {
	word := h.states.words.word(h.State(place))
	image := make([]cell, len(word))
	var places []int
	for y := range h.space.symmetries() {
		for row := range image {
			image[row] = y.at(word, row)
		}
		places = append(places, h.states.placeOf(image))
	}
	return places
}
