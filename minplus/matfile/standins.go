package matfile

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A stand-in is a number that a file uses for a missing arc, such as 9999, −1 or 0. It
// is read as a weight unless Options.Inf names it, and a wrong result would follow
// silently. So the least and the greatest weight are tested for being likely stand-ins.

// noteStandIns adds a note on a likely stand-in, and on a table with one triangle filled.
func (r *reading) noteStandIns(t *Table) {
	suspect := func(n number, format string) {
		if v := n.nearestFloat(); math.Abs(v) == float64(r.longest) { // Options.Inf needs it before any rounding
			n = signed(v < 0, r.longest, 0)
		}
		note := r.note(0, format, n)
		note.MaybeInf = n.String()
		r.adviseInf(note.Error)
	}
	if r.Inf != "" && t.isTriangle() {
		r.note(0, "only one triangle of the matrix is filled").advise("each arc runs both ways", Options{Undirected: true})
	}
	var s span
	if r.knownSpan != nil {
		s = t.weights.exactSpan(*r.knownSpan)
	} else {
		s = r.spanInFile(t, 0, t.weights.count)
	}
	// Once the user has named a stand-in, only a large one is still in doubt.
	mayStandIn := func(v float64) bool { return isStandIn(v) && (r.inf.text == "" || v >= math.MaxInt16) }
	switch {
	case s.greatest.isInf():
	case r.Max && mayStandIn(-s.least.nearestFloat()):
		suspect(s.least, "%v is read as a weight")
	case mayStandIn(s.greatest.nearestFloat()):
		suspect(s.greatest, "%v is read as a weight")
	case r.Inf != "":
	case t.order == listed || t.rows != t.cols || s.hasInf:
		// The file has another way to say that there is no arc.
	case s.least.nearestFloat() == -1:
		suspect(integer(-1), "%v is read as a weight")
	case s.least.nearestFloat() == 0 && r.hasZeroOffDiagonal(t):
		suspect(integer(0), "%v off the diagonal is read as an arc of weight 0")
	}
}

// spanInFile returns the range of some weights, with the signs of the file.
func (r *reading) spanInFile(t *Table, from, to int) span {
	s := t.weights.span(from, to)
	if r.Max {
		s.least, s.greatest = s.greatest.negated(), s.least.negated()
	}
	return s
}

// hasZeroOffDiagonal is for a dense n × n table without negative numbers. In its
// storage, n entries lie between one entry of the diagonal and the next.
func (r *reading) hasZeroOffDiagonal(t *Table) bool {
	for from := 1; from < t.weights.count; from += t.cols + 1 {
		if r.spanInFile(t, from, from+t.cols).least.nearestFloat() == 0 {
			return true
		}
	}
	return false
}

// isStandIn reports whether people use v for infinity: something huge, a run of
// nines, or the greatest value of an integer type. Programs that count in tenths
// or thousandths show the last with a point in it, as in 4294967.295.
func isStandIn(v float64) bool {
	const tolerance = 1e-7 // allows for rounding to float32
	for _, unit := range powersOfTen[1:7] {
		if scaled := v * float64(unit); math.Abs(scaled/math.MaxInt32-1) < tolerance || math.Abs(scaled/math.MaxUint32-1) < tolerance {
			return true
		}
	}
	isNines := v >= 9999 && strings.Trim(strconv.FormatFloat(v, 'f', -1, 64), "9.") == ""
	return v >= 1e15 || isNines || slices.Contains([]float64{math.MaxInt16, 1 << 15, math.MaxUint16, 1e9, math.MaxInt32, 1 << 31, math.MaxUint32}, v)
}

// isTriangle reports whether t is full on one side of its diagonal and empty on
// the other, as charts of distances are. A smaller one may be so by chance.
func (t *Table) isTriangle() bool {
	const leastSide = 4
	if t.order != byRows || t.mirrored || t.rows != t.cols || t.rows < leastSide {
		return false
	}
	lower := t.at(0, 1).isInf() // the full side is the lower one
	return everyPair(t.rows, func(i, j int) bool { return t.at(i, j).isInf() != lower && t.at(j, i).isInf() == lower })
}
