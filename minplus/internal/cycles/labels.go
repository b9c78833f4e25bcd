package cycles

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// arcCost defines the costs that one run of a search adds up. An arc with a weight of
// w units and with t tokens costs
//
//	den·w + margin·|w| − num·t
//
// Without a margin, a cycle has negative cost exactly when its ratio is below num/den.
type arcCost struct {
	num    *big.Int
	den    int64 // above 0
	margin int64 // allows for the rounding of float weights; see Potentials
}

// plainCost returns the cost under which each arc costs its weight.
func plainCost() arcCost { return arcCost{num: new(big.Int), den: 1} }

// shrink returns s such that w − s·|w|, in float64, is at most a weight w with its
// margin. The constant covers the rounding of an int64, and of that expression.
func (c arcCost) shrink() float64 { return max(0, -float64(c.margin)/float64(c.den)) + 0x1p-50 }

// labels does the arithmetic of a search. The label of a vertex is the cost of the
// cheapest path to it that has been found so far. There are three kinds:
//
//   - fixedLabels, in 128 bits, serve nearly every search.
//   - bigLabels serve costs with a margin, and floats of very different magnitudes.
//   - coarseLabels are rounded. They are quicker than bigLabels for a cost with a margin,
//     but can only show that there is no negative cycle.
type labels interface {
	// reset starts a run, with the sources at 0 and no other vertex reached.
	reset(cost arcCost, sources []uint32)
	// lowerFirst tries the arcs from u at positions from ≤ k < end, until one lowers
	// the label of its head. It returns that arc's position, or end if there is none.
	lowerFirst(u uint32, from, end int) int
}

// exactLabels are labels that are never rounded.
type exactLabels interface {
	labels
	// reducedCost sets z to label(tail) + cost(a) − label(head), and returns z. Both
	// ends must have been reached.
	reducedCost(z *big.Int, a Arc) *big.Int
	// distances returns the labels divided by den, valid until the next run.
	distances() *Distances
}

// fixedLabels holds labels in 128 bits. That is enough for nearly every graph.
type fixedLabels[T raw.Element] struct {
	graph *Graph[T]
	dist  []element.Int128
	unit  int
	scale float64 // the units in a weight of 1
	num   element.Int128
	den   uint64
}

// unreached is the fixed label of a vertex to which no path has been found.
var unreached = element.FromFloat(0x1p125)

// fitsFixed reports whether fixedLabels can hold every label of a graph with n vertices.
// A label is the cost of a simple path and perhaps one more arc, so of n arcs at most. The
// cost of an arc has two terms, so it has at most one bit more than the larger of them.
func fitsFixed[T raw.Element](weights weightRange[T], n int, cost arcCost) bool {
	weightTerm := weights.bits() + bits.Len64(uint64(cost.den))
	tokenTerm := cost.num.BitLen() + bits.Len32(weights.mostTokens)
	labelBits := max(weightTerm, tokenTerm) + 1 + bits.Len(uint(n))
	return labelBits <= 125 && cost.margin == 0 && weights.unit >= leastSafeExponent
}

// newFixedLabels takes a *Graph of any element type. It is not generic, so that the methods
// are compiled in this package: compiled in the user's, they could not inline Int128's.
func newFixedLabels(graph any, unit int) exactLabels {
	switch g := graph.(type) {
	case *Graph[int16]:
		return fixedLabelsOf(g, unit)
	case *Graph[int32]:
		return fixedLabelsOf(g, unit)
	case *Graph[int64]:
		return fixedLabelsOf(g, unit)
	case *Graph[float32]:
		return fixedLabelsOf(g, unit)
	}
	return fixedLabelsOf(graph.(*Graph[float64]), unit)
}

func fixedLabelsOf[T raw.Element](g *Graph[T], unit int) *fixedLabels[T] {
	return &fixedLabels[T]{graph: g, dist: make([]element.Int128, g.N), unit: unit, scale: math.Ldexp(1, -unit)}
}

func (l *fixedLabels[T]) reset(cost arcCost, sources []uint32) {
	l.num, l.den = element.FromBig(cost.num), uint64(cost.den)
	for v := range l.dist {
		l.dist[v] = unreached
	}
	for _, v := range sources {
		l.dist[v] = element.Int128{}
	}
}

func (l *fixedLabels[T]) lowerFirst(u uint32, from, end int) int {
	heads, weights := l.graph.row(u)
	tokens := l.graph.rowTokens(u)
	base := l.dist[u].Sub(l.num) // with the one token that most graphs have on each arc
	for k := from; k < end; k++ {
		w := weights[k]
		if w == raw.InfOf[T]() {
			continue
		}
		units := element.Widen(int64(w))
		if element.IsFloat[T]() {
			units = element.FromFloat(float64(w) * l.scale)
		}
		if tokens != nil {
			base = l.dist[u].Sub(l.num.Times(uint64(tokens[k])))
		}
		if sum := base.Add(units.Times(l.den)); sum.Less(l.dist[heads[k]]) {
			l.dist[heads[k]] = sum
			return k
		}
	}
	return end
}

func (l *fixedLabels[T]) reducedCost(z *big.Int, a Arc) *big.Int {
	head, w, tokens := l.graph.arc(a)
	units := element.Widen(int64(w))
	if element.IsFloat[T]() {
		units = element.FromFloat(float64(w) * l.scale)
	}
	cost := units.Times(l.den).Sub(l.num.Times(uint64(tokens)))
	return l.dist[a.Tail].Add(cost).Sub(l.dist[head]).Int(z)
}

func (l *fixedLabels[T]) distances() *Distances {
	return &Distances{fixed: l.dist, den: int64(l.den), unit: l.unit, labels: l}
}
