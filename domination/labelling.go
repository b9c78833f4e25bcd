package domination

import (
	"fmt"
	"iter"
	"slices"
)

// Labelling gives a label to each vertex of one graph.
type Labelling struct {
	Problem Problem
	N       int // the number of columns
	// Labels holds indices into the rule's labels, column after column.
	Labels []uint8

	least *int64 // the parameter's value, if Witness has found it
}

func newLabelling(p Problem, n int) *Labelling {
	return &Labelling{Problem: p, N: n, Labels: make([]uint8, p.M*n)}
}

// setLine sets the labels of row i, or else of column i.
func (l *Labelling) setLine(i int, isRow bool, labels []uint8) {
	if !isRow {
		copy(l.Labels[i*l.Problem.M:], labels)
		return
	}
	for col, label := range labels {
		l.Labels[col*l.Problem.M+i] = label
	}
}

// At returns the label of the vertex in a row and column, counting from 0. It
// panics if there is no such vertex.
func (l *Labelling) At(row, col int) int { return int(l.Labels[col*l.Problem.M:][:l.Problem.M][row]) }

// Vertex is the position of a vertex, counting from 0, and the cost of its label.
type Vertex struct{ Row, Col, Cost int }

// Members yields the vertices whose labels have a cost other than 0, row after row. For a rule
// that asks for a set, those are its members.
func (l *Labelling) Members() iter.Seq[Vertex] {
	return func(yield func(Vertex) bool) {
		labels := l.Problem.rule().Labels
		for row := range l.Problem.M {
			for col := range l.N {
				if cost := labels[l.At(row, col)].Cost; cost != 0 && !yield(Vertex{row, col, cost}) {
					return
				}
			}
		}
	}
}

// Verify checks the rule at every vertex, and returns the total cost or the
// first fault. It looks only at the graph, and shares no code with the solver.
func (l *Labelling) Verify() (cost int64, err error) {
	if err := l.check(); err != nil {
		return 0, err
	}
	rule, m := l.Problem.rule(), l.Problem.M
	ring, closed := l.Problem.Graph.Cycles()
	for col := range l.N {
		for row := range m {
			around := make([]int, 0, 4)
			for _, step := range [...]int{-1, 1} {
				if r, ok := neighbour(row+step, m, ring); ok {
					around = append(around, l.At(r, col))
				}
				if c, ok := neighbour(col+step, l.N, closed); ok {
					around = append(around, l.At(row, c))
				}
			}
			label := l.At(row, col)
			if !rule.Allows(label, around) {
				return 0, fmt.Errorf("the vertex in row %d, column %d has label %d, but its neighbours have %v", row, col, label, slices.Clone(around))
			}
			cost += int64(rule.Labels[label].Cost)
		}
	}
	return cost, nil
}

// neighbour returns where a step to position i of a path or cycle lands.
func neighbour(i, length int, cycle bool) (int, bool) {
	switch {
	case i < 0:
		return length - 1, cycle
	case i == length:
		return 0, cycle
	}
	return i, true
}

func (l *Labelling) check() error {
	if err := l.Problem.checkWith(int64(l.N)); err != nil {
		return err
	}
	if len(l.Labels)%l.N != 0 || len(l.Labels)/l.N != l.Problem.M {
		return fmt.Errorf("%w: %d labels for %d × %d vertices", ErrInvalid, len(l.Labels), l.Problem.M, l.N)
	}
	count := len(l.Problem.rule().Labels)
	for _, label := range l.Labels {
		if int(label) >= count {
			return fmt.Errorf("%w: label %d, in a rule that has %d", ErrInvalid, label, count)
		}
	}
	return nil
}
