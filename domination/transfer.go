package domination

import (
	"context"
	"fmt"
	"runtime"

	"github.com/tropical/tropical/domination/internal/states"
	"github.com/tropical/tropical/minplus"
)

// Transfer is the states of a column and the matrix that leads from one column
// to the next: entry (q, p) is the least cost of a column that turns state q into
// state p. States that occur in no valid labelling are left out.
type Transfer struct {
	problem Problem
	space   *states.Space
}

// NewTransfer derives the states of a problem from its rule. It stores none of
// them, so for rules with few labels it is quick at any m up to the limit of 32.
func NewTransfer(ctx context.Context, p Problem) (*Transfer, error) {
	c, err := newCall(ctx, p, 0, Options{})
	if err != nil {
		return nil, err
	}
	space, err := c.space(family{p.Graph, p.M})
	if err != nil {
		return nil, c.withName(err)
	}
	return &Transfer{p, space}, nil
}

func (t *Transfer) checkMemory(bytes float64) error {
	if err := checkMemory(bytes); err != nil {
		return fmt.Errorf("%s has %.0f states: %w", t.problem.Name(0), t.space.Count(), err)
	}
	return nil
}

// States returns the number of states.
func (t *Transfer) States() int {
	if t.space == nil {
		return 0
	}
	return int(t.space.Count())
}

// Word describes a state by a digit for each vertex of the column, from the top.
// Equal digits mean that the vertices give the same and still need the same.
// States are numbered in the lexicographic order of their words. For
// 2-domination, 0 is in the set, 1 is dominated twice and 2 once, as in the paper.
// It panics if there is no such state.
func (t *Transfer) Word(state int) []int {
	if state < 0 || state >= t.States() {
		panic(fmt.Sprintf("domination: no state %d among %d", state, t.States()))
	}
	return t.space.Word(state)
}

// Factored returns the matrix as a product of m sparse factors, each of which
// labels one vertex of the new column.
func (t *Transfer) Factored(ctx context.Context) (*minplus.Factored, error) {
	if err := t.checkMemory(t.space.FactoredBytes()); err != nil {
		return nil, err
	}
	return t.space.Factored(ctx, runtime.GOMAXPROCS(0))
}

func matrixBytes(space *states.Space) float64 { return 2 * space.Count() * space.Count() }

// Dense returns the matrix in dense form.
func (t *Transfer) Dense(ctx context.Context) (*minplus.Matrix, error) {
	if err := t.checkMemory(t.space.FactoredBytes() + matrixBytes(t.space)); err != nil {
		return nil, err
	}
	factors, err := t.Factored(ctx)
	if err != nil {
		return nil, err
	}
	return factors.Dense(ctx, nil)
}

// Representatives returns the first state of each orbit under the symmetries of
// a column: its reflection and, if it is a cycle, its rotations. These rows of
// the matrix determine the others.
func (t *Transfer) Representatives() []int {
	rows, _ := t.space.Representatives(context.Background()) // it fails only if cancelled
	return rows
}

// shape is the problem as package states takes it.
func (p Problem) shape() states.Shape {
	shape := states.Shape{Height: p.M, Ring: p.Graph.ring(), Closed: p.Graph.closed()}
	shape.Labels = p.rule().compiled()
	return shape
}
