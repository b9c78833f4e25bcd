package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// adviser turns the change of options that package matfile suggests into an instruction
// for the user, such as "add -header yes".
type adviser func(change matfile.Options) string

// flagAdviser returns the adviser for a file whose options, given, came from the flags.
func flagAdviser(given matfile.Options) adviser {
	return func(change matfile.Options) string {
		instruction := "add"
		if change.Inf != "" && given.Inf != "" || change.Edges != "" && given.Edges != "" {
			instruction = "use" // in place of the value that was given
		}
		if change.SkipLines > 0 {
			instruction += fmt.Sprint(" -skip ", change.SkipLines)
		}
		if change.Header != nil {
			instruction += " -header " + map[bool]string{true: "yes", false: "no"}[*change.Header]
		}
		if change.RowLabels != nil {
			instruction += fmt.Sprint(" -row-labels ", *change.RowLabels)
		}
		if change.Edges == "auto" {
			instruction += " -edges"
		} else if change.Edges != "" {
			instruction += " -edges " + shellQuote(change.Edges)
		}
		if change.Inf != "" {
			instruction += " -inf " + shellQuote(change.Inf)
		}
		if change.Undirected {
			instruction += " -undirected"
		}
		if change.Max {
			instruction += " -max"
		}
		return instruction
	}
}

var plainShellWord = regexp.MustCompile(`^[\w+,./:@%-][\w+,./:@%=-]*$`)

// shellQuote returns word in a form that a POSIX shell reads as one argument with
// exactly that text. A word with no special character is returned unchanged.
func shellQuote(word string) string {
	if plainShellWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// explain restates an error from a computation in the terms of the file, and adds advice.
// The library's own messages have indices where the file may have names, and numbers
// that may have been scaled to integers, or negated for -max.
func (j *job) explain(err error) error {
	differsFromFile := j.byName || j.Decimals > 0 || j.options.Max
	if e, ok := errors.AsType[*wide.NegativeCycleError](err); ok && differsFromFile {
		sign := "negative"
		if j.options.Max {
			sign = "positive"
		}
		return fmt.Errorf("%s cycle of weight %s: %s", sign, j.formatExact(e.Weight), j.spellCycle(e.Cycle))
	}
	if _, ok := errors.AsType[*wide.OverflowError](err); ok && differsFromFile {
		err = fmt.Errorf("%w: the result does not fit %v", wide.ErrOverflow, j.Kind)
		if j.Decimals > 0 {
			err = fmt.Errorf("%w, counting in steps of 0.%0*d", err, j.Decimals, 1)
		}
	}
	switch {
	case errors.Is(err, wide.ErrShape) && j.mayBeEdgeList():
		return fmt.Errorf("%w; if the file is an edge list, add -edges", err)
	case !errors.Is(err, wide.ErrOverflow), j.Kind == matfile.Float64:
		return err
	case j.name == "period":
		return fmt.Errorf("%w; period computes in int16 only", err)
	case j.Kind == matfile.Int64:
		return fmt.Errorf("%w; for a rounded result, use -type float64", err)
	}
	return fmt.Errorf("%w; without -type, a wider type is chosen", err)
}

// mayBeEdgeList reports whether a file that should have been square is text with
// a few columns.
func (j *job) mayBeEdgeList() bool {
	const maxColumns = 6
	rows, cols := j.a.Dims()
	format, _ := matfile.FormatOf(j.files[0])
	hasFixedLayout := format == matfile.NPY || format == matfile.MatrixMarket
	return j.options.Graph && rows != cols && 2 <= cols && cols <= maxColumns && !hasFixedLayout
}
