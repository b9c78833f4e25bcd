package domination

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// String states the theorem in several lines, such as
//
//	γ2(P_m □ C_n) = ⌈(m + 2)n/3 + r(m − 7)/6⌉
//	  for m ≥ 8 and n ≥ 3, where r = n mod 3
//	  but 1 more if n = 5 and m ≡ 0 (mod 2)
func (t *Theorem) String() string { return strings.Join(t.lines(plainWords, t.Symbol), "\n") }

// LaTeX states the theorem for math mode, with the parameter's symbol as given in
// LaTeX, such as `\gamma_2`. It needs packages amsmath and amssymb.
func (t *Theorem) LaTeX(symbol string) string {
	return "\\begin{aligned}\n  & " + strings.Join(t.lines(latexWords, symbol), latexNewLine) + "\n\\end{aligned}"
}

// latexNewLine ends a line of an aligned environment, and starts the next.
const latexNewLine = " \\\\\n  & "

// wording holds the formats in which the pieces of a theorem are written.
type wording struct {
	name, atLeast, atMost, ceiling, floor, fraction, minus, congruent string
	forSizes, with, and, whereR, except, exchanged                    string
}

var (
	plainWords = wording{
		name: "%s(%s_m □ %s_n)", atLeast: "≥", atMost: "≤", ceiling: "⌈%s⌉", floor: "⌊%s⌋", fraction: "%s/%v", minus: "−",
		congruent: "%s ≡ %s (mod %d)",
		forSizes:  "  for m ≥ %d and n ≥ %d", with: " with ", and: " and ", whereR: ", where r = n mod %d",
		except: "  but %d %s if ", exchanged: "and likewise with m and n exchanged",
	}
	latexWords = wording{
		name: `%s(%s_m \mathbin{\square} %s_n)`, atLeast: `\ge`, atMost: `\le`,
		ceiling: `\left\lceil %s \right\rceil`, floor: `\left\lfloor %s \right\rfloor`, fraction: `\frac{%s}{%v}`, minus: "-",
		congruent: `%s \equiv %s \pmod{%d}`,
		forSizes:  `\qquad \text{for } m \ge %d \text{ and } n \ge %d`,
		with:      latexNewLine + `\qquad \text{with } `, // one line for both can be wider than a page
		and:       ` \text{ and } `, whereR: `, \text{ where } r = n \bmod %d`,
		except: `\qquad \text{but %d %s if } `, exchanged: `\text{and likewise with } m \text{ and } n \text{ exchanged}`,
	}
)

// name writes the left-hand side, such as "γ2(P_m □ C_n)".
func (t *Theorem) name(w wording, symbol string) string {
	return fmt.Sprintf(w.name, symbol, factorLetter(t.Graph.ring()), factorLetter(t.Graph.closed()))
}

func (t *Theorem) lines(w wording, symbol string) (lines []string) {
	name := t.name(w, symbol)
	switch {
	case t.Graph == Cylinder && t.isOneFormula():
		return t.residueFormula(w, name)
	case t.isOneFormulaButForConstants():
		return t.commonFormula(w, name)
	}
	for _, c := range t.Cases {
		if c.Exact {
			lines = append(lines, name+" = "+w.expression(c.Upper, "", c))
		} else {
			lines = append(lines, name+" "+w.atLeast+" "+w.expression(c.Lower, "", c), name+" "+w.atMost+" "+w.expression(c.Upper, "", c))
		}
		sizes := fmt.Sprintf(w.forSizes, c.MinM, c.MinN)
		if restrictions := w.restrictions(c); restrictions != "" {
			sizes += w.with + restrictions
		}
		lines = append(lines, sizes)
		lines = append(lines, w.exceptions(c)...)
	}
	if t.Graph != Cylinder && len(lines) > 0 {
		lines = append(lines, w.exchanged)
	}
	return lines
}

// leastSizes returns the m and n from which the cases, if they have every residue, all hold.
func (t *Theorem) leastSizes() (m, n int) {
	m, n = int(shortest(t.Graph.ring())), int(shortest(t.Graph.closed()))
	for _, c := range t.Cases {
		m, n = max(m, c.MinM-max(1, c.StepM)+1), max(n, c.MinN-c.Modulus+1)
	}
	return m, n
}

// residueFormula writes a theorem for which [Theorem.isOneFormula] holds.
func (t *Theorem) residueFormula(w wording, name string) []string {
	first := t.Cases[1]
	m, n := t.leastSizes()
	lines := []string{name + " = " + w.expression(first.Upper, "r", t.Cases...), fmt.Sprintf(w.forSizes, m, n)}
	if first.Upper.M != 0 || first.Upper.Constant != 0 {
		lines[1] += fmt.Sprintf(w.whereR, first.Modulus)
	}
	for _, c := range t.Cases {
		lines = append(lines, w.exceptions(c)...)
	}
	return lines
}

// isOneFormula reports whether there is an exact case for every residue r, and they
// differ only in that their terms without n are r times the same.
func (t *Theorem) isOneFormula() bool {
	if len(t.Cases) < 2 || len(t.Cases) != t.Cases[0].Modulus {
		return false
	}
	first := t.Cases[1].Upper.coefficients()
	for r, c := range t.Cases {
		times := big.NewRat(int64(r), 1)
		expected := [4]*big.Rat{first[0], new(big.Rat).Mul(first[1], times), first[2], new(big.Rat).Mul(first[3], times)}
		actual := c.Upper.coefficients()
		if !c.Exact || c.Residue != r || c.MinM != t.Cases[0].MinM || !equalRats(actual[:], expected[:]) {
			return false
		}
	}
	return true
}

func equalRats(a, b []*big.Rat) bool {
	return slices.EqualFunc(a, b, func(x, y *big.Rat) bool { return x.Cmp(y) == 0 })
}

// expression writes e, which stands for the bounds of some cases, with a factor before its
// second term. It leaves out the ceiling if that changes nothing.
func (w wording) expression(e Expression, factor string, cases ...Case) string {
	for _, c := range cases {
		bound := e
		if c.Exact {
			bound = c.Upper
		}
		if !bound.isIntegerOn(c) {
			return fmt.Sprintf(w.ceiling, w.sum(e, factor))
		}
	}
	return w.sum(e, factor)
}

// isIntegerOn reports whether the expression needs no rounding on a case. A bilinear function
// that is an integer at the corners of one cell of a lattice is so at all its points.
func (e Expression) isIntegerOn(c Case) bool {
	for _, m := range [...]int{c.MinM, c.MinM + max(1, c.StepM)} {
		if !e.fraction(m, c.Residue).IsInt() || !e.fraction(m, c.Residue+c.Modulus).IsInt() {
			return false
		}
	}
	return true
}

// sum writes an expression as two terms, with a factor before the second.
func (w wording) sum(e Expression, factor string) string {
	x := e.coefficients()
	return w.join(w.term(x[0], x[2], "", "n"), w.term(x[1], x[3], factor, ""))
}

// join writes the sum of some terms, each of which begins with its sign.
func (w wording) join(terms ...string) string {
	text := strings.Join(terms, "")
	if rest, negative := strings.CutPrefix(text, " "+w.minus+" "); negative {
		return w.minus + rest
	}
	return cmp.Or(strings.TrimPrefix(text, " + "), "0")
}

// term writes before·(a·m + b)·after in lowest terms, after its sign: " + 2(m + 1)n/5".
func (w wording) term(a, b *big.Rat, before, after string) string {
	// scale·(p·m + q) with coprime integers p ≥ 0 and q.
	scale, body := b, ""
	switch {
	case a.Sign() == 0 && b.Sign() == 0:
		return ""
	case b.Sign() == 0:
		scale, body = a, "m"
	case a.Sign() != 0:
		ratio := new(big.Rat).Quo(b, a)
		p, q := ratio.Denom(), ratio.Num()
		scale = new(big.Rat).Quo(a, new(big.Rat).SetInt(p))
		body = "(" + times(p, "m") + w.sign(q.Sign()) + new(big.Int).Abs(q).String() + ")"
	}
	text := times(new(big.Int).Abs(scale.Num()), before+body+after)
	if !scale.IsInt() {
		if w.minus == latexWords.minus && text == body && strings.HasPrefix(body, "(") { // the bar of a fraction groups it
			text = strings.Trim(text, "()")
		}
		text = fmt.Sprintf(w.fraction, text, scale.Denom())
	}
	return w.sign(scale.Sign()) + text
}

// times writes a product, without a factor of 1.
func times(k *big.Int, rest string) string {
	if k.BitLen() == 1 && rest != "" {
		return rest
	}
	return k.String() + rest
}

func (w wording) sign(sign int) string {
	if sign < 0 {
		return " " + w.minus + " "
	}
	return " + "
}

func (w wording) congruence(variable string, residues []int, modulus int) string {
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(residues), "[]"), " ", ", ")
	return fmt.Sprintf(w.congruent, variable, list, modulus)
}

// restrictions writes the congruences and conditions of a case.
func (w wording) restrictions(c Case) string {
	var list []string
	if c.StepM > 1 {
		list = append(list, w.congruence("m", []int{c.residueM()}, c.StepM))
	}
	if c.Modulus > 1 {
		list = append(list, w.congruence("n", []int{c.Residue}, c.Modulus))
	}
	for _, condition := range c.Conditions {
		list = append(list, w.inequality(condition))
	}
	return strings.Join(list, w.and)
}

// inequality writes that a linear expression is not negative, such as "n ≤ 2m − 1".
func (w wording) inequality(e Expression) string {
	side := func(m, n, constant int64) string {
		zero := new(big.Rat)
		return w.join(w.term(big.NewRat(m, 1), zero, "", ""), w.term(zero, big.NewRat(n, 1), "", "n"), w.term(zero, big.NewRat(constant, 1), "", ""))
	}
	return side(max(0, -e.M), max(0, -e.N), 0) + " " + w.atMost + " " + side(max(0, e.M), max(0, e.N), e.Constant)
}

// but begins the line of an exception, such as "but 1 less if ".
func (w wording) but(add int64) string {
	if add < 0 {
		return fmt.Sprintf(w.except, -add, "less")
	}
	return fmt.Sprintf(w.except, add, "more")
}

func (w wording) exceptions(c Case) (lines []string) {
	for _, e := range c.Exceptions {
		line := w.but(e.Add) + fmt.Sprint("n = ", e.N)
		if e.Modulus > 1 {
			line += w.and + w.congruence("m", e.Residues, e.Modulus)
		}
		lines = append(lines, line)
	}
	return lines
}
