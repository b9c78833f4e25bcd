// Package proof checks certificates for the least cost γ(m, n) of a valid labelling
// of a cylinder, grid or torus with m rows of n vertices.
//
// A labelling gives each vertex a label, which has a cost. It is valid if a [Rule] allows
// each vertex's label beside the labels of its neighbours.
//
// A [Certificate] covers infinitely many sizes. The upper bounds come from its seeds, which are
// small labellings that can be stretched to any size (seed.go, torus.go). The lower bounds come
// from weights on strips of a few rows (lower.go), or for a grid from the frame of vertices along
// its edge (frame.go). Nothing in a certificate is trusted: different data gives different true
// bounds, or an error.
//
//	list, err := proof.Check(ctx, rule, certificate, proof.Resources{})
//	for _, bounds := range list {
//		if bounds.Covers(m, n) {
//			lower, upper := bounds.At(m, n)
//		}
//	}
//
// The arguments are set out, with their sources, in docs/cylinders.md.
package proof

import (
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus/cpu"
)

var (
	// ErrRejected means that a certificate proves nothing about a rule.
	ErrRejected = errors.New("the certificate is rejected")
	// ErrContradiction means that a lower bound exceeds an upper bound. No certificate
	// can cause that, so the fault is in the checker or in a rule that changes its answers.
	ErrContradiction = errors.New("the bounds contradict each other, so the check itself is faulty")
)

func reject(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrRejected, fmt.Sprintf(format, args...))
}

// Rule says what each label costs, and whether a vertex may have a label when
// its neighbours have the given ones, in whatever order. Costs must lie within ±100, as
// package domination ensures, so that charges fit int16.
type Rule interface {
	Costs() []int
	Allows(label int, neighbours []int) bool
}

// Graph is the kind of graph that a certificate is about.
type Graph string

// The kinds of graph. A certificate that names none is about cylinders.
const (
	Cylinder Graph = ""      // P_m □ C_n
	Grid     Graph = "grid"  // P_m □ P_n
	Torus    Graph = "torus" // C_m □ C_n
)

// Certificate is the data of a proof. A cylinder has Inner and Border, a torus only
// Inner, and a grid only Frame.
type Certificate struct {
	Graph Graph `json:"graph,omitempty"`
	// Inner and Border weigh the rows of the two strips, from the top.
	Inner  []int  `json:"inner,omitempty"`
	Border []int  `json:"border,omitempty"`
	Frame  *Frame `json:"frame,omitempty"`
	// A cylinder has one seed for each residue of m modulo their number, all with
	// rows of the same length. Grids and tori may have any seeds.
	Seeds []Seed `json:"seeds"`
}

// Resources says what a check may use. The zero value sets no limit.
type Resources struct {
	CPU *cpu.Backend
	// States limits the number of states of a strip or frame. Beyond it the error is minplus.ErrMemory.
	States int
}

// Validate is the quick part of [Check]. It checks the seeds, and the shape of the
// weights or frame. The bounds that it returns are those of Check without Lower.
func Validate(rule Rule, c Certificate) ([]Bounds, error) {
	list, err := CheckSeeds(rule, c.Graph, c.Seeds)
	if err != nil {
		return nil, err
	}
	leastM, leastN := 0, 0
	switch {
	case c.Graph == Cylinder && c.Frame == nil:
		leastM, err = c.leastHeight(), c.checkWeights(rule)
	case c.Graph == Torus && c.Frame == nil && c.Border == nil:
		leastM, err = len(c.Inner), c.checkInner(rule)
	case c.Graph == Grid && c.Frame != nil && c.Inner == nil && c.Border == nil:
		leastM, leastN, err = 2*c.Frame.Height, 2*c.Frame.Height, c.Frame.check(rule, list)
	default:
		err = reject(`a cylinder takes "inner" and "border", a torus only "inner", and a grid only "frame"`)
	}
	if err != nil {
		return nil, err
	}
	for i := range list {
		list[i].M, list[i].N = list[i].M.from(leastM), list[i].N.from(leastN)
	}
	return list, nil
}

// Check returns the bounds that a certificate proves for a rule. Nearly all of
// its time goes to the border strip or the frame.
func Check(ctx context.Context, rule Rule, c Certificate, resources Resources) ([]Bounds, error) {
	list, err := Validate(rule, c)
	if err != nil {
		return nil, err
	}
	table, err := NewTable(rule)
	if err != nil {
		return nil, err
	}
	if c.Graph == Grid {
		err = c.Frame.addLower(ctx, table, list, resources)
	} else {
		err = c.addLower(ctx, table, list, resources)
	}
	if err != nil {
		return nil, err
	}
	for _, b := range list {
		if err := b.checkConsistent(); err != nil {
			return nil, err
		}
	}
	return list, nil
}
