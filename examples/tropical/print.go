package main

import (
	"fmt"
	"io"
	"math/big"
	"reflect"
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
func format[T wide.Element](j *job, v T) string {
	m := wide.New[T](1, 1)
	m.Set(0, 0, v)
	var text strings.Builder
	_ = matfile.NewTable(m, j.decimals).Write(&text, matfile.Options{Max: j.options.Max}) // a Builder cannot fail
	return strings.TrimSpace(text.String())
}

// formatExact spells an exact result, in which nil is infinity. Whole weights
// give a fraction such as 3/2; decimals give a decimal if there is one.
func (j *job) formatExact(v *big.Rat) string {
	if v == nil {
		return format(j, wide.Inf[int16]())
	}
	switch j.current {
	case reflect.Float32:
		if f, _ := v.Float32(); f != wide.Inf[float32]() && f != -wide.Inf[float32]() {
			return format(j, f)
		}
		fallthrough
	case reflect.Float64:
		f, _ := v.Float64()
		return format(j, f)
	}
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(j.decimals)), nil)
	weight := new(big.Rat).Quo(v, new(big.Rat).SetInt(unit))
	if j.options.Max {
		weight.Neg(weight)
	}
	if digits, ends := weight.FloatPrec(); ends && j.decimals > 0 {
		return weight.FloatString(digits)
	}
	return weight.RatString()
}

// namesOf returns the name of each vertex or, if the file has none, its index.
func (j *job) namesOf(vertices []int) []string {
	names := make([]string, len(vertices))
	for i, v := range vertices {
		if j.a.RowNames != nil {
			names[i] = j.a.RowNames[v]
		} else {
			names[i] = strconv.Itoa(v)
		}
	}
	return names
}

// spell returns vertices as the words of a report: names if the user speaks in
// names, and otherwise indices.
func (j *job) spell(vertices []int) []string {
	words := j.namesOf(vertices)
	for i, name := range words {
		switch {
		case !j.byName:
			words[i] = strconv.Itoa(vertices[i])
		case name == "none": // which would mean that there is no path
			words[i] = quoted(name)
		default:
			words[i] = matfile.Quote(name)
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

func (j *job) explainCycle(e *wide.NegativeCycleError) error {
	if !j.byName && !j.options.Max && j.decimals == 0 {
		return e
	}
	const shown = 20
	words := j.spell(e.Cycle[:min(len(e.Cycle), shown)])
	if len(e.Cycle) > shown {
		words = append(words, fmt.Sprintf("(%d more)", len(e.Cycle)-shown))
	}
	sign := "negative"
	if j.options.Max {
		sign = "positive"
	}
	return fmt.Errorf("%s cycle of weight %s: %s", sign, j.formatExact(e.Weight), strings.Join(slices.Concat(words, words[:1]), " → "))
}
