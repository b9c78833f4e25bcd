package states

import "context"

// symmetry permutes the rows of a column, and so the states, without changing the
// matrix: it rotates a ring by some rows, and may then reflect the column.
type symmetry struct {
	rotation int
	mirrored bool
}

// symmetriesOf lists all the symmetries of a column, the identity first.
func symmetriesOf(shape Shape) []symmetry {
	list := []symmetry{{0, false}, {0, true}}
	for rotation := 1; shape.Ring && rotation < shape.Height; rotation++ {
		list = append(list, symmetry{rotation, false}, symmetry{rotation, true})
	}
	return list
}

// Symmetries returns the number of symmetries of a column, including the identity.
func (s *Space) Symmetries() int { return len(s.symmetries) }

// at returns the cell in one row of a word's image.
func (y symmetry) at(word []cell, row int) cell {
	if row += y.rotation; row >= len(word) {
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
	for word := range s.cuts[0].prefixes(s.column.height) {
		if word.rank%statesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if s.isFirstOfOrbit(word.cells) {
			states = append(states, word.rank)
		}
	}
	return states, nil
}

// isFirstOfOrbit reports whether no image of a word comes before it.
func (s *Space) isFirstOfOrbit(word []cell) bool {
	for _, y := range s.symmetries[1:] { // all but the identity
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
	for _, y := range h.space.symmetries {
		for row := range image {
			image[row] = y.at(word, row)
		}
		rank, _ := h.states.words.rank(image)
		places = append(places, h.Place(rank))
	}
	return places
}
