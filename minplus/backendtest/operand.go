package backendtest

import (
	"math/rand/v2"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// values draws entries from low…high, or Inf with the given chance.
type values struct {
	low, high int
	inf       float64
	endsOnly  bool // draw only what is within 1 of low or high
}

func (v values) draw(random *rand.Rand) int16 {
	switch {
	case random.Float64() < v.inf:
		return raw.Inf
	case v.endsOnly:
		return int16([]int{v.low, v.low + 1, v.high - 1, v.high}[random.IntN(4)])
	}
	return int16(v.low + random.IntN(v.high-v.low+1))
}

type valueMix struct {
	name                     string
	left, right, destination values
}

func between(low, high int, inf float64) values { return values{low: low, high: high, inf: inf} }

var anything = between(raw.Least, raw.Greatest, 0.3)

var valueMixes = []valueMix{
	{"small", between(0, 9, 0), between(0, 9, 0), between(0, 5, 0.3)},
	{"signed", between(-999, 999, 0.3), between(-999, 999, 0.3), anything},
	{"mostly Inf", between(-500, 90, 0.9), between(-9000, -50, 0.9), anything},
	{"losing overflow", between(0, 32766, 0), between(0, 32766, 0), between(0, 32766, 0)},
	{"all Inf", between(0, 0, 1), anything, anything},
	{"just fitting", values{-16384, 16383, 0.8, true}, values{-16384, 16383, 0.8, true}, anything},
	{"15 bits", values{-9000, 7383, 0.8, true}, values{-5, 16378, 0.8, true}, anything},
	{"16 bits", values{-9000, 7383, 0.8, true}, values{-5, 16379, 0.8, true}, anything},
	{"rare overflow", between(16000, 16390, 0.7), between(16000, 16390, 0.7), between(32000, 32766, 0.5)},
	{"rare underflow", between(-16390, 0, 0.2), between(-16390, 0, 0.2), anything},
	{"far apart", between(30000, 32766, 0.5), between(raw.Least, -30000, 0.5), anything},
	{"wide and small", between(-17000, 17000, 0.8), between(-500, 500, 0.3), anything},
	{"small and wide", between(-500, 500, 0.3), between(-17000, 17000, 0.8), anything},
	{"wide left", anything, between(0, 3, 0.1), anything},
	{"wide right", between(0, 3, 0.6), values{raw.Least, raw.Greatest - 3, 0.6, true}, anything},
	{"saturating", between(-9000, 9000, 0.9), between(20000, 23000, 0.9), anything},
	{"whole range", anything, anything, anything},
}

// operand is a random matrix with a random stride, against a guard page.
type operand struct {
	raw.Matrix
	before []int16
	free   func()
}

func newOperand(rows, cols int, v values, random *rand.Rand) *operand {
	o := &operand{Matrix: raw.Matrix{Rows: rows, Cols: cols, Stride: cols + []int{0, 0, 1, 19}[random.IntN(4)]}, free: func() {}}
	if rows == 0 || cols == 0 {
		return o
	}
	o.Data, o.free = guarded((rows-1)*o.Stride+cols, random.IntN(4) > 0)
	for i := range o.Data {
		o.Data[i] = raw.Least // padding that wins any minimum that it strays into
		if i%o.Stride < cols {
			o.Data[i] = v.draw(random)
		}
	}
	o.before = slices.Clone(o.Data)
	return o
}

// unchanged reports whether the padding, and the entries if asked, are as made.
func (o *operand) unchanged(entries bool) bool {
	for i, v := range o.before {
		if o.Data[i] != v && (entries || i%o.Stride >= o.Cols) {
			return false
		}
	}
	return true
}
