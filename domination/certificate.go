package domination

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"iter"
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
	// ErrGap means that a graph is too large for its transfer matrix, and that the bounds
	// which a certificate proves for it do not meet. [Bounds] and [SolveBounds] give them.
	// An error that matches ErrGap also matches [minplus.ErrMemory].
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

// certificateFile is a certificate that is well formed, and whose seeds are valid for a rule. It is
// a list of parts, usually one for each residue of n. Checking the lower bound of a part may take
// seconds, so that is done when the part is first needed. A certificateFile outlives the call,
// so it keeps only the rule's table: the user may change the Rule itself.
type certificateFile struct {
	table   *proof.Table
	given   []byte // a copy of Options.Certificate, or nil for a built-in file
	graph   Graph  // never Tube
	modulus int    // how many columns every seed repeats
	parts   []*part
}

type part struct {
	proof.Certificate
	sizes   []proof.Bounds                 // the sizes that the part covers, with their upper bounds
	checked atomic.Pointer[[]proof.Bounds] // the same with lower bounds, once those are checked
}

// latest is the certificate that was loaded last. It saves a series of calls with one rule from
// checking the same parts again.
var latest atomic.Pointer[certificateFile]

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

// loadCertificate returns the given certificate, whatever graph it is about. If that is nil, it
// returns a built-in one for the graph: of those whose seeds obey the rule, the one with the cheapest.
func loadCertificate(rule Rule, graph Graph, given []byte) (c *certificateFile, err error) {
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

func bestShipped(rule Rule, graph Graph) (best *certificateFile, err error) {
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
func readCertificate(rule Rule, data []byte) (*certificateFile, error) {
	list, err := proof.Parse(data)
	if err != nil {
		return nil, err
	}
	c := &certificateFile{graph: map[proof.Graph]Graph{proof.Grid: Grid, proof.Torus: Torus}[list[0].Graph]}
	for i, certificate := range list {
		sizes, err := proof.Validate(rule, certificate)
		if err == nil {
			err = c.add(&part{Certificate: certificate, sizes: sizes})
		}
		if err != nil {
			return nil, fmt.Errorf("part %d: %w", i, err)
		}
	}
	return c, nil
}

// add appends a part, if it is consistent with the others.
func (f *certificateFile) add(p *part) error {
	if len(f.parts) == 0 {
		f.modulus = p.sizes[0].N.Step
	}
	otherModulus := func(b proof.Bounds) bool { return b.N.Step != f.modulus }
	sameResidue := func(other *part) bool { return other.sizes[0].N.Residue() == p.sizes[0].N.Residue() }
	switch {
	case len(f.parts) > 0 && p.Graph != f.parts[0].Graph:
		return fmt.Errorf("%w: the parts must be about one kind of graph", proof.ErrRejected)
	case slices.ContainsFunc(p.sizes, otherModulus):
		return fmt.Errorf("%w: all seeds must repeat the same number of columns", proof.ErrRejected)
	case f.graph == Cylinder && slices.ContainsFunc(f.parts, sameResidue):
		return fmt.Errorf("%w: the parts must be for different residues of one modulus", proof.ErrRejected)
	}
	f.parts = append(f.parts, p)
	return nil
}

// typicalCost averages the upper bounds of the parts on one large graph.
func (f *certificateFile) typicalCost() *big.Rat {
	const size = 1000
	sum := new(big.Rat)
	for _, p := range f.parts {
		sum.Add(sum, p.sizes[0].Upper.At(size, size))
	}
	return sum.Quo(sum, big.NewRat(int64(len(f.parts)), 1))
}

// hasEveryResidue reports whether some wanted bounds cover each residue of n. It checks no part.
func (f *certificateFile) hasEveryResidue(wanted func(proof.Bounds) bool) bool {
	residues := map[int]bool{}
	for _, p := range f.parts {
		for _, b := range p.sizes {
			if wanted(b) {
				residues[b.N.Residue()] = true
			}
		}
	}
	return len(residues) == f.modulus
}

// checkPart returns all that a part proves about the call's rule, in the order of its seeds.
func (c *call) checkPart(file *certificateFile, p *part) ([]proof.Bounds, error) {
	if list := p.checked.Load(); list != nil {
		return *list, nil
	}
	c.begin("checking the certificate")
	resources := proof.Resources{CPU: c.cpu}
	if file.given == nil {
		resources.States = shippedStates
	}
	list, err := proof.Check(c.ctx, c.problem.rule(), p.Certificate, resources)
	if errors.Is(err, proof.ErrRejected) {
		err = fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	if err != nil && file.graph == Grid {
		return nil, fmt.Errorf("checking the certificate: %w", err)
	}
	if err != nil {
		return nil, fmt.Errorf("checking the certificate for n ≡ %d (mod %d): %w", p.sizes[0].N.Residue(), file.modulus, err)
	}
	p.checked.Store(&list)
	return list, nil
}

// checkedBounds yields the bounds that are wanted, or an error. The test must look only at the sizes
// that they cover. It checks a part only when its bounds are next, and starts with the parts that
// have the lowest strips, so that a caller who stops early need not wait for the slowest.
//
// A built-in part may fail its check under a user's rule that happens to accept its seeds.
// It is then left out, unless it contradicts itself.
func (c *call) checkedBounds(file *certificateFile, wanted func(proof.Bounds) bool) iter.Seq2[proof.Bounds, error] {
	byHeight := func(a, b *part) int { return len(a.Border) - len(b.Border) }
	return func(yield func(proof.Bounds, error) bool) {
		for _, p := range slices.SortedStableFunc(slices.Values(file.parts), byHeight) {
			if !slices.ContainsFunc(p.sizes, wanted) {
				continue
			}
			list, err := c.checkPart(file, p)
			if err != nil && (file.given != nil || errors.Is(err, proof.ErrContradiction) || c.ctx.Err() != nil) {
				yield(proof.Bounds{}, err)
				return
			}
			for _, b := range list {
				if wanted(b) && !yield(b, nil) {
					return
				}
			}
		}
	}
}
