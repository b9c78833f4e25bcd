package cycles

import (
	"math"
	"math/big"

	"github.com/tropical/tropical/minplus/raw"
)

// bigLabels holds labels as integers of any size. Those are slow, so it also keeps a float on
// either side of each label. An arc u → v of weight w can lower the label of v only if
// low[u] + w ≤ high[v], allowing for the margin, and that test rules out nearly every arc.
type bigLabels[T raw.Element] struct {
	graph   *Graph[T]
	weights weightRange[T]
	cost    arcCost
	dist    []big.Int
	reached []bool
	// In the scale of the weights, high[v] is at least the label of v, and low[v] is
	// at most the cost of going on from v by an arc of weight 0.
	low, high []float64
	shrink    float64 // cost.shrink(), which allows for the margin
	mostOff   big.Int // the most that the tokens of one arc take off its cost

	sum, term, factor big.Int // scratch
}

func newBigLabels[T raw.Element](g *Graph[T], weights weightRange[T]) (*bigLabels[T], error) {
	if err := checkMemory(g.N, weights.bigLabelBytes()*float64(g.N)); err != nil {
		return nil, err
	}
	return &bigLabels[T]{
		graph:   g,
		weights: weights,
		dist:    make([]big.Int, g.N),
		reached: make([]bool, g.N),
		low:     make([]float64, g.N),
		high:    make([]float64, g.N),
	}, nil
}

func (l *bigLabels[T]) reset(cost arcCost, sources []uint32) {
	l.cost, l.shrink = cost, cost.shrink()
	l.mostOff.Mul(cost.num, l.factor.SetInt64(int64(l.weights.mostTokens)))
	if l.graph.tokens != nil && cost.num.Sign() < 0 {
		l.mostOff.SetInt64(0) // an arc may have no tokens
	}
	clear(l.reached)
	for v := range l.high {
		l.high[v] = math.Inf(1)
	}
	low, _ := l.bracket(l.sum.Neg(&l.mostOff))
	for _, v := range sources {
		l.dist[v].SetInt64(0)
		l.reached[v], l.low[v], l.high[v] = true, low, 0
	}
}

func (l *bigLabels[T]) lowerFirst(u uint32, from, end int) int {
	heads, weights := l.graph.row(u)
	for k := from; ; k++ {
		k += firstCandidate(l.high, heads[k:end], weights[k:end], l.low[u], l.shrink)
		if k == end || l.lower(Arc{u, uint32(k)}) {
			return k
		}
	}
}

// firstCandidate is the hot loop: it finds the first arc that may improve its
// head. Rounding is monotonic and high[v] is a float, so a sum that rounds to more
// than high[v] is truly more.
//
//go:noinline
func firstCandidate[T raw.Element](high []float64, heads []uint32, weights []T, base, shrink float64) int {
	weights = weights[:len(heads)]
	for k, v := range heads {
		w := float64(weights[k])
		if base+(w-shrink*math.Abs(w)) <= high[v] && weights[k] != raw.InfOf[T]() {
			return k
		}
	}
	return len(heads)
}

// lower reports whether a improves the label of its head, and if so sets that label.
func (l *bigLabels[T]) lower(a Arc) bool {
	v := l.follow(&l.sum, a)
	if l.reached[v] && l.sum.Cmp(&l.dist[v]) >= 0 {
		return false
	}
	l.dist[v].Set(&l.sum)
	l.reached[v] = true
	_, l.high[v] = l.bracket(&l.sum)
	l.low[v], _ = l.bracket(l.sum.Sub(&l.sum, &l.mostOff))
	return true
}

// follow sets z to the label of a's tail plus the cost of a, and returns a's head.
func (l *bigLabels[T]) follow(z *big.Int, a Arc) uint32 {
	head, w, tokens := l.graph.arc(a)
	factor := l.cost.den + l.cost.margin
	if w < 0 {
		factor = l.cost.den - l.cost.margin
	}
	z.Mul(l.weights.units(&l.term, w), l.factor.SetInt64(factor))
	z.Sub(z, l.term.Mul(l.cost.num, l.factor.SetInt64(int64(tokens))))
	z.Add(z, &l.dist[a.Tail])
	return head
}

// bracket returns floats on either side of x/den units.
func (l *bigLabels[T]) bracket(x *big.Int) (low, high float64) {
	// top ≤ x/2^shift < top + 1. With 52 bits, top is exact as a float, and a
	// step of 1 more each way outweighs the rounding of the division.
	shift := x.BitLen() - 52
	if shift > 0 {
		l.term.Rsh(x, uint(shift))
	} else {
		l.term.Lsh(x, uint(-shift))
	}
	top, den := float64(l.term.Int64()), float64(l.cost.den)
	low = math.Ldexp((top-1)/den, shift+l.weights.unit)
	high = math.Ldexp((top+2)/den, shift+l.weights.unit)
	// Ldexp itself rounds at the two ends of the range.
	return math.Nextafter(low, math.Inf(-1)), math.Nextafter(high, math.Inf(1))
}

func (l *bigLabels[T]) reducedCost(z *big.Int, a Arc) *big.Int {
	head := l.follow(z, a)
	return z.Sub(z, &l.dist[head])
}

func (l *bigLabels[T]) distances() *Distances {
	return &Distances{large: l.dist, reached: l.reached, den: l.cost.den, unit: l.weights.unit, labels: l}
}
