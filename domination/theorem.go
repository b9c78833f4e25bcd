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

// Theorem is what a certificate proves about a parameter on one kind of graph, for all large
// m and n at once.
type Theorem struct {
	// Symbol is that of the rule.
	Symbol string `json:"symbol"`
	// Cases are in the order of their residues, and some residues may be missing. On grids
	// and tori, each case also holds with m and n exchanged.
	Cases []Case `json:"cases"`
	// Graph is Cylinder, Grid or Torus.
	Graph Graph `json:"graph,omitempty"`
}

// Case is the part of a theorem for one residue class of n.
type Case struct {
	// The case holds for every m ≥ MinM and every n ≥ MinN with n ≡ Residue (mod Modulus),
	// unless StepM or Conditions restrict it further. They never do on cylinders.
	Modulus int `json:"modulus"`
	Residue int `json:"residue"`
	MinM    int `json:"min_m"`
	MinN    int `json:"min_n"`
	// If Exact is set, Lower and Upper are equal, and give the parameter's value except where
	// the Exceptions say otherwise. If not, they are bounds, and there are no exceptions.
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

// Prove is like [ProveOn], but takes the kind of graph from opts.Certificate. If that is
// nil, the graph is the cylinder. Use Prove for a certificate of your own, and ProveOn to
// choose among the built-in ones.
func Prove(ctx context.Context, rule Rule, opts Options) (*Theorem, error) {
	return proveTheorem(ctx, rule, Cylinder, opts)
}

// ProveOn checks a certificate against a rule, and returns the theorem that follows for a
// kind of graph. A tube counts as a cylinder. The certificate is opts.Certificate or, if that is
// nil, the built-in one that suits the rule best. A rule that none suits gives [ErrNoCertificate].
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
	c, err := newCall(ctx, Problem{Rule: rule, Graph: graph, M: minCycle}, 0, opts)
	if err != nil {
		return nil, err
	}
	t := &Theorem{Symbol: c.problem.rule().Symbol, Graph: graph}
	file, err := loadCertificate(c.problem.rule(), graph, opts.Certificate)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.name(&plainText, t.Symbol), err)
	}
	t.Graph = file.graph
	casesOf := seedCases
	if t.Graph == Cylinder {
		casesOf = rangeExtender{call: c, formulas: map[family]*Formula{}}.cylinderCase
	}
	for _, p := range file.parts {
		list, err := c.checkPart(file, p)
		if err != nil {
			return nil, err
		}
		cases, err := casesOf(list)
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

func (c Case) stepM() int    { return max(1, c.StepM) }
func (c Case) residueM() int { return c.MinM % c.stepM() }

// newCase returns one case for some bounds that have the same values of n and the same lower
// bound. Its MinM is the least m of the first.
func newCase(list ...proof.Bounds) (c Case, err error) {
	first := list[0]
	c = Case{Modulus: first.N.Step, Residue: first.N.Residue(), MinM: first.M.Min, MinN: first.N.Min, Exceptions: []Exception{}}
	c.Exact = !slices.ContainsFunc(list, func(b proof.Bounds) bool { return !b.Exact() })
	upper, upperErr := newExpression(commonUpper(list))
	lower, lowerErr := newExpression(first.Lower)
	c.Lower, c.Upper = lower, upper
	if c.Exact {
		c.Lower = upper
	}
	return c, errors.Join(upperErr, lowerErr)
}

// cylinderCase returns one case for all the bounds of a part of a certificate, which together
// cover every residue of m.
func (x rangeExtender) cylinderCase(list []proof.Bounds) ([]Case, error) {
	c, err := newCase(list...)
	c.MinM = 1
	for _, b := range list {
		c.MinM = max(c.MinM, b.M.Min-b.M.Step+1) // from here on, every m of b's residue is at least b.M.Min
	}
	if err == nil && c.Exact {
		err = x.extend(&c)
	}
	return []Case{c}, err
}

// seedCases returns a case for each of the bounds on a grid or torus.
func seedCases(list []proof.Bounds) (cases []Case, err error) {
	for _, b := range list {
		c, err := newCase(b)
		if err != nil {
			return nil, err
		}
		c.StepM = b.M.Step
		for _, form := range b.Conditions {
			e, err := newExpression(form)
			if err != nil {
				return nil, err
			}
			e.Divisor = 1 // only the sign matters
			if alwaysHolds := e.M >= 0 && e.N >= 0 && e.at(c.MinM, c.MinN) >= 0; !alwaysHolds {
				c.Conditions = append(c.Conditions, e)
			}
		}
		cases = append(cases, c)
	}
	return cases, nil
}

// commonUpper returns a form whose ceiling is at least each of the upper bounds.
//
// The greatest of each coefficient would do. But the upper bounds are integers, so the constant
// may be lower than that by less than 1. It takes the lowest such constant among the bounds. If
// they differ only in those constants, the ceiling is then exactly each bound.
func commonUpper(list []proof.Bounds) proof.Form {
	greater := func(x, y *big.Rat) *big.Rat { return slices.MaxFunc([]*big.Rat{x, y}, (*big.Rat).Cmp) }
	common := list[0].Upper
	for _, b := range list {
		common.MN, common.M = greater(common.MN, b.Upper.MN), greater(common.M, b.Upper.M)
		common.N, common.Constant = greater(common.N, b.Upper.N), greater(common.Constant, b.Upper.Constant)
	}
	tooLow := new(big.Rat).Sub(common.Constant, big.NewRat(1, 1))
	for _, b := range list {
		if x := b.Upper.Constant; x.Cmp(tooLow) > 0 && x.Cmp(common.Constant) < 0 {
			common.Constant = x
		}
	}
	return common
}

// newExpression puts a form over its least common denominator.
func newExpression(f proof.Form) (Expression, error) {
	fractions := []*big.Rat{f.MN, f.M, f.N, f.Constant, big.NewRat(1, 1)}
	divisor := big.NewRat(1, 1)
	for _, x := range fractions {
		missing := new(big.Rat).Mul(x, divisor).Denom()
		divisor.Mul(divisor, new(big.Rat).SetInt(missing))
	}
	var terms []int64
	for _, x := range fractions {
		term := new(big.Rat).Mul(x, divisor).Num()
		if !term.IsInt64() {
			return Expression{}, fmt.Errorf("a coefficient of the bound does not fit 64 bits: %w", minplus.ErrOverflow)
		}
		terms = append(terms, term.Int64())
	}
	return Expression{terms[0], terms[1], terms[2], terms[3], terms[4]}, nil
}

// form returns the expression without its rounding. The coefficients are new, and may be changed.
func (e Expression) form() proof.Form {
	return proof.NewForm(e.MN, e.M, e.N, e.Constant, cmp.Or(e.Divisor, 1))
}

// fraction returns the expression's value before it is rounded up.
func (e Expression) fraction(m, n int) *big.Rat { return e.form().At(int64(m), int64(n)) }

// at returns the expression's value, for m and n so small that it fits.
func (e Expression) at(m, n int) int64 { return proof.Ceil(e.fraction(m, n)).Int64() }
