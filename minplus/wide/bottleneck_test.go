package wide_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/wide"
)

func plainBottleneckMul[T wide.Element](a, b *wide.Matrix[T]) *wide.Matrix[T] {
	rows, _ := a.Dims()
	_, cols := b.Dims()
	c := wide.New[T](rows, cols)
	for i := range rows {
		row := c.Row(i)
		for k, x := range a.Row(i) {
			for j, y := range b.Row(k) {
				row[j] = min(row[j], max(x, y))
			}
		}
	}
	return c
}

func plainBottleneckClosure[T wide.Element](a *wide.Matrix[T]) *wide.Matrix[T] {
	n, _ := a.Dims()
	c := a.Clone()
	for k := range n {
		for i := range n {
			row := c.Row(i)
			for j, y := range c.Row(k) {
				row[j] = min(row[j], max(row[k], y))
			}
		}
	}
	return c
}

// weightLists returns lists of weights to draw from. For integers their spans lie on
// each side of what a lane of each size holds, at both ends of the type's range.
func weightLists[T wide.Element](random *rand.Rand) (lists [][]T) {
	inf := wide.Inf[T]()
	if element.IsFloat[T]() {
		greatest, tiniest := math.MaxFloat64, math.SmallestNonzeroFloat64
		if element.Size[T]() == 4 {
			greatest, tiniest = math.MaxFloat32, math.SmallestNonzeroFloat32
		}
		var signed, positive []T
		for range 50 {
			signed, positive = append(signed, T(random.NormFloat64())), append(positive, T(random.ExpFloat64()))
		}
		nearZero := []T{0, T(math.Copysign(0, -1)), T(tiniest), T(-tiniest), T(3 * tiniest)}
		return [][]T{signed, positive, nearZero, {T(greatest), T(-greatest), 1, -1}, {T(greatest)}}
	}
	whole := 2 * uint64(inf) // the span of all finite values
	for _, span := range []uint64{0, 254, 255, 1<<16 - 2, 1<<16 - 1, 1<<32 - 2, 1<<32 - 1, 0x7FF0<<48 - 1, 0x7FF0 << 48, 1<<64 - 2} {
		if span > whole {
			break
		}
		for _, low := range []T{-inf - 1, inf - 1 - T(span)} {
			list := []T{low, low + T(span), low + T(span)}
			for range 10 {
				list = append(list, low+T(random.Uint64N(span+1)))
			}
			lists = append(lists, list)
		}
	}
	return lists
}

// drawMatrix returns a view, with gaps between its rows unless cols is even. Each row has
// about degree finite entries. If that is few, they lie in a band, which leaves blocks of Inf.
func drawMatrix[T wide.Element](random *rand.Rand, rows, cols, degree int, weights []T) *wide.Matrix[T] {
	m := wide.New[T](rows, cols+cols%2).View(0, 0, rows, cols)
	for i := 0; i < rows && cols > 0; i++ {
		for range degree {
			m.Set(i, (i+random.IntN(8*degree))%cols, weights[random.IntN(len(weights))])
		}
	}
	return m
}

func expectOnEveryKernel[T wide.Element](t *testing.T, name string, want *wide.Matrix[T], compute func(wide.Backend[T]) (*wide.Matrix[T], error)) {
	t.Helper()
	for n, kernel := range cpu.Kernels() {
		if only := os.Getenv("ONLY_KERNEL"); only != "" && string(kernel) != only {
			continue // an emulator need not repeat what runs natively
		}
		be, err := cpu.New(cpu.Options{Kernel: kernel, Threads: 2 - n%2})
		if err != nil {
			t.Fatal(err)
		}
		got, err := compute(cpu.Of[T](be))
		if err != nil || !got.Equal(want) {
			t.Fatalf("%T, %s, %s: got %v and\n%v\nwant\n%v", T(0), name, kernel, err, got, want)
		}
		if slices.ContainsFunc(got.Raw().Data, func(v T) bool { return v == 0 && math.Signbit(float64(v)) }) {
			t.Fatalf("%T, %s, %s: the result holds −0", T(0), name, kernel)
		}
	}
}

func expectBottleneckMul[T wide.Element](t *testing.T, a, b *wide.Matrix[T]) {
	t.Helper()
	expectOnEveryKernel(t, "product", plainBottleneckMul(a, b), func(be wide.Backend[T]) (*wide.Matrix[T], error) {
		return wide.BottleneckMul(t.Context(), be, a, b)
	})
}

func expectBottleneckClosure[T wide.Element](t *testing.T, a *wide.Matrix[T]) {
	t.Helper()
	expectOnEveryKernel(t, "closure", plainBottleneckClosure(a), func(be wide.Backend[T]) (*wide.Matrix[T], error) {
		return wide.BottleneckClosure(t.Context(), be, a)
	})
}

func TestBottleneckAgainstPlainLoops(t *testing.T) {
	testBottleneck[int16](t)
	testBottleneck[int32](t)
	testBottleneck[int64](t)
	testBottleneck[float32](t)
	testBottleneck[float64](t)
}

func testBottleneck[T wide.Element](t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	lists := weightLists[T](random)
	for n, weights := range lists {
		for _, s := range [][3]int{{0, 3, 2}, {2, 0, 3}, {1, 1, 1}, {3, 5, 2}, {1, 40, 70}, {70, 40, 1}, {9, 1, 33}, {25, 49, 131}} {
			a := drawMatrix(random, s[0], s[1], 1+s[1]/4, weights)
			expectBottleneckMul(t, a, drawMatrix(random, s[1], s[2], 1+s[2]/3, weights))
			expectBottleneckMul(t, a, drawMatrix(random, s[1], s[2], s[2], lists[(n+3)%len(lists)]))
		}
		for _, order := range []int{0, 1, 2, 16, 17, 45} {
			expectBottleneckClosure(t, drawMatrix(random, order, order, 1+n%3, weights))
		}
		if n%4 == 2 { // several slices of the depth, narrow lanes, and blocks to skip
			expectBottleneckMul(t, drawMatrix(random, 25, 530, 30, weights), drawMatrix(random, 530, 67, 5, weights))
			expectBottleneckClosure(t, drawMatrix(random, 130, 130, 3, weights))
		}
	}
}

// These are large enough for the entries to be replaced by their ranks.
func TestLargeBottleneck(t *testing.T) {
	if testing.Short() {
		t.Skip("needs large matrices")
	}
	random := rand.New(rand.NewPCG(3, 4))
	expectBottleneckClosure(t, drawMatrix(random, 257, 257, 4, weightLists[float32](random)[0]))
	if os.Getenv("TROPICAL_LONG") != "1" {
		return
	}
	floats, integers := make([]float64, 1<<20), make([]int64, 1<<20)
	for i := range floats {
		floats[i], integers[i] = random.NormFloat64(), random.Int64()
	}
	expectBottleneckClosure(t, drawMatrix(random, 513, 513, 100, floats))
	expectBottleneckMul(t, drawMatrix(random, 1030, 520, 70, integers), drawMatrix(random, 520, 1030, 130, integers))
	expectBottleneckMul(t, drawMatrix(random, 520, 260, 40, floats[:900]), drawMatrix(random, 260, 520, 70, floats[:900]))
}

// bestSimplePath tries every simple path that extends path to the goal. It prefers the
// least bottleneck, then the fewest arcs, and then dictionary order.
func bestSimplePath(a *wide.Matrix[float64], path []int, heaviest float64, goal int) (best []int, bottleneck float64) {
	last := path[len(path)-1]
	if last == goal {
		return slices.Clone(path), heaviest
	}
	bottleneck = math.Inf(1)
	for v, w := range a.Row(last) {
		if w == math.Inf(1) || slices.Contains(path, v) {
			continue
		}
		found, b := bestSimplePath(a, append(path, v), max(heaviest, w), goal)
		if b < bottleneck || b == bottleneck && len(found) < len(best) {
			best, bottleneck = found, b
		}
	}
	return best, bottleneck
}

func TestBottleneckPathAgainstAllPaths(t *testing.T) {
	const n = 7
	random := rand.New(rand.NewPCG(5, 6))
	for trial := range 40 {
		a := drawMatrix(random, n, n, 1+trial%4, []float64{-1.5, 0, 2, 7})
		closure, err := wide.BottleneckClosure(t.Context(), nil, a)
		if err != nil {
			t.Fatal(err)
		}
		for pair := range n * n {
			from, to := pair/n, pair%n
			want, bottleneck := bestSimplePath(a, []int{from}, math.Inf(-1), to)
			got, err := wide.BottleneckPath(a, closure, from, to)
			if err != nil || !slices.Equal(got, want) || from != to && closure.At(from, to) != bottleneck {
				t.Fatalf("%d → %d in\n%v\ngot %v (%v) of %v, want %v of %v", from, to, a, got, err, closure.At(from, to), want, bottleneck)
			}
		}
	}
}

func TestBottleneckErrors(t *testing.T) {
	matrix := func(entries ...float64) *wide.Matrix[float64] {
		m, _ := wide.FromSlice(len(entries)/2, 2, entries)
		return m
	}
	errorOf := func(_ any, err error) error { return err }
	ctx, good := t.Context(), matrix(1, 2, 3, 4)
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	for i, c := range []struct{ got, want error }{
		{errorOf(wide.BottleneckMul(ctx, nil, good, matrix(1, 2))), wide.ErrShape},
		{errorOf(wide.BottleneckClosure(ctx, nil, matrix(1, 2))), wide.ErrShape},
		{errorOf(wide.BottleneckClosure(ctx, nil, matrix(1, 2, math.Inf(-1), 4))), wide.ErrValue},
		{errorOf(wide.BottleneckClosure(cancelled, nil, good)), context.Canceled},
		{errorOf(wide.BottleneckMul(ctx, nil, wide.New[float64](1<<30, 0), wide.New[float64](0, 1<<30))), wide.ErrMemory},
		{errorOf(wide.BottleneckPath(good, good, 0, 2)), wide.ErrVertex},
		{errorOf(wide.BottleneckPath(good, matrix(1, 2), 0, 1)), wide.ErrShape},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
	_, err := wide.BottleneckMul(ctx, nil, good, matrix(1, 2, math.NaN(), 4))
	if got, ok := errors.AsType[*wide.ValueError](err); !ok || got.Operand != "b" || got.Row != 1 || got.Col != 0 {
		t.Errorf("with a NaN: got %v", err)
	}
	for _, wrong := range []float64{1.5, 2.5} {
		if path, err := wide.BottleneckPath(good, matrix(1, wrong, 3, 3), 0, 1); err == nil {
			t.Errorf("a closure with %v in place of 2 gave the path %v", wrong, path)
		}
	}
}

// The lowest pass between two valleys: each weight is the height of a road's summit.
func ExampleBottleneckClosure() {
	inf := wide.Inf[int32]()
	summit, _ := wide.FromSlice(3, 3, []int32{
		0, 900, 2100,
		900, 0, 1400,
		inf, 1400, 0,
	})
	lowest, err := wide.BottleneckClosure(context.Background(), nil, summit)
	if err != nil {
		panic(err)
	}
	fmt.Println(lowest.At(0, 2))
	fmt.Println(wide.BottleneckPath(summit, lowest, 0, 2))
	// Output:
	// 1400
	// [0 1 2] <nil>
}

// Journeys in two legs, through the stop that makes the longer leg shortest.
func ExampleBottleneckMul() {
	toStops, _ := wide.FromSlice(1, 3, []float64{2.5, 6, 4})
	fromStops, _ := wide.FromSlice(3, 2, []float64{
		9, 1,
		3, 8,
		5.5, 7,
	})
	longerLeg, err := wide.BottleneckMul(context.Background(), nil, toStops, fromStops)
	if err != nil {
		panic(err)
	}
	fmt.Println(longerLeg.Row(0))
	// Output: [5.5 2.5]
}
