package simd

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// randomLanes mixes Inf, small values and values whose sum is beyond Inf.
func randomLanes[T raw.Element](random *rand.Rand, n int) []T {
	lanes := make([]T, n)
	for i := range lanes {
		small := T(random.IntN(1000))
		choices := []T{raw.InfOf[T](), small, raw.InfOf[T]() - small}
		if element.IsFloat[T]() {
			choices[2] = -small/8 - 1
		}
		lanes[i] = choices[random.IntN(3)]
	}
	return lanes
}

func passesMatchGo[T raw.Element](t *testing.T) {
	const count = 40
	random := rand.New(rand.NewPCG(1, 2))
	pass := Pass[T]{Weights: randomLanes[T](random, 100)}
	for range 100 {
		pass.Others = append(pass.Others, count/2+random.Int32N(count/2))
	}
	valid := make([]uint32, count)
	for bundle := range uint32(count / 2) {
		valid[bundle] = random.Uint32N(2)
		pass.Steps = append(pass.Steps, Step{bundle, random.Uint32N(6), random.Uint32N(90), random.Uint32N(90)})
	}
	start := randomLanes[T](random, count*BundleLanes[T]())
	run := func(set *Set) []T {
		pushed, pulled := slices.Clone(start), slices.Clone(start)
		Push(set, pushed, pass)
		Pull(set, pulled, valid, pass)
		lowered := slices.Clone(start)
		var least []T
		for n := range 70 {
			LowerRows(set, lowered[3*n:], n+2, pass.Weights[n:n+n%6], pass.Weights[:n])
			least = append(least, LeastSum(set, start[n:2*n], pass.Weights[n%7:]))
		}
		return slices.Concat(pushed, pulled, lowered, least)
	}
	for _, set := range Available() {
		if !slices.Equal(run(set), run(&portable)) {
			t.Errorf("%s differs from Go", set.Name)
		}
	}
}

func unbundles[T raw.Element](t *testing.T) {
	random, lanes := rand.New(rand.NewPCG(3, 4)), BundleLanes[T]()
	bundles := randomLanes[T](random, 50*lanes)
	for _, set := range Available() {
		for _, shape := range [][3]int{{lanes, 1100, 0}, {lanes - 3, 37, 20}, {lanes, 17, 0}, {1, 1, 0}, {lanes, 0, 0}} {
			rows, cols := shape[0], shape[1]
			columns := make([]int32, cols+shape[2])
			for j := range columns {
				columns[j] = random.Int32N(50)
			}
			dst := raw.MatrixOf[T]{Rows: rows, Cols: cols, Stride: cols + 3, Data: make([]T, (rows+1)*(cols+3))}
			Unbundle(set, dst, bundles, columns)
			for k, got := range dst.Data {
				var want T
				if i, j := k/dst.Stride, k%dst.Stride; i < rows && j < cols {
					want = bundles[int(columns[j])*lanes+i]
				}
				if got != want {
					t.Fatalf("%s, %d×%d: entry %d is %v, want %v", set.Name, rows, cols, k, got, want)
				}
			}
		}
	}
}

func marksTightArcs[T raw.Element](t *testing.T) {
	const count, margin = 9, 3
	random, lanes := rand.New(rand.NewPCG(5, 6)), BundleLanes[T]()
	bundles, arcs, weights := make([]T, count*lanes), make([]Arc, 150), make([]T, 150)
	for i := range bundles {
		bundles[i] = T(random.IntN(6)) * 7 / 10
	}
	for k := range arcs {
		arcs[k], weights[k] = Arc{random.Uint32N(count), random.Uint32N(count)}, T(random.IntN(4))*7/10
	}
	for _, set := range Available() {
		marks := make([][]byte, lanes-1)
		for lane := range marks {
			marks[lane] = slices.Repeat([]byte{0xA5}, len(arcs)/8+9)
		}
		MarkTight(set, marks, bundles, arcs, weights, margin)
		for lane, row := range marks {
			for k, arc := range arcs {
				loss := bundles[int(arc.Tail)*lanes+lane] + weights[k] - bundles[int(arc.Head)*lanes+lane]
				if want := loss == 0 || T(1)/2 != 0 && float64(loss) < 0.01; row[k/8]>>(k%8)&1 == 1 != want {
					t.Fatalf("%s: arc %d loses %v in lane %d, but is marked %v", set.Name, k, loss, lane, !want)
				}
			}
		}
	}
}

func TestMarkTight(t *testing.T) {
	t.Run("int32", marksTightArcs[int32])
	t.Run("int64", marksTightArcs[int64])
	t.Run("float32", marksTightArcs[float32])
	t.Run("float64", marksTightArcs[float64])
}

func TestBundlePasses(t *testing.T) {
	t.Run("int32", passesMatchGo[int32])
	t.Run("int64", passesMatchGo[int64])
	t.Run("float32", passesMatchGo[float32])
	t.Run("float64", passesMatchGo[float64])
}

func TestUnbundle(t *testing.T) {
	t.Run("int32", unbundles[int32])
	t.Run("float64", unbundles[float64])
}
