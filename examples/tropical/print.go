package main

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// printLine prints one line of a report.
func (j *job) printLine(name string, items ...string) {
	fmt.Fprintln(j.report, name, strings.Join(items, " "))
}

func (j *job) printPath(vertices []int) {
	if vertices == nil {
		j.printLine("path", "none")
	} else {
		j.printLine("path", mapSlice(vertices, j.spell)...)
	}
}

// note warns of something that does not stop the command.
func (j *job) note(format string, args ...any) {
	fmt.Fprintln(j.stderr, "tropical: note:", printable(fmt.Sprintf(format, args...)))
}

// format returns a weight as it would be written in a text file.
func (t typed[T]) format(v T) string { return formatWith(v, t.Decimals, t.options.Max) }

// formatWith returns v / 10^decimals, or its negative, as text.
func formatWith[T wide.Element](v T, decimals int, negate bool) string {
	var text strings.Builder
	_ = tableOf([]T{v}, 1, decimals).Write(&text, matfile.Options{Max: negate}) // a Builder cannot fail
	return strings.TrimSpace(text.String())
}

// formatExact formats an exact result of a (min,+) computation, which under -max is
// negated. Nil is infinity.
func (j *job) formatExact(v *big.Rat) string {
	switch {
	case v == nil:
		return formatWith(wide.Inf[int16](), 0, j.options.Max)
	case j.options.Max:
		return j.formatFraction(new(big.Rat).Neg(v))
	}
	return j.formatFraction(v)
}

// formatFraction formats an exact result that needs no negation. If the weights are floats,
// it is rounded to their type. If they are whole numbers, it is a fraction such as 3/2. If
// they are decimals, it is a decimal where it has a finite one, and otherwise a fraction.
func (j *job) formatFraction(v *big.Rat) string {
	if f, _ := v.Float32(); j.Kind == matfile.Float32 && !math.IsInf(float64(f), 0) {
		return formatWith(f, 0, false)
	}
	if f, _ := v.Float64(); isFloat(j.Kind) && !math.IsInf(f, 0) {
		return formatWith(f, 0, false)
	}
	weight := j.unscale(v)
	if digits, isFinite := weight.FloatPrec(); isFinite && j.Decimals > 0 {
		return weight.FloatString(digits)
	}
	return weight.RatString()
}

// unscale converts a result to the units of the file. Nil stays nil.
func (j *job) unscale(v *big.Rat) *big.Rat {
	if v == nil || j.Decimals == 0 {
		return v
	}
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(j.Decimals)), nil)
	return new(big.Rat).Quo(v, new(big.Rat).SetInt(unit))
}

// nameOrIndex returns the name of row or column i or, if there are no names, its index.
func nameOrIndex(names []string, i int) string {
	if names == nil {
		return strconv.Itoa(i)
	}
	return names[i]
}

// nameOf returns the label of a vertex in a table.
func (j *job) nameOf(vertex int) string { return nameOrIndex(j.a.RowNames, vertex) }

// word is nameOrIndex as one word of a report, in quotes if need be.
func word(names []string, i int) string {
	name := nameOrIndex(names, i)
	if name == "none" { // "path none" means that there is no path
		return quoted(name)
	}
	return matfile.Quote(name)
}

// spell returns a vertex as a word of a report: its name if the user gave or asked for
// names, and otherwise its index.
func (j *job) spell(vertex int) string {
	if !j.byName {
		return strconv.Itoa(vertex)
	}
	return word(j.a.RowNames, vertex)
}

// spellCycle returns a cycle for a message, as in "a → b → a".
func (j *job) spellCycle(vertices []int) string {
	words := abridge(mapSlice(vertices, j.spell))
	return strings.Join(append(words, words[0]), " → ")
}

// quoted returns a name for a message: as in a report, but always in quotes.
func quoted(name string) string {
	if word := matfile.Quote(name); word != name {
		return word
	}
	return `"` + name + `"`
}

// printable escapes the control characters in a message. They can come from the
// name of a file, or from a part of it that the message repeats.
func printable(message string) string {
	var text strings.Builder
	for _, r := range message {
		if unicode.IsControl(r) && r != '\n' {
			text.WriteString(strings.Trim(matfile.Quote(string(r)), `"`))
		} else {
			text.WriteRune(r)
		}
	}
	return text.String()
}

// abridge shortens a list for a message.
func abridge(words []string) []string {
	const shown = 20
	if len(words) <= shown {
		return words
	}
	return append(words[:shown:shown], fmt.Sprintf("(%d more)", len(words)-shown))
}
