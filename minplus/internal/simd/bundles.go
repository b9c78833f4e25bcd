package simd

import (
	"unsafe"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// BundleBytes is the size of a bundle: the distances of one vertex from many
// sources, side by side. It is as much as AVX2 can keep in registers.
const BundleBytes = 256

// BundleLanes returns the number of distances in a bundle.
func BundleLanes[T raw.Element]() int { return BundleBytes / SizeOf[T]() }

// Pass is a list of steps over bundles, for a type of 32 or 64 bits. Integer
// distances and weights must lie between 0 and Inf, so that no sum wraps when
// taken as unsigned; a sum of Inf or more counts as Inf.
type Pass[T raw.Element] struct {
	Steps   []Step
	Others  []int32 // numbers of bundles
	Weights []T
}

// Step joins one bundle to Count others, by as many arcs.
type Step struct {
	Bundle, Count   uint32
	Others, Weights uint32 // where its parts of those lists of the Pass begin
}

func (p Pass[T]) arcs(s Step) (others []int32, weights []T) {
	return p.Others[s.Others:][:s.Count], p.Weights[s.Weights:][:s.Count]
}

// bundleRoutines is the assembly for one element type.
type bundleRoutines struct {
	push func(bundles *byte, steps *uint32, n int, others *int32, weights *byte, size int)
	pull func(bundles *byte, steps *uint32, n int, others *int32, weights *byte, size int, valid *uint32)

	lowerRows func(dst *byte, stride int, src *byte, size int, weights *byte, rows int)
	leastSum  func(x, y *byte, size int) uint64
	markTight func(marks, bundles *byte, size int, lastArc *uint32, lastWeight *byte, n int, beyond uint64)
}

// unbundleFunc turns a cache line of lanes into rows, 16 bytes of each at a time.
type unbundleFunc func(dst *byte, stride int, bundles *byte, columns *int32, squares, size int)

// bundleRoutinesOf returns the routines for rows of T that are size bytes long. A set
// lists them for int32, int64, float32 and float64.
func bundleRoutinesOf[T raw.Element](set *Set, size int) *bundleRoutines {
	for size < set.vectorBytes {
		set = set.narrower
	}
	return &set.bundles[2*flag(element.IsFloat[T]())+flag(SizeOf[T]() == 8)]
}

// Push takes the steps in order. Each lowers all its other bundles to its own bundle plus
// the weight of the arc. To lower x to y is to set x = min(x, y), lane by lane.
func Push[T raw.Element](set *Set, bundles []T, p Pass[T]) {
	if push := bundleRoutinesOf[T](set, BundleBytes).push; push != nil && len(p.Steps) > 0 {
		push(address(bundles), &p.Steps[0].Bundle, len(p.Steps), unsafe.SliceData(p.Others), address(p.Weights), BundleBytes)
		return
	}
	lanes := BundleLanes[T]()
	for _, s := range p.Steps {
		own := bundles[int(s.Bundle)*lanes:][:lanes]
		others, weights := p.arcs(s)
		for k, other := range others {
			lowerBundle(bundles[int(other)*lanes:][:lanes], own, weights[k])
		}
	}
}

// Pull takes the steps in order. Each lowers its own bundle to each of its other bundles
// plus the weight of the arc. If valid is 0 for the step's own bundle, that starts as Inf,
// whatever it held. This saves a pass through memory to clear all the bundles.
func Pull[T raw.Element](set *Set, bundles []T, valid []uint32, p Pass[T]) {
	if pull := bundleRoutinesOf[T](set, BundleBytes).pull; pull != nil && len(p.Steps) > 0 {
		pull(address(bundles), &p.Steps[0].Bundle, len(p.Steps), unsafe.SliceData(p.Others), address(p.Weights), BundleBytes, &valid[0])
		return
	}
	lanes, inf := BundleLanes[T](), raw.InfOf[T]()
	for _, s := range p.Steps {
		own := bundles[int(s.Bundle)*lanes:][:lanes]
		if valid[s.Bundle] == 0 {
			for i := range own {
				own[i] = inf
			}
		}
		others, weights := p.arcs(s)
		for k, other := range others {
			lowerBundle(own, bundles[int(other)*lanes:][:lanes], weights[k])
		}
	}
}

func lowerBundle[T raw.Element](dst, src []T, weight T) {
	for i, d := range src[:len(dst)] {
		dst[i] = MinSum(dst[i], d, weight)
	}
}

// MinSum returns min(least, x+y) in the arithmetic of a [Pass].
func MinSum[T raw.Element](least, x, y T) T {
	if element.IsFloat[T]() {
		return min(least, x+y)
	}
	return T(min(uint64(least), uint64(x)+uint64(y)))
}

// LowerRows lowers dst[i*stride+j] to weights[i] + src[j], in the arithmetic of a [Pass].
func LowerRows[T raw.Element](set *Set, dst []T, stride int, weights, src []T) {
	size := SizeOf[T]()
	if routine := bundleRoutinesOf[T](set, len(src)*size).lowerRows; routine != nil && len(weights) > 0 {
		_ = dst[(len(weights)-1)*stride+len(src)-1]
		routine(address(dst), stride*size, address(src), len(src)*size, address(weights), len(weights))
		return
	}
	for i, weight := range weights {
		lowerBundle(dst[i*stride:][:len(src)], src, weight)
	}
}

// LeastSum returns the least x[k] + y[k] over the indices of x, or Inf if there are
// none, in the arithmetic of a [Pass].
func LeastSum[T raw.Element](set *Set, x, y []T) T {
	y = y[:len(x)]
	size := len(x) * SizeOf[T]()
	if routine := bundleRoutinesOf[T](set, size).leastSum; routine != nil {
		return fromBits[T](routine(address(x), address(y), size))
	}
	least := raw.InfOf[T]()
	for k := range x {
		least = MinSum(least, x[k], y[k])
	}
	return least
}

// Arc joins two bundles.
type Arc struct{ Tail, Head uint32 }

// MarkTight sets bit k of marks[lane], counting from the lowest bit of the first byte, to
// whether arc k is tight in that lane: whether its tail plus its weight is its head. A sum
// of floats may also be less, or up to margin units in the last place more. No number is
// negative, and the bit means nothing if the tail is Inf. Each row of marks has 8 bytes
// to spare.
func MarkTight[T raw.Element](set *Set, marks [][]byte, bundles []T, arcs []Arc, weights []T, margin uint64) {
	size, lanes := SizeOf[T](), BundleLanes[T]()
	if routine := bundleRoutinesOf[T](set, BundleBytes).markTight; routine != nil {
		words := make([]byte, BundleBytes+8)
		for first := 0; first < len(arcs); first += 8 * size {
			last := min(first+8*size, len(arcs)) - 1
			routine(&words[0], address(bundles), BundleBytes, &arcs[last].Tail, address(weights[last:]), last+1-first, margin+1)
			for lane, row := range marks { // any bytes too many are overwritten next time
				*(*[8]byte)(row[first/8:]) = [8]byte(words[lane*size:])
			}
		}
		return
	}
	for k, arc := range arcs {
		tails, heads := bundles[int(arc.Tail)*lanes:], bundles[int(arc.Head)*lanes:]
		for lane, row := range marks {
			sum := tails[lane] + weights[k]
			tight := sum == heads[lane] || element.IsFloat[T]() && toBits(sum) <= toBits(heads[lane])+margin
			row[k/8] = row[k/8]&^(1<<(k%8)) | byte(flag(tight))<<(k%8)
		}
	}
}

// bundlesAhead is how many columns ahead the assembly of Unbundle prefetches.
const bundlesAhead = 16

// Unbundle sets entry (i, j) of dst to lane i of bundle columns[j]. The list may
// go on beyond the columns of dst, and that helps it to prefetch.
func Unbundle[T raw.Element](set *Set, dst raw.MatrixOf[T], bundles []T, columns []int32) {
	const tile = 1024 // bundles that stay in the L2 cache while their lines are read
	size := SizeOf[T]()
	lineLanes, side := 64/size, 16/size
	routine := set.unbundle[flag(size == 8)]
	for j := 0; j < dst.Cols; j += tile {
		cols := min(tile, dst.Cols-j)
		squares := min(cols, len(columns)-j-bundlesAhead) / side
		for i := 0; i < dst.Rows; i += lineLanes {
			rows, done := min(lineLanes, dst.Rows-i), 0
			if routine != nil && rows == lineLanes && squares > 0 {
				routine(address(dst.Row(i)[j:]), dst.Stride*size, address(bundles[i:]), &columns[j], squares, BundleBytes)
				done = squares * side
			}
			unbundleGo(dst.View(i, j+done, rows, cols-done), bundles[i:], columns[j+done:])
		}
	}
}

func unbundleGo[T raw.Element](dst raw.MatrixOf[T], bundles []T, columns []int32) {
	for j, bundle := range columns[:dst.Cols] {
		for i, d := range bundles[int(bundle)*BundleLanes[T]():][:dst.Rows] {
			dst.Data[i*dst.Stride+j] = d
		}
	}
}
