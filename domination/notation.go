package domination

// This file writes the pieces that formulas and theorems have in common, in plain text or in LaTeX.

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// notation holds the symbols, and the formats for package fmt, of one way to write mathematics.
type notation struct {
	minus, atLeast, atMost, noSet         string
	ceiling, floor, fraction, congruent   string
	fractionHasBar                        bool // the bar groups the numerator, which then needs no parentheses
	caseIf, caseOtherwise, caseListBreak  string
	name, forSizes, with, and             string
	whereR, exception, likewiseTransposed string
}

// latexNewLine ends a line of a cases or aligned environment, and starts the next.
const latexNewLine = " \\\\\n  & "

var (
	plainText = notation{
		minus: "−", atLeast: "≥", atMost: "≤", noSet: "no set",
		ceiling: "⌈%s⌉", floor: "⌊%s⌋", fraction: "%s/%v", congruent: "%s ≡ %s (mod %d)",
		caseIf: " if ", caseOtherwise: " otherwise", caseListBreak: ", ",
		name: "%s(%s_m □ %s_n)", forSizes: "  for m ≥ %d and n ≥ %d", with: " with ", and: " and ",
		whereR: ", where r = n mod %d", exception: "  but %d %s if ",
		likewiseTransposed: "and likewise with m and n exchanged",
	}
	latex = notation{
		minus: "-", atLeast: `\ge`, atMost: `\le`, noSet: `\text{no set}`,
		ceiling: `\left\lceil %s \right\rceil`, floor: `\left\lfloor %s \right\rfloor`,
		fraction: `\frac{%s}{%v}`, fractionHasBar: true, congruent: `%s \equiv %s \pmod{%d}`,
		caseIf: ` & \text{if } `, caseOtherwise: ` & \text{otherwise}`, caseListBreak: "," + latexNewLine + `\qquad `,
		name: `%s(%s_m \mathbin{\square} %s_n)`, forSizes: `\qquad \text{for } m \ge %d \text{ and } n \ge %d`,
		with: latexNewLine + `\qquad \text{with } `, // on the line of the sizes, it could be wider than a page
		and:  ` \text{ and } `, whereR: `, \text{ where } r = n \bmod %d`, exception: `\qquad \text{but %d %s if } `,
		likewiseTransposed: `\text{and likewise with } m \text{ and } n \text{ exchanged}`,
	}
)

// term writes a coefficient times some factors, after its sign: for 2/5 and "(m + 1)n", that
// is " + 2(m + 1)n/5". It writes nothing if the coefficient is 0.
func (w *notation) term(coefficient *big.Rat, factors string) string {
	if coefficient.Sign() == 0 {
		return ""
	}
	text := new(big.Int).Abs(coefficient.Num()).String()
	if text == "1" && factors != "" {
		text = ""
	}
	text += factors
	if !coefficient.IsInt() {
		if isOneGroup := strings.LastIndex(text, "(") == 0 && strings.HasSuffix(text, ")"); isOneGroup && w.fractionHasBar {
			text = strings.Trim(text, "()")
		}
		text = fmt.Sprintf(w.fraction, text, coefficient.Denom())
	}
	if coefficient.Sign() < 0 {
		return " " + w.minus + " " + text
	}
	return " + " + text
}

// intTerm is [notation.term] for an integer coefficient.
func (w *notation) intTerm(coefficient int64, factors string) string {
	return w.term(big.NewRat(coefficient, 1), factors)
}

// sum joins some results of [notation.term]. The first loses its plus sign, or the spaces around its minus sign.
func (w *notation) sum(terms ...string) string {
	text := strings.Join(terms, "")
	if rest, negative := strings.CutPrefix(text, " "+w.minus+" "); negative {
		return w.minus + rest
	}
	return cmp.Or(strings.TrimPrefix(text, " + "), "0")
}

// congruence writes that a variable has one of some residues. Where the list would be wider than
// a page, it puts lineBreak in place of a comma.
func (w *notation) congruence(variable string, residues []int, modulus int, lineBreak string) string {
	// These are in characters, and leave room for the longest names and expressions.
	const lineWidth, modulusWidth = 34, 13
	var list strings.Builder
	used := 0
	for i, residue := range residues {
		digits := strconv.Itoa(residue)
		width := len(digits + ", ")
		if i == len(residues)-1 {
			width += modulusWidth
		}
		switch {
		case i > 0 && used+width > lineWidth:
			list.WriteString(lineBreak)
			used = 0
		case i > 0:
			list.WriteString(", ")
		}
		list.WriteString(digits)
		used += width
	}
	return fmt.Sprintf(w.congruent, variable, list.String(), modulus)
}
