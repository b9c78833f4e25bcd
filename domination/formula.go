package domination

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/tropical/tropical/minplus"
)

// NoSet stands in a [Formula] where no labelling is valid.
const NoSet = minplus.Inf64

// Formula gives a parameter for every n: it is Exceptions[n] if there is one,
// and otherwise ⌈B·n/A⌉ + Alpha[n mod A]. Either may be NoSet.
type Formula struct {
	Problem Problem
	States  int // the order of the transfer matrix
	// From power N0 on, and from no lower one, A more columns add B to every
	// entry of the matrix; for a grid or tube, of the vector that replaces it.
	N0, A      int
	B          int64
	Alpha      []int64
	Exceptions map[int64]int64
}

func newFormula(p Problem, states int, period *minplus.Period) *Formula {
	f := &Formula{p, states, period.N0, period.A, period.B, make([]int64, period.A), map[int64]int64{}}
	for n := f.N0; n < f.N0+f.A; n++ {
		if f.Alpha[n%f.A] = period.Traces[n]; period.Traces[n] != NoSet {
			f.Alpha[n%f.A] -= f.linear(int64(n))
		}
	}
	for n := shortest(p.Graph.closed()); n < int64(f.N0); n++ {
		if period.Traces[n] != f.regular(n) {
			f.Exceptions[n] = period.Traces[n]
		}
	}
	return f
}

// linear returns ⌈B·n/A⌉ without forming B·n.
func (f *Formula) linear(n int64) int64 {
	a := int64(f.A)
	rest := n % a * f.B
	if rest > 0 {
		rest += a - 1 // division rounds towards 0, which is up for the negative
	}
	return n/a*f.B + rest/a
}

func (f *Formula) regular(n int64) int64 {
	alpha := f.Alpha[n%int64(f.A)]
	if alpha == NoSet {
		return NoSet
	}
	return f.linear(n) + alpha
}

// At returns the parameter of the graph with n columns, or [ErrNoSet].
func (f *Formula) At(n int64) (int64, error) {
	if err := f.Problem.checkWith(n); err != nil {
		return 0, err
	}
	value, ok := f.Exceptions[n]
	if !ok {
		value = f.regular(n)
	}
	if value == NoSet {
		return 0, f.Problem.errNoSet(n)
	}
	return value, nil
}

// String writes the right-hand side on one line, in lowest terms, such as
// "⌈7n/4⌉ + 1 if n ≡ 4, 5 (mod 8); ⌈7n/4⌉ otherwise".
func (f *Formula) String() string { return strings.Join(f.cases(plainText), "; ") }

// LaTeX writes the right-hand side for math mode. It needs package amsmath.
func (f *Formula) LaTeX() string {
	cases := f.cases(latex)
	if len(cases) == 1 {
		return cases[0]
	}
	return "\\begin{cases}\n  " + strings.Join(cases, " \\\\\n  ") + "\n\\end{cases}"
}

// notation is the formats in which the pieces of a formula are written.
type notation struct {
	ceiling, minus, none          string
	ifEqual, ifCongruent, failing string
}

var (
	plainText = notation{"⌈%s/%d⌉", "−", "no set", "%s if n = %s", "%s if n ≡ %s (mod %d)", "%s otherwise"}
	latex     = notation{
		`\left\lceil \frac{%s}{%d} \right\rceil`, "-", `\text{no set}`,
		`%s & \text{if } n = %s`, `%s & \text{if } n \equiv %s \pmod{%d}`, `%s & \text{otherwise}`,
	}
)

// cases lists the exceptions, then the residues by their alpha, and last the
// commonest alpha. The first case that applies holds.
func (f *Formula) cases(style notation) []string {
	var cases []string
	for _, n := range slices.Sorted(maps.Keys(f.Exceptions)) {
		cases = append(cases, fmt.Sprintf(style.ifEqual, style.number(f.Exceptions[n]), fmt.Sprint(n)))
	}
	modulus := 1
	for f.A%modulus != 0 || !slices.Equal(f.Alpha[modulus:], f.Alpha[:f.A-modulus]) {
		modulus++
	}
	residues := map[int64][]string{}
	for r, alpha := range f.Alpha[:modulus] {
		residues[alpha] = append(residues[alpha], fmt.Sprint(r))
	}
	alphas := slices.Sorted(maps.Keys(residues))
	usual := slices.MaxFunc(alphas, func(a, b int64) int { return len(residues[a]) - len(residues[b]) })
	for _, alpha := range alphas {
		if alpha != usual {
			cases = append(cases, fmt.Sprintf(style.ifCongruent, f.expression(style, alpha), strings.Join(residues[alpha], ", "), modulus))
		}
	}
	if len(cases) == 0 {
		return []string{f.expression(style, usual)}
	}
	return append(cases, fmt.Sprintf(style.failing, f.expression(style, usual)))
}

func (f *Formula) expression(style notation, alpha int64) string {
	if alpha == NoSet || f.B == 0 {
		return style.number(alpha)
	}
	rate := big.NewRat(f.B, int64(f.A))
	text := style.number(rate.Num().Int64())
	if rate.Num().BitLen() == 1 { // n and −n
		text = strings.TrimSuffix(text, "1")
	}
	text += "n"
	if !rate.IsInt() {
		text = fmt.Sprintf(style.ceiling, text, rate.Denom())
	}
	switch {
	case alpha > 0:
		return fmt.Sprintf("%s + %d", text, alpha)
	case alpha < 0:
		return fmt.Sprintf("%s %s %d", text, style.minus, -alpha)
	}
	return text
}

func (style notation) number(v int64) string {
	if v == NoSet {
		return style.none
	}
	return strings.Replace(fmt.Sprint(v), "-", style.minus, 1)
}
