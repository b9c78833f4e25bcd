package domination

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"path"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/tropical/tropical/domination/internal/proof"
)

var (
	// ErrNoCertificate means that no certificate suits a rule on the graphs in question.
	// Package certify searches for one.
	ErrNoCertificate = errors.New("no certificate suits the rule")
	// ErrGap comes with [minplus.ErrMemory] when a graph is too large for its transfer
	// matrix, and a certificate proves bounds for it that do not meet. [Bounds] and
	// [SolveBounds] give them.
	ErrGap = errors.New("the proved bounds do not meet")
)

// The files are data, and their names mean nothing: each is checked against the
// rule at hand before anything is taken from it.
//
//go:embed certificates
var shipped embed.FS

// shippedStates is more than any built-in strip has for the rule it was made for.
// Under a user's rule a strip may have far more states, and its check is then abandoned.
const shippedStates = 200_000

// certified is a certificate file that is well formed, and whose seeds are valid for a
// rule. The lower bound of each part is checked when it is first needed. A certified
// outlives the call, so it keeps only the rule's table: the user may change the Rule itself.
type certified struct {
	table   *proof.Table
	given   []byte // a copy of Options.Certificate, or nil for a built-in file
	graph   Graph  // never Tube
	modulus int    // how many columns every seed repeats
	parts   []*part
}

type part struct {
	proof.Certificate
	seeds   []proof.Bounds // the sizes that the part covers, with their upper bounds
	checked atomic.Pointer[[]proof.Bounds]
}

// latest saves a run of calls on one rule from checking the same strips again.
var latest atomic.Pointer[certified]

// certifiedAs returns the kind of graph whose certificates serve g. A tube is a cylinder on its side.
func (g Graph) certifiedAs() Graph {
	if g == Tube {
		return Cylinder
	}
	return g
}

// plural returns the name of a kind of graph, such as "tori".
func (g Graph) plural() string {
	if g == Torus {
		return "tori"
	}
	return g.String() + "s"
}

// certifiedFor returns the given certificate, whatever graph it is about. If that is nil, it
// returns the built-in one for a graph that has the cheapest seeds that obey the rule.
func certifiedFor(rule Rule, graph Graph, given []byte) (c *certified, err error) {
	table, err := proof.NewTable(rule)
	if err != nil && given == nil {
		return nil, ErrNoCertificate
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	// A table holds all that a rule means on these graphs.
	if c := latest.Load(); c != nil && reflect.DeepEqual(c.given, given) && reflect.DeepEqual(c.table, table) {
		if given != nil || c.graph == graph {
			return c, nil
		}
	}
	if given == nil {
		c, err = bestShipped(rule, graph)
	} else if c, err = readCertificate(rule, given); err != nil {
		err = fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	if err != nil {
		return nil, err
	}
	c.table, c.given = table, slices.Clone(given)
	latest.Store(c)
	return c, nil
}

func bestShipped(rule Rule, graph Graph) (best *certified, err error) {
	directory := map[Graph]string{Grid: "grid", Torus: "torus"}[graph]
	names, err := fs.Glob(shipped, path.Join("certificates", directory, "*.json"))
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		data, err := shipped.ReadFile(name)
		if err != nil {
			return nil, err
		}
		c, err := readCertificate(rule, data)
		if err == nil && c.graph == graph && (best == nil || c.typicalCost().Cmp(best.typicalCost()) < 0) {
			best = c
		}
	}
	if best == nil {
		return nil, fmt.Errorf("%w on %s", ErrNoCertificate, graph.plural())
	}
	return best, nil
}

// readCertificate validates every part of a file, whether or not it will be needed.
func readCertificate(rule Rule, data []byte) (*certified, error) {
	list, err := proof.Parse(data)
	if err != nil {
		return nil, err
	}
	c := &certified{graph: map[proof.Graph]Graph{proof.Grid: Grid, proof.Torus: Torus}[list[0].Graph]}
	for i, certificate := range list {
		seeds, err := proof.Validate(rule, certificate)
		if err == nil {
			err = c.add(&part{Certificate: certificate, seeds: seeds})
		}
		if err != nil {
			return nil, fmt.Errorf("part %d: %w", i, err)
		}
	}
	return c, nil
}

// add appends a part, if it goes with the others.
func (c *certified) add(p *part) error {
	if len(c.parts) == 0 {
		c.modulus = p.seeds[0].N.Step
	}
	otherModulus := func(b proof.Bounds) bool { return b.N.Step != c.modulus }
	sameResidue := func(other *part) bool { return other.seeds[0].N.Residue() == p.seeds[0].N.Residue() }
	switch {
	case len(c.parts) > 0 && p.Graph != c.parts[0].Graph:
		return fmt.Errorf("%w: the parts must be about one kind of graph", proof.ErrRejected)
	case slices.ContainsFunc(p.seeds, otherModulus):
		return fmt.Errorf("%w: all seeds must repeat the same number of columns", proof.ErrRejected)
	case c.graph == Cylinder && slices.ContainsFunc(c.parts, sameResidue):
		return fmt.Errorf("%w: the parts must be for different residues of one modulus", proof.ErrRejected)
	}
	c.parts = append(c.parts, p)
	return nil
}

// typicalCost averages the upper bounds of the parts on one large graph.
func (c *certified) typicalCost() *big.Rat {
	const size = 1000
	sum := new(big.Rat)
	for _, p := range c.parts {
		sum.Add(sum, p.seeds[0].Upper.At(size, size))
	}
	return sum.Quo(sum, big.NewRat(int64(len(c.parts)), 1))
}

// prove returns all that a part proves of the call's rule, in the order of its seeds.
func (c *call) prove(found *certified, p *part) ([]proof.Bounds, error) {
	if list := p.checked.Load(); list != nil {
		return *list, nil
	}
	c.begin("checking the certificate")
	resources := proof.Resources{CPU: c.cpu}
	if found.given == nil {
		resources.States = shippedStates
	}
	list, err := proof.Check(c.ctx, c.problem.rule(), p.Certificate, resources)
	if errors.Is(err, proof.ErrRejected) {
		err = fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	if err != nil && found.graph == Grid {
		return nil, fmt.Errorf("checking the certificate: %w", err)
	}
	if err != nil {
		return nil, fmt.Errorf("checking the certificate for n ≡ %d (mod %d): %w", p.seeds[0].N.Residue(), found.modulus, err)
	}
	p.checked.Store(&list)
	return list, nil
}

// proveWhere returns the checked bounds that pass a test, which must look only at the
// sizes that they cover. It checks no part that has none of them.
//
// A built-in part may fail its check under a user's rule that happens to accept its seeds.
// It is then left out, unless it contradicts itself.
func (c *call) proveWhere(found *certified, wanted func(proof.Bounds) bool) (list []proof.Bounds, err error) {
	for _, p := range found.parts {
		if !slices.ContainsFunc(p.seeds, wanted) {
			continue
		}
		proved, err := c.prove(found, p)
		if err != nil && (found.given != nil || errors.Is(err, proof.ErrContradiction) || c.ctx.Err() != nil) {
			return nil, err
		}
		for _, b := range proved {
			if wanted(b) {
				list = append(list, b)
			}
		}
	}
	return list, nil
}
