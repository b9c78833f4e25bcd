package main

import (
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

func printLine(w io.Writer, name string, items ...string) {
	fmt.Fprintln(w, name, strings.Join(items, " "))
}

// format spells an entry as it would stand in a text file.
func format[T wide.Element](j *job, v T) string { return formatWith(v, j.Decimals, j.options.Max) }

func formatAll[T wide.Element](j *job, values []T) []string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = format(j, v)
	}
	return words
}

// formatWith spells v / 10^decimals, or its negative.
func formatWith[T wide.Element](v T, decimals int, negate bool) string {
	m := wide.New[T](1, 1)
	m.Set(0, 0, v)
	var text strings.Builder
	_ = matfile.NewTable(m, decimals).Write(&text, matfile.Options{Max: negate}) // a Builder cannot fail
	return strings.TrimSpace(text.String())
}

// formatExact spells an exact result of the library, in which nil is infinity.
func (j *job) formatExact(v *big.Rat) string {
	switch {
	case v == nil:
		return format(j, wide.Inf[int16]())
	case j.options.Max:
		return j.formatFraction(new(big.Rat).Neg(v))
	}
	return j.formatFraction(v)
}

// formatFraction spells a result that has the sign of the file's weights. Whole weights
// give a fraction such as 3/2; decimals give a decimal if there is one.
func (j *job) formatFraction(v *big.Rat) string {
	if f, _ := v.Float32(); j.Kind == matfile.Float32 && !math.IsInf(float64(f), 0) {
		return formatWith(f, 0, false)
	}
	if f, _ := v.Float64(); isFloat(j.Kind) && !math.IsInf(f, 0) {
		return formatWith(f, 0, false)
	}
	weight := j.unscale(v)
	if digits, ends := weight.FloatPrec(); ends && j.Decimals > 0 {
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

// namesOf returns the name of each vertex or, if the file has none, its index.
func (j *job) namesOf(vertices []int) []string {
	if j.a.RowNames != nil {
		return pick(j.a.RowNames, vertices)
	}
	return j.spellWith(nil, vertices)
}

// spell returns vertices as the words of a report: names if the user speaks in
// names, and otherwise indices.
func (j *job) spell(vertices []int) []string { return j.spellWith(j.a.RowNames, vertices) }

func (j *job) spellWith(names []string, vertices []int) []string {
	words := make([]string, len(vertices))
	for i, v := range vertices {
		switch {
		case !j.byName || names == nil:
			words[i] = strconv.Itoa(v)
		case names[v] == "none": // which would mean that there is no path
			words[i] = quoted(names[v])
		default:
			words[i] = matfile.Quote(names[v])
		}
	}
	return words
}

// quoted spells a name for a message: as in a report, but always in quotes.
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

func (j *job) spellCycle(vertices []int) string {
	words := abridge(j.spell(vertices))
	return strings.Join(slices.Concat(words, words[:1]), " → ")
}

func (j *job) explainCycle(e *wide.NegativeCycleError) error {
	if !j.byName && !j.options.Max && j.Decimals == 0 {
		return e
	}
	sign := "negative"
	if j.options.Max {
		sign = "positive"
	}
	return fmt.Errorf("%s cycle of weight %s: %s", sign, j.formatExact(e.Weight), j.spellCycle(e.Cycle))
}
