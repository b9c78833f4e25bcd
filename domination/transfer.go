package domination

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/memory"
)

// maxHeight is the tallest column whose states are even counted. Taller ones
// are refused with the needs of this one as a lower bound.
const maxHeight = 32

// Transfer is the states of a column and the matrix that leads from one column
// to the next: entry (q, p) is the least cost of a column that turns state q into
// state p. States that occur in no valid labelling are left out.
type Transfer struct {
	problem Problem
	column  *column
	moves   [][]*move // by row
	cuts    []*words  // the words before each row is decided, and after the last
	entries float64   // in all the factors
}

// NewTransfer derives the states of a problem from its rule. It stores none of
// them, so for rules with few labels it is quick at any m up to the limit of 32.
func NewTransfer(ctx context.Context, p Problem) (*Transfer, error) {
	return newTransfer(ctx, p, (*Transfer).factorBytes)
}

// newTransfer refuses a problem that is too tall, saying what it needs.
func newTransfer(ctx context.Context, p Problem, needs func(*Transfer) float64) (*Transfer, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	counted := p
	counted.M = min(p.M, maxHeight)
	f := stateFinder{diagrams: newDiagrams(), ctx: ctx, column: newColumn(counted)}
	for row := range counted.M {
		f.moves = append(f.moves, f.column.moves(row))
	}
	find := f.openStates
	if p.Graph.closed() {
		find = f.closedStates
	}
	states := find()
	cuts := f.cuts(states, states)
	if f.err != nil {
		return nil, f.err
	}
	cuts[0], cuts[counted.M] = states, states
	t := &Transfer{problem: p, column: f.column, moves: f.moves, cuts: cuts, entries: f.entries(cuts)}
	if p.M > maxHeight || states.count() > float64(math.MaxInt) {
		return nil, fmt.Errorf("%s: %w: a column of %d needs %s, and the limit is %d rows",
			p.Name(0), minplus.ErrMemory, counted.M, memory.Format(needs(t)), maxHeight)
	}
	return t, nil
}

func (t *Transfer) checkMemory(bytes float64) error {
	if err := memory.Check(bytes); err != nil {
		return fmt.Errorf("%s has %.0f states: %w", t.problem.Name(0), t.cuts[0].count(), err)
	}
	return nil
}

// States returns the number of states.
func (t *Transfer) States() int { return int(t.cuts[0].count()) }

// Word describes a state by a digit for each vertex of the column, from the top.
// Equal digits mean that the vertices give the same and still need the same.
// States are numbered in the lexicographic order of their words. For
// 2-domination, 0 is in the set, 1 is dominated twice and 2 once, as in the paper.
// It panics if there is no such state.
func (t *Transfer) Word(state int) []int {
	if state < 0 || state >= t.States() {
		panic(fmt.Sprintf("domination: no state %d among %d", state, t.States()))
	}
	alphabet, digits := t.column.alphabet(), make([]int, t.problem.M)
	for row, c := range t.cuts[0].word(state) {
		digits[row] = slices.Index(alphabet, c)
	}
	return digits
}

// widest returns the size of the largest cut.
func (t *Transfer) widest() float64 {
	return slices.MaxFunc(t.cuts, func(a, b *words) int { return cmp.Compare(a.count(), b.count()) }).count()
}

// columns counts those of all the factors, which have as many rows.
func (t *Transfer) columns() (count float64) {
	for _, cut := range t.cuts[1:] {
		count += cut.count()
	}
	return count
}

func (t *Transfer) factorBytes() float64 {
	const perEntry, perRow = 6, 8
	return perEntry*t.entries + perRow*(t.columns()+2*t.widest())
}

// Factored returns the matrix as a product of m sparse factors, each of which
// decides one vertex of the new column.
func (t *Transfer) Factored(ctx context.Context) (*minplus.Factored, error) {
	return t.factors(ctx, nil)
}

func (t *Transfer) factors(ctx context.Context, be *cpu.Backend) (*minplus.Factored, error) {
	if err := t.checkMemory(t.factorBytes()); err != nil {
		return nil, err
	}
	factors, errs := make([]*minplus.Sparse, len(t.moves)), make([]error, len(t.moves))
	var wait sync.WaitGroup
	workers := min(be.Threads(), 4) // each holds a spare copy of its row starts
	for worker := range workers {
		wait.Go(func() {
			for row := worker; row < len(factors) && ctx.Err() == nil; row += workers {
				factors[row], errs[row] = t.factor(row)
			}
		})
	}
	wait.Wait()
	if err := cmp.Or(ctx.Err(), cmp.Or(errs...)); err != nil {
		return nil, err
	}
	return minplus.NewFactored(factors...)
}

func (t *Transfer) factor(row int) (*minplus.Sparse, error) {
	from, to := t.cuts[row], t.cuts[row+1]
	return minplus.NewSparse(int(from.count()), int(to.count()), func(yield func(minplus.Entry) bool) {
		for _, mv := range t.moves[row] {
			cost := int16(mv.labels[mv.label].Cost)
			more := mv.runs(from, to, 0, 0, 0, func(source, target, length int) bool {
				for i := range length {
					if !yield(minplus.Entry{Row: source + i, Col: target + i, Value: cost}) {
						return false
					}
				}
				return true
			})
			if !more {
				return
			}
		}
	})
}

func (t *Transfer) matrixBytes() float64 { return 2 * t.cuts[0].count() * t.cuts[0].count() }

// Dense returns the matrix in dense form.
func (t *Transfer) Dense(ctx context.Context) (*minplus.Matrix, error) { return t.matrix(ctx, nil) }

func (t *Transfer) matrix(ctx context.Context, be *cpu.Backend) (*minplus.Matrix, error) {
	if err := t.checkMemory(t.factorBytes() + t.matrixBytes()); err != nil {
		return nil, err
	}
	factors, err := t.factors(ctx, be)
	if err != nil {
		return nil, err
	}
	return factors.Dense(ctx, be)
}

// Representatives returns the first state of each orbit under the symmetries of
// a column: its reflection and, if it is a cycle, its rotations. These rows of
// the matrix determine the others.
func (t *Transfer) Representatives() []int {
	turns := 1
	if t.column.ring {
		turns = t.problem.M
	}
	states := []int{}
	for state, word := range t.cuts[0].all(t.problem.M) {
		if leadsOrbit(word, turns) {
			states = append(states, state)
		}
	}
	return states
}

func leadsOrbit(word []cell, turns int) bool {
	m := len(word)
	for turn := range turns {
		for _, mirrored := range [...]bool{false, true} {
			order := 0
			for i := 0; i < m && order == 0; i++ {
				j := (i + turn) % m
				if mirrored {
					j = m - 1 - j
				}
				order = compareCells(word[j], word[i])
			}
			if order < 0 {
				return false
			}
		}
	}
	return true
}
