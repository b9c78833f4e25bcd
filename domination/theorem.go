package domination

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/tropical/tropical/domination/internal/proof"
	"github.com/tropical/tropical/minplus"
)

// Theorem is what is proved of a parameter on one kind of graph, for all large m and n
// at once.
type Theorem struct {
	Symbol string `json:"symbol"`
	// Cases are in the order of their residues, and some residues may be missing. On grids
	// and tori, each case also holds with m and n exchanged.
	Cases []Case `json:"cases"`
	// Graph is Cylinder, Grid or Torus.
	Graph Graph `json:"graph,omitempty"`
}

// Case holds for every m ≥ MinM and every n ≥ MinN with n ≡ Residue (mod Modulus), unless
// StepM or Conditions restrict it further. They never do on cylinders.
type Case struct {
	Modulus int `json:"modulus"`
	Residue int `json:"residue"`
	MinM    int `json:"min_m"`
	MinN    int `json:"min_n"`
	// If Exact is set, Lower and Upper are the same, and are the parameter's value
	// but for the Exceptions. Otherwise they are bounds, without exception.
	Exact      bool        `json:"exact"`
	Lower      Expression  `json:"lower"`
	Upper      Expression  `json:"upper"`
	Exceptions []Exception `json:"exceptions"`
	// If StepM is not 0, the case holds only for m ≡ MinM (mod StepM).
	StepM int `json:"step_m,omitempty"`
	// The case holds only where none of the Conditions is negative. They are linear in m
	// and n, with a Divisor of 1.
	Conditions []Expression `json:"conditions,omitempty"`
}

// Expression is ⌈(MN·mn + M·m + N·n + Constant)/Divisor⌉, with a positive Divisor.
// A Divisor of 0 is read as 1.
type Expression struct {
	MN       int64 `json:"mn"`
	M        int64 `json:"m"`
	N        int64 `json:"n"`
	Constant int64 `json:"constant"`
	Divisor  int64 `json:"divisor"`
}

// Exception says that the value is Add more than the expression, if n = N and m
// has one of the Residues modulo Modulus.
type Exception struct {
	N        int   `json:"n"`
	Modulus  int   `json:"modulus"`
	Residues []int `json:"residues"`
	Add      int64 `json:"add"`
}

// Prove checks opts.Certificate against a rule, and returns what follows for the kind of
// graph that the certificate is about. Without one, it is [ProveOn] for cylinders.
func Prove(ctx context.Context, rule Rule, opts Options) (*Theorem, error) {
	return proveTheorem(ctx, rule, Cylinder, opts)
}

// ProveOn checks opts.Certificate against a rule, or else the built-in certificate that
// suits the rule best, and returns what follows for a kind of graph. A tube is taken
// as a cylinder. If no built-in certificate suits, the error is [ErrNoCertificate].
//
// Where the bounds on cylinders meet, it extends the range to smaller m and n, as far as
// transfer matrices quickly confirm the formula. It ignores opts.Method and opts.Checkpoint.
func ProveOn(ctx context.Context, rule Rule, graph Graph, opts Options) (*Theorem, error) {
	graph = graph.certifiedAs()
	t, err := proveTheorem(ctx, rule, graph, opts)
	if err == nil && t.Graph != graph {
		return nil, fmt.Errorf("%w: the certificate is for %s, not %s", ErrInvalid, t.Graph.plural(), graph.plural())
	}
	return t, err
}

// proveTheorem uses the graph only to choose a built-in certificate.
func proveTheorem(ctx context.Context, rule Rule, graph Graph, opts Options) (*Theorem, error) {
	opts.Method, opts.Checkpoint = Auto, ""
	c, err := newCall(ctx, Problem{Rule: rule, Graph: graph, M: int(shortest(true))}, 0, opts)
	if err != nil {
		return nil, err
	}
	t := &Theorem{Symbol: c.problem.rule().Symbol, Graph: graph}
	found, err := certifiedFor(c.problem.rule(), graph, opts.Certificate)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.name(plainWords, t.Symbol), err)
	}
	t.Graph = found.graph
	w := widener{call: c, formulas: map[family]*Formula{}}
	for _, p := range found.parts {
		list, err := c.prove(found, p)
		if err != nil {
			return nil, err
		}
		var cases []Case
		if t.Graph == Cylinder {
			cases, err = w.cylinderCase(list)
		} else {
			cases, err = seedCases(list)
		}
		if err != nil {
			return nil, err
		}
		t.Cases = append(t.Cases, cases...)
	}
	slices.SortStableFunc(t.Cases, func(a, b Case) int { return cmp.Or(a.Residue-b.Residue, a.residueM()-b.residueM()) })
	return t, nil
}

// ExactPart returns the theorem without the cases that are only bounds.
func (t *Theorem) ExactPart() *Theorem {
	return &Theorem{t.Symbol, slices.DeleteFunc(slices.Clone(t.Cases), func(c Case) bool { return !c.Exact }), t.Graph}
}

func (c Case) residueM() int { return c.MinM % max(1, c.StepM) }

// newCase returns the case for some bounds that share their n and their lower bound,
// with MinM the least m of the first.
func newCase(list []proof.Bounds) (c Case, err error) {
	first := list[0]
	c = Case{Modulus: first.N.Step, Residue: first.N.Residue(), MinM: first.M.Min, MinN: first.N.Min, Exceptions: []Exception{}}
	c.Exact = !slices.ContainsFunc(list, func(b proof.Bounds) bool { return !b.Exact() })
	upper, upperErr := newExpression(commonUpper(list))
	lower, lowerErr := newExpression(first.Lower.Coefficients())
	if c.Lower, c.Upper = lower, upper; c.Exact {
		c.Lower = upper
	}
	return c, errors.Join(upperErr, lowerErr)
}

// cylinderCase returns one case for all the seeds of a part, which between them serve
// every residue of m.
func (w widener) cylinderCase(list []proof.Bounds) ([]Case, error) {
	c, err := newCase(list)
	c.MinM = 1
	for _, b := range list {
		c.MinM = max(c.MinM, b.M.Min-b.M.Step+1) // any m of its residue from here on is at least its Min
	}
	if err == nil && c.Exact {
		err = w.widen(&c)
	}
	return []Case{c}, err
}

// seedCases returns a case for each of the bounds of a grid or torus.
func seedCases(list []proof.Bounds) (cases []Case, err error) {
	for i, b := range list {
		c, err := newCase(list[i : i+1])
		if err != nil {
			return nil, err
		}
		c.StepM = b.M.Step
		for _, form := range b.Conditions {
			e, err := newExpression(form.Coefficients())
			if err != nil {
				return nil, err
			}
			e.Divisor = 1
			if alwaysHolds := e.M >= 0 && e.N >= 0 && e.at(c.MinM, c.MinN) >= 0; !alwaysHolds {
				c.Conditions = append(c.Conditions, e)
			}
		}
		cases = append(cases, c)
	}
	return cases, nil
}

// commonUpper returns coefficients whose ceiling is at least every seed's cost.
// Those costs are integers, so the constant may fall short of theirs by less than 1.
// If they differ only in such constants, the ceiling is exactly each cost.
func commonUpper(list []proof.Bounds) [4]*big.Rat {
	common := list[0].Upper.Coefficients()
	for _, b := range list {
		for i, x := range b.Upper.Coefficients() {
			if x.Cmp(common[i]) > 0 {
				common[i] = x
			}
		}
	}
	tooLow := new(big.Rat).Sub(common[3], big.NewRat(1, 1))
	for _, b := range list {
		if x := b.Upper.Fixed.Offset; x.Cmp(tooLow) > 0 && x.Cmp(common[3]) < 0 {
			common[3] = x
		}
	}
	return common
}

func newExpression(coefficients [4]*big.Rat) (Expression, error) {
	divisor := big.NewRat(1, 1)
	for _, x := range coefficients {
		divisor.Mul(divisor, new(big.Rat).SetInt(new(big.Rat).Mul(x, divisor).Denom()))
	}
	var terms []int64
	for _, x := range append(coefficients[:], big.NewRat(1, 1)) {
		term := new(big.Rat).Mul(x, divisor).Num()
		if !term.IsInt64() {
			return Expression{}, fmt.Errorf("a coefficient of the bound does not fit 64 bits: %w", minplus.ErrOverflow)
		}
		terms = append(terms, term.Int64())
	}
	return Expression{terms[0], terms[1], terms[2], terms[3], terms[4]}, nil
}

// coefficients returns those of mn, m, n and 1.
func (e Expression) coefficients() [4]*big.Rat {
	over := func(x int64) *big.Rat { return big.NewRat(x, cmp.Or(e.Divisor, 1)) }
	return [4]*big.Rat{over(e.MN), over(e.M), over(e.N), over(e.Constant)}
}

// fraction returns the expression's value before it is rounded up.
func (e Expression) fraction(m, n int) *big.Rat {
	sum := new(big.Rat)
	factors := [4]int64{int64(m) * int64(n), int64(m), int64(n), 1}
	for i, coefficient := range e.coefficients() {
		sum.Add(sum, coefficient.Mul(coefficient, big.NewRat(factors[i], 1)))
	}
	return sum
}

// at returns the expression's value, for m and n so small that it fits.
func (e Expression) at(m, n int) int64 { return proof.Ceil(e.fraction(m, n)).Int64() }
