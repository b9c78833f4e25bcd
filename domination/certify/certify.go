// Package certify searches for certificates: the data from which package
// domination proves bounds for a rule on every large cylinder, grid or torus.
//
//	certificate, err := certify.Search(ctx, rule, certify.Options{})
//	…
//	theorem, err := domination.Prove(ctx, rule, domination.Options{Certificate: certificate})
//
// The upper bounds in a certificate come from seeds. A seed is a small labelling with a block
// of rows and a block of columns that can each be repeated, so that it stretches to any size.
// This package finds seeds by a beam search.
//
// The lower bounds come from strips, which are a few adjacent rows with a weight for each. An
// inner strip lies away from the edges of the graph, and a border strip along one. The
// weights are found by linear programming. On a grid the lower bounds come instead from the
// frame, which is all the vertices within some distance of the edge.
//
// The search is a heuristic, and no proof depends on it: a poor certificate proves poor
// bounds. See docs/cylinders.md.
package certify

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/domination/internal/proof"
	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/memory"
)

//go:generate go run ../../examples/certify -q -o ../certificates/2dom.json
//go:generate go run ../../examples/certify -q -o ../certificates/roman.json -param roman -ring 14 -states 40000
//go:generate go run ../../examples/certify -q -o ../certificates/dom.json -param dom -states 200000
//go:generate go run ../../examples/certify -q -o ../certificates/italian.json -param italian -states 12000
//go:generate go run ../../examples/certify -q -o ../certificates/independent.json -param independent -modulus 5 -ring 14 -beam 2000 -states 40000
//go:generate go run ../../examples/certify -q -o ../certificates/double-roman.json -param double-roman -modulus 5 -ring 14 -beam 2000 -inner 7 -states 45000
//go:generate go run ../../examples/certify -q -o ../certificates/grid/2dom.json -graph grid -ring 17 -beam 8000
//go:generate go run ../../examples/certify -q -o ../certificates/grid/roman.json -graph grid -param roman -ring 19 -beam 3000
//go:generate go run ../../examples/certify -q -o ../certificates/grid/dom.json -graph grid -param dom -ring 20 -states 200000
//go:generate go run ../../examples/certify -q -o ../certificates/torus/dom.json -graph torus -param dom -modulus 5 -ring 12 -beam 1000 -states 4000

// certificates/torus/2dom.json is not generated. It is the result of -graph torus -ring 8, with
// the seed for m ≡ n ≡ 1 replaced by one with a crossing, a kind that this package does not search for.

// Options says how hard to search. Zero stands for a field's default.
type Options struct {
	// Modulus is the number of columns in the block that a seed repeats, at most 12. Each residue
	// of n modulo that gets its own seeds. The default is the n from 3 to 8 for which
	// cylinders with many rows have the least cost per vertex.
	Modulus int
	// Residues lists the residues of n to cover; nil means all.
	Residues []int
	// From is the least n that the certificate must cover. Short cycles are often
	// exceptions, which would weaken it. The default is twice the modulus.
	From int
	// Ring is the longest cycle on which seeds are sought, at most 21; the default
	// is four times the modulus, less 1, but at least 11. Beam is how many
	// labellings that search keeps, by default 5,000.
	Ring, Beam int
	// The strips are made taller until the bounds meet. Inner limits the rows of the inner
	// strip, by default to 9. States limits the states of either strip, by default to 10,000.
	// If the tallest inner strip cannot make the bounds meet, the border strip is
	// limited to a sixth of States.
	Inner, States int
	// CPU gives the threads; nil means all.
	CPU *cpu.Backend
	// Log, if set, receives a line for each attempt.
	Log func(line string)
	// Graph is the kind of graph; a tube is taken as a cylinder. For a grid, Ring is the
	// longest row on which seeds are sought, by default 21, and States limits the frame.
	Graph domination.Graph
}

// Search returns a certificate in JSON, for [domination.Options]. The same
// arguments give the same bytes. The rule may have up to 7 labels.
func Search(ctx context.Context, rule domination.Rule, opts Options) ([]byte, error) {
	s, err := newSearch(ctx, rule, opts)
	if err != nil {
		return nil, err
	}
	find := s.cylinderParts
	switch s.Graph {
	case domination.Grid:
		find = s.gridParts
	case domination.Torus:
		find = s.torusParts
	}
	parts, err := find(ctx)
	if err != nil {
		return nil, err
	}
	return proof.Format(parts), nil
}

// search is one call of [Search].
type search struct {
	Options
	*heuristic // its table has the least cost subtracted from every label
	rule       domination.Rule
	least      int // that cost
}

func newSearch(ctx context.Context, rule domination.Rule, opts Options) (s *search, err error) {
	if rule.Symbol == "" && rule.Labels == nil {
		rule = domination.TwoDomination()
	}
	if _, err := domination.NewTransfer(ctx, domination.Problem{Rule: rule, Graph: opts.Graph, M: 3}); err != nil {
		return nil, err
	}
	table, err := proof.NewTable(rule)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", domination.ErrInvalid, err)
	}
	least := slices.Min(table.Costs)
	for label := range table.Costs {
		table.Costs[label] -= least
	}
	s = &search{Options: opts, heuristic: newHeuristic(table), rule: rule, least: least}
	if s.Modulus == 0 {
		if s.Modulus, err = s.cheapestCycle(ctx); err != nil {
			return nil, err
		}
	}
	if s.Graph == domination.Grid {
		s.Ring = cmp.Or(s.Ring, maxRing)
	}
	s.From, s.Ring = cmp.Or(s.From, 2*s.Modulus), cmp.Or(s.Ring, min(maxRing, max(11, 4*s.Modulus-1)))
	s.Beam, s.Inner, s.States = cmp.Or(s.Beam, 5000), cmp.Or(s.Inner, 9), cmp.Or(s.States, 10000)
	if s.Log == nil {
		s.Log = func(string) {}
	}
	if err := s.check(); err != nil {
		return nil, err
	}
	if s.Residues == nil {
		s.Residues = ints.UpTo[int](s.Modulus)
	}
	s.Residues = slices.Compact(slices.Sorted(slices.Values(s.Residues)))
	const bytesPerLabelling = 200
	return s, memory.Check(bytesPerLabelling * float64(s.Beam) * maxEnd * float64(len(s.Costs)))
}

func (s *search) check() error {
	const maxModulus, maxFrom, plenty = 12, 100, 1 << 30
	type limit struct {
		name             string
		value, low, high int
	}
	limits := []limit{
		{"modulus", s.Modulus, 1, maxModulus}, {"from", s.From, 1, maxFrom}, {"ring", s.Ring, s.Modulus + 3, maxRing},
		{"beam", s.Beam, 1, plenty}, {"inner", s.Inner, 1, proof.MaxHeight}, {"states", s.States, 1, plenty},
	}
	for _, residue := range s.Residues {
		limits = append(limits, limit{"residue", residue, 0, s.Modulus - 1})
	}
	for _, l := range limits {
		if l.value < l.low || l.value > l.high {
			return fmt.Errorf("%w: %s = %d is outside %d…%d", domination.ErrInvalid, l.name, l.value, l.low, l.high)
		}
	}
	if s.Residues != nil && len(s.Residues) == 0 {
		return fmt.Errorf("%w: the list of residues is empty", domination.ErrInvalid)
	}
	return nil
}

// cheapestCycle returns the n at which long cylinders cost least for each vertex.
func (s *search) cheapestCycle(ctx context.Context) (best int, err error) {
	var least *big.Rat
	for n := 3; n <= 8; n++ {
		f, err := domination.Solve(ctx, domination.Problem{Rule: s.rule, Graph: domination.Tube, M: n}, domination.Options{Backend: s.CPU})
		if err != nil {
			return 0, err
		}
		density := big.NewRat(f.B, int64(f.A*n))
		if !slices.Contains(f.Alpha, domination.NoSet) && (least == nil || density.Cmp(least) < 0) {
			best, least = n, density
		}
	}
	if least == nil {
		return 0, fmt.Errorf("long cylinders with n from 3 to 8 have %w, so the modulus must be given", domination.ErrNoSet)
	}
	return best, nil
}

func (s *search) logf(residue int, format string, args ...any) {
	s.Log(fmt.Sprintf("n ≡ %d (mod %d): %s", residue, s.Modulus, fmt.Sprintf(format, args...)))
}
