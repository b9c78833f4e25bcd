package maxplus_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropical/tropical/minplus/wide"
	"github.com/tropical/tropical/minplus/wide/maxplus"
)

func TestWidestAgainstPlainLoops(t *testing.T) {
	testWidest[int16](t, -math.MaxInt16+1, math.MaxInt16)
	testWidest[int32](t, -math.MaxInt32+1, math.MaxInt32)
	testWidest[int64](t, -math.MaxInt64+1, math.MaxInt64)
	testWidest[float32](t, -math.MaxFloat32, math.MaxFloat32)
	testWidest[float64](t, -math.MaxFloat64, math.MaxFloat64)
}

func testWidest[T wide.Element](t *testing.T, least, greatest T) {
	const n = 37
	random, a := rand.New(rand.NewPCG(1, 2)), maxplus.New[T](n, n)
	for range 3 * n {
		a.Set(random.IntN(n), random.IntN(n), []T{least, greatest, T(random.IntN(99) - 50)}[min(2, random.IntN(6))])
	}
	square, squareErr := maxplus.BottleneckMul(t.Context(), nil, a, a)
	closure, closureErr := maxplus.BottleneckClosure(t.Context(), nil, a)
	if err := errors.Join(squareErr, closureErr); err != nil {
		t.Fatal(err)
	}
	var twoArcs, widest [n][n]T
	for pair := range n * n {
		twoArcs[pair/n][pair%n], widest[pair/n][pair%n] = maxplus.NegInf[T](), a.At(pair/n, pair%n)
	}
	for k := range n {
		for pair := range n * n {
			i, j := pair/n, pair%n
			twoArcs[i][j] = max(twoArcs[i][j], min(a.At(i, k), a.At(k, j)))
			widest[i][j] = max(widest[i][j], min(widest[i][k], widest[k][j]))
		}
	}
	for pair := range n * n {
		i, j := pair/n, pair%n
		if square.At(i, j) != twoArcs[i][j] || closure.At(i, j) != widest[i][j] {
			t.Fatalf("%T, entry (%d, %d): got %v and %v, want %v and %v", least, i, j, square.At(i, j), closure.At(i, j), twoArcs[i][j], widest[i][j])
		}
		path, err := maxplus.BottleneckPath(a, closure, i, j)
		width := maxplus.NegInf[T]()
		if path != nil {
			width = greatest
		}
		for k := 1; k < len(path); k++ {
			width = min(width, a.At(path[k-1], path[k]))
		}
		if err != nil || i != j && width != widest[i][j] {
			t.Fatalf("%T, %d → %d: the path %v (%v) has width %v, want %v", least, i, j, path, err, width, widest[i][j])
		}
	}
}

// The route of greatest bandwidth through a network of one-way links.
func ExampleBottleneckPath() {
	megabits := maxplus.New[int32](4, 4) // no links yet
	megabits.Set(0, 3, 100)
	megabits.Set(0, 1, 1000)
	megabits.Set(1, 2, 400)
	megabits.Set(2, 3, 2500)
	widest, err := maxplus.BottleneckClosure(context.Background(), nil, megabits)
	if err != nil {
		panic(err)
	}
	fmt.Println(widest.At(0, 3))
	fmt.Println(maxplus.BottleneckPath(megabits, widest, 0, 3))
	// Output:
	// 400
	// [0 1 2 3] <nil>
}
