package domination

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/tropical/tropical/domination/internal/proof"
	"github.com/tropical/tropical/minplus"
)

// Bounds returns two numbers between which the parameter of the graph with n
// columns lies. For a large graph they come from a certificate, in a time that does
// not depend on its size, and may differ. Otherwise both are the [Value].
//
// A bound beyond 64 bits gives [minplus.ErrOverflow]. A graph that is too large for its
// transfer matrix, and that no certificate covers, gives an error that matches both
// [minplus.ErrMemory] and [ErrNoCertificate].
func Bounds(ctx context.Context, p Problem, n int64, opts Options) (lower, upper int64, err error) {
	c, err := newValueCall(ctx, p, n, opts)
	if err != nil {
		return 0, 0, err
	}
	b, err := c.bounds()
	if err != nil {
		return 0, 0, err
	}
	if b == nil {
		lower, err = c.matrixValue()
		return lower, lower, c.explainNoBounds(err)
	}
	if lower, err = c.toInt64(b.lower); err != nil {
		return 0, 0, err
	}
	upper, err = c.toInt64(b.upper)
	return lower, upper, err
}

// explainNoBounds adds to a refusal why no certificate gave bounds.
func (c *call) explainNoBounds(refusal error) error {
	if !errors.Is(refusal, minplus.ErrMemory) {
		return refusal
	}
	if changes := c.changesForProof(); changes != "" {
		return fmt.Errorf("%w; bounds come from a certificate only %s", refusal, changes)
	}
	graph := c.problem.Graph.certifiedAs()
	file, reason := loadCertificate(c.problem.rule(), graph, c.opts.Certificate)
	switch {
	case reason != nil:
	case file.graph != graph:
		reason = fmt.Errorf("%w on %s", ErrNoCertificate, graph.plural())
	case c.n == 0:
		reason = fmt.Errorf("%w for this m and every n at once", ErrNoCertificate)
	default:
		reason = fmt.Errorf("%w at this size", ErrNoCertificate)
	}
	return fmt.Errorf("%w; and there are no bounds, because %w", refusal, reason)
}

// smallSide is the longest side along which a transfer matrix is always quick enough.
const smallSide = 12

// certificate returns the certificate that may answer the call, or nil. The built-in ones
// are only for large graphs, but one that the user gives is checked on any graph.
func (c *call) certificate() (*certificateFile, error) {
	isSmall := c.problem.M <= smallSide || c.n != 0 && c.n <= smallSide
	isTubeFormula := c.problem.Graph == Tube && c.n == 0 // formulas from certificates are only for a fixed number of rows
	if isTubeFormula || c.changesForProof() != "" || isSmall && c.opts.Certificate == nil {
		return nil, nil
	}
	graph := c.problem.Graph.certifiedAs()
	file, err := loadCertificate(c.problem.rule(), graph, c.opts.Certificate)
	switch {
	case errors.Is(err, ErrNoCertificate):
		return nil, nil
	case err == nil && file.graph != graph:
		c.opts.Warn(fmt.Errorf("the certificate is for %s, so it is not used for %s", file.graph.plural(), graph.plural()))
		return nil, nil
	}
	return file, err
}

// layout is the size of the call's graph as a certificate sees it. If transposed is set,
// the certificate's rows are the graph's columns.
type layout struct {
	m, n       int64
	transposed bool
}

// layouts lists the ways in which a certificate can be laid on the call's one graph.
func (c *call) layouts() []layout {
	upright, transposed := layout{int64(c.problem.M), c.n, false}, layout{c.n, int64(c.problem.M), true}
	switch c.problem.Graph {
	case Cylinder:
		return []layout{upright}
	case Tube:
		return []layout{transposed}
	}
	return []layout{upright, transposed}
}

// graphBounds is the best that a certificate proves about one graph.
type graphBounds struct {
	lower, upper *big.Int
	// The seed of these bounds costs upper, when it is stretched to this layout.
	cheapest proof.Bounds
	layout   layout
}

func (b *graphBounds) meet() bool { return b.lower.Cmp(b.upper) == 0 }

// bounds returns what a certificate proves about the call's one graph, or nil.
func (c *call) bounds() (best *graphBounds, err error) {
	file, err := c.certificate()
	if file == nil {
		return nil, err
	}
	for _, at := range c.layouts() {
		if file.given == nil && file.isSlowerThanMatrix(at) {
			continue
		}
		for b, err := range c.checkedBounds(file, func(b proof.Bounds) bool { return b.Covers(at.m, at.n) }) {
			if err != nil {
				return nil, err
			}
			lower, upper := b.At(at.m, at.n)
			if best == nil {
				best = &graphBounds{lower, upper, b, at}
			}
			if lower.Cmp(best.lower) > 0 {
				best.lower = lower
			}
			if upper.Cmp(best.upper) < 0 {
				best.upper, best.cheapest, best.layout = upper, b, at
			}
		}
	}
	if best != nil && best.lower.Cmp(best.upper) > 0 {
		return nil, fmt.Errorf("%s: %w", c.name(), proof.Contradiction(best.layout.m, best.layout.n, best.lower, best.upper))
	}
	return best, nil
}

// isSlowerThanMatrix reports whether a cylinder's cycles are so short that following one
// vector along it is quicker than checking the border strip.
func (f *certificateFile) isSlowerThanMatrix(at layout) bool {
	const slightlyLonger = 3
	return slices.ContainsFunc(f.parts, func(p *part) bool {
		return p.sizes[0].N.Has(at.n) && at.n <= int64(len(p.Border)+slightlyLonger)
	})
}

// exactBounds returns bounds that meet on the call's one graph, or nil. If there are bounds that
// do not meet, it records that in c.gap.
func (c *call) exactBounds() (*graphBounds, error) {
	b, err := c.bounds()
	if b == nil {
		return nil, err
	}
	if c.gap = !b.meet(); c.gap {
		return nil, nil
	}
	return b, nil
}

// toInt64 converts a value of the call's parameter to 64 bits.
func (c *call) toInt64(x *big.Int) (int64, error) {
	if !x.IsInt64() || x.Int64() == NoSet {
		return 0, fmt.Errorf("%s does not fit 64 bits: %w", c.name(), minplus.ErrOverflow)
	}
	return x.Int64(), nil
}

// certificateBytes is about the most that checking a built-in certificate takes.
const certificateBytes = 1e9

// isProved reports whether a certificate answers the call.
func (c *call) isProved() (bool, error) {
	if c.n == 0 {
		f, err := c.provedFormula()
		return f != nil, err
	}
	b, err := c.exactBounds()
	return b != nil, err
}

// changesForProof says how the options must change before a certificate is used. It is
// empty if they need not.
func (c *call) changesForProof() string {
	var changes []string
	if c.opts.Method != Auto {
		changes = append(changes, "with method auto")
	}
	if c.opts.Checkpoint != "" {
		changes = append(changes, "without a checkpoint")
	}
	return strings.Join(changes, " and ")
}

// proofInstead says which options keep a certificate from answering a refused
// call. It is empty if none would answer anyway.
func (c *call) proofInstead() string {
	changes := c.changesForProof()
	if changes == "" {
		return ""
	}
	plain := c.with(func(c *call) { c.opts.Method, c.opts.Backend, c.opts.Checkpoint = Auto, c.cpu, "" })
	if proved, err := plain.isProved(); !proved || err != nil {
		return ""
	}
	return "a proof answers it " + changes
}
