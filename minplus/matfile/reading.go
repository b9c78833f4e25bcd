package matfile

import (
	"cmp"
	"fmt"
)

// reading is the state of reading one file. A codec is the code that reads one format:
// it adds weights to the table of a reading, and records notes and errors in it.
//
// As in a [bufio.Scanner], the first error is kept and later ones are ignored, and scan
// yields no more lines after it. A method that fails returns a placeholder, such as 0.
// So a codec needs to test err only before it indexes or allocates by what it has read.
//
// The way from bytes to a matrix, by source file, is:
//
//	read.go                           tell binary from text
//	npy*.go, npz.go                   the codecs for arrays; or else
//	lines.go, cells.go                cut text into lines and cells
//	detect*.go                        find the layout, which one codec then reads:
//	  text.go, match.go               a table
//	  edges.go, vertices.go           an edge list
//	  market.go, dimacs.go, tntp.go, phylip.go
//	doubts.go, standins.go            add notes, without changing the data
//	diagnose.go                       add advice to an error
//	value.go, decimal.go, number.go   make a number of each cell
//	weights.go, table.go              keep the numbers in a Table
//	matrix.go                         give them an element type
type reading struct {
	Options
	inf       sentinel // Options.Inf, parsed
	int16Only bool     // the caller is Read, which takes only int16 and returns no names or notes
	isTrial   bool     // only the first lines are read, to test a piece of advice

	table  *Table   // what has been read so far
	second *reading // of the column Options.SecondWeight, to which no other option applies; or nil
	err    *Error
	notes  []*Error
	noted  map[string]bool // the format strings of the notes

	lines *lineReader // nil unless the file is text
	line  line        // the current one; its number is 0 before the first and after the last
	cells []cell      // of the current line, once the codec has split it

	durations   bool   // a cell such as 00:08:30 is an entry, and not a name
	longInteger bool   // an integer was seen that float64 may not hold
	longest     uint64 // the greatest magnitude of an integer of up to 18 digits
	marks       markWatch
	knownSpan   *span // of all the weights, if the codec has found it on the way
}

func newReading(opts Options, int16Only bool) *reading {
	opts.MaxEntries = cmp.Or(opts.MaxEntries, DefaultMaxEntries)
	r := &reading{Options: opts, inf: newSentinel(opts.Inf), int16Only: int16Only, table: new(Table), noted: map[string]bool{}}
	if opts.SecondWeight != "" {
		r.second = newReading(Options{}, false)
		r.second.durations = true
	}
	return r
}

// check records err, unless it is nil or comes after another. If it names no line,
// it is put on the current one.
func (r *reading) check(err *Error) {
	if err != nil && r.err == nil {
		r.err = err
		if err.Line == 0 {
			err.Line = r.line.number
		}
	}
}

// failf records an error on the current line, if there is one.
func (r *reading) failf(format string, args ...any) { r.check(errorf(format, args...)) }

// failAt records an error in a cell of the current line.
func (r *reading) failAt(c cell, err *Error) { r.check(r.line.placeAt(c, err)) }

// note records a warning about a line, or with 0 about the whole file, and returns
// it so that advice can be added. Only the first with each format string is kept.
func (r *reading) note(line int, format string, args ...any) adviser {
	if r.noted[format] {
		return adviser{new(Error)}
	}
	r.noted[format] = true
	r.notes = append(r.notes, &Error{Line: line, Err: fmt.Errorf(format, args...)})
	return adviser{r.notes[len(r.notes)-1]}
}

// scan moves to the next line. It returns false at the end, and after an error.
func (r *reading) scan() bool {
	if r.err != nil || !r.lines.scan() {
		r.line = line{}
		return false
	}
	r.line = r.lines.line
	return true
}

// scanTo moves to the next line that passes the test.
func (r *reading) scanTo(test func(line) bool) bool {
	for r.scan() {
		if test(r.line) {
			return true
		}
	}
	return false
}

// weight returns the weight in a cell of the current line.
func (r *reading) weight(c cell) number {
	n, err := r.parseWeight(r.line, c)
	r.check(err)
	return n
}

// index returns a row or a column that a cell gives as a number in 1…size, counted
// from 0. An error calls it by name.
func (r *reading) index(c cell, name string, size int) int32 {
	n, ok := parseCount(c.text)
	if !ok || n < 1 || n > int64(size) {
		r.failAt(c, errorf("the %s %q is not in 1…%d", name, abridge(string(c.text)), size))
	}
	return int32(n - 1)
}

// addWeights adds the weight in each cell to a dense table.
func (r *reading) addWeights(cells []cell) {
	for _, c := range cells {
		n, err := r.parseWeight(r.line, c)
		if err == nil {
			err = r.table.weights.add(n)
		}
		if err != nil {
			r.check(err)
			return
		}
	}
}

// addArc adds an entry to a table that is a list of arcs.
func (r *reading) addArc(at place, n number) {
	if int64(r.table.weights.count) >= r.MaxEntries {
		r.check(tooLarge("the arcs are beyond the limit of %d entries", r.MaxEntries))
	} else if r.err == nil {
		r.check(r.table.addArc(at, n))
	}
}

// addSecond adds the second weight of an arc. If the first weight is infinite there is
// no arc, and the second is infinite too, so that both lists have the same arcs.
func (r *reading) addSecond(c cell, first number) {
	if first.isInf() {
		r.check(r.second.table.weights.add(first))
		return
	}
	switch n, err := r.second.parseWeight(r.line, c); {
	case err != nil:
		err.MaybeInf, err.advice = "", nil // no option applies to this column
		r.check(err)
	case n.isInf():
		r.failAt(c, errorf("the second weight of an arc must be finite"))
	default:
		r.check(r.second.table.weights.add(n))
	}
}
