package domination

import (
	"errors"
	"fmt"
	"strconv"
)

var (
	// ErrInvalid means that a rule, graph, size or option is not valid.
	ErrInvalid = errors.New("invalid problem")
	// ErrNoSet means that no labelling of the graph obeys the rule.
	ErrNoSet = errors.New("no valid set")
	// ErrPruneFaster is never returned. It is passed to [Options.Warn] at the start of a long
	// computation whose values [Prune] would find much sooner.
	ErrPruneFaster = errors.New("pruning would be much quicker")
)

// MaxN is the greatest length of a path or cycle.
const MaxN int64 = 1e15

// Graph is a kind of product with n columns of m vertices. Paths have 1 vertex
// or more, and cycles 3 or more.
type Graph int

// The kinds of graph.
const (
	Cylinder Graph = iota // P_m □ C_n
	Grid                  // P_m □ P_n
	Tube                  // C_m □ P_n
	Torus                 // C_m □ C_n
)

// String returns "cylinder", "grid", "tube" or "torus".
func (g Graph) String() string {
	if g < Cylinder || g > Torus {
		return fmt.Sprintf("Graph(%d)", int(g))
	}
	return [...]string{"cylinder", "grid", "tube", "torus"}[g]
}

// Cycles reports which factors are cycles: that of length m, and that of length n.
func (g Graph) Cycles() (m, n bool) { return g == Tube || g == Torus, g == Cylinder || g == Torus }

// ring reports whether each column is a cycle.
func (g Graph) ring() bool {
	m, _ := g.Cycles()
	return m
}

// closed reports whether the last column is joined to the first.
func (g Graph) closed() bool {
	_, n := g.Cycles()
	return n
}

// transposed returns the kind of graph with rows and columns exchanged.
func (g Graph) transposed() Graph {
	return [...]Graph{Cylinder: Tube, Grid: Grid, Tube: Cylinder, Torus: Torus}[g]
}

// Problem is a parameter on a family of graphs: those of one kind that have M rows, and any
// number n of columns.
type Problem struct {
	Rule  Rule // the zero Rule means TwoDomination
	Graph Graph
	M     int // the number of vertices in a column
}

// Name writes the parameter of the graph with n columns, such as "γ2(P_5 □ C_9)",
// or of the whole family if n is 0.
func (p Problem) Name(n int64) string { return p.rule().Symbol + "(" + p.graphName(n) + ")" }

func (p Problem) graphName(n int64) string {
	columns := "n"
	if n != 0 {
		columns = strconv.FormatInt(n, 10)
	}
	return fmt.Sprintf("%s_%d □ %s_%s", factorLetter(p.Graph.ring()), p.M, factorLetter(p.Graph.closed()), columns)
}

// factorLetter returns the letter for a cycle or a path.
func factorLetter(cycle bool) string {
	if cycle {
		return "C"
	}
	return "P"
}

func (p Problem) rule() Rule {
	if p.Rule.Symbol == "" && p.Rule.Labels == nil {
		return TwoDomination()
	}
	return p.Rule
}

func (p Problem) check() error {
	if p.Graph < Cylinder || p.Graph > Torus {
		return fmt.Errorf("%w: there is no %v", ErrInvalid, p.Graph)
	}
	if err := checkLength("m", int64(p.M), p.Graph.ring()); err != nil {
		return err
	}
	return p.rule().check()
}

func (p Problem) checkWith(n int64) error {
	if err := p.check(); err != nil {
		return err
	}
	return checkLength("n", n, p.Graph.closed())
}

func checkLength(name string, length int64, cycle bool) error {
	switch {
	case length > MaxN:
		return fmt.Errorf("%w: %s = %d is above the limit of 10^15", ErrInvalid, name, length)
	case cycle && length < minCycle:
		return fmt.Errorf("%w: %s = %d, but a cycle has 3 vertices or more", ErrInvalid, name, length)
	case length < 1:
		return fmt.Errorf("%w: %s = %d, but a path has 1 vertex or more", ErrInvalid, name, length)
	}
	return nil
}

// minCycle is the fewest vertices that a cycle can have.
const minCycle = 3

// minLength returns the fewest vertices of a cycle or a path.
func minLength(cycle bool) int {
	if cycle {
		return minCycle
	}
	return 1
}

func (p Problem) errNoSet(n int64) error { return fmt.Errorf("%s: %w", p.Name(n), ErrNoSet) }
