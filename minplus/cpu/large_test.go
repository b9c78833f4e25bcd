package cpu_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/raw"
)

// These tests reach the paths that only operands too large for the conformance
// suite take.

func matrixOf[T raw.Element](rows, cols int, entry func(i, j int) T) raw.MatrixOf[T] {
	m := raw.MatrixOf[T]{Rows: rows, Cols: cols, Stride: cols, Data: make([]T, rows*cols)}
	for i := range rows {
		for j := range cols {
			m.Data[i*cols+j] = entry(i, j)
		}
	}
	return m
}

// below draws whole numbers from 0 to limit − 1.
func below[T raw.Element](limit int) func(i, j int) T {
	random := rand.New(rand.NewPCG(uint64(limit), 1))
	return func(_, _ int) T { return T(random.IntN(limit)) }
}

// expectProduct compares each kernel, accumulating into a copy of old, with a
// plain loop. No sum may overflow.
func expectProduct[T raw.Element](t *testing.T, name string, old, a, b raw.MatrixOf[T]) {
	t.Helper()
	inf, copyOfOld := raw.InfOf[T](), func(i, j int) T { return old.Row(i)[j] }
	want := matrixOf(a.Rows, b.Cols, copyOfOld)
	for i := range a.Rows {
		row := want.Row(i)
		for k, x := range a.Row(i) {
			if x == inf {
				continue
			}
			for j, y := range b.Row(k) {
				if y != inf {
					row[j] = min(row[j], x+y)
				}
			}
		}
	}
	for n, kernel := range testedKernels() {
		got := matrixOf(a.Rows, b.Cols, copyOfOld)
		err := cpu.Of[T](backend(t, cpu.Options{Kernel: kernel, Threads: 3 - n%3})).Product(t.Context(), got, a, b, true)
		if err != nil || !slices.Equal(got.Data, want.Data) {
			t.Errorf("%T, %s, %s: wrong result (%v)", inf, name, kernel, err)
		}
	}
}

func allInf[T raw.Element](rows, cols int) raw.MatrixOf[T] {
	return matrixOf(rows, cols, func(_, _ int) T { return raw.InfOf[T]() })
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("needs large matrices")
	}
}

// Each row of A, and column of B, has a narrow range, but the whole has not.
func TestLowsOfRowsAndColumns(t *testing.T) {
	skipIfShort(t)
	testLows[int16](t, 127, 127) // the most that 8 bits take
	testLows[int16](t, 127, 128)
	testLows[int32](t, 60, 30000)
	testLows[int64](t, 1e9, 40)
}

func testLows[T raw.Element](t *testing.T, leftSpan, rightSpan T) {
	const n = 259
	inf, random := raw.InfOf[T](), rand.New(rand.NewPCG(5, 6))
	// Line 0 has the whole span, one line is Inf, and one lies just below Inf.
	entry := func(line, k int, span, low T) T {
		switch {
		case line == 0:
			return low + span*T(k%2)
		case line == 7 || random.IntN(10) > 0:
			return inf
		case line == 9:
			return low + span + inf/4 - 1
		}
		return low + inf/4/n*T(line) + span*T(random.IntN(2))
	}
	a := matrixOf(n, n, func(i, k int) T { return entry(i, k, leftSpan, inf-inf/4-leftSpan) })
	b := matrixOf(n, n, func(k, j int) T { return entry(j, k, rightSpan, -inf/4-rightSpan-1) })
	expectProduct(t, "offset lines", allInf[T](n, n), a, b)
}

// The sums of narrow lanes gather over several slices of the depth, in parts.
func TestNarrowLanesInParts(t *testing.T) {
	skipIfShort(t)
	a, b := matrixOf(25, 520, below[int64](1e5)), matrixOf(520, 1100, below[int64](1e6))
	expectProduct(t, "32 bits", matrixOf(25, 1100, below[int64](5e4)), a, b)
}

// Whole slices of the depth are Inf for some parts, which differ in their work.
func TestTriangularOperands(t *testing.T) {
	skipIfShort(t)
	for _, limit := range []int{50, 5000} {
		a, b := matrixOf(512, 1040, below[int16](limit)), matrixOf(1040, 600, below[int16](limit+1))
		for i := range a.Rows {
			for k := range a.Cols {
				if k < 2*i || k > 2*i+9 && i > 20 {
					a.Row(i)[k] = raw.Inf
				}
			}
		}
		expectProduct(t, "triangular", matrixOf(512, 600, below[int16](limit)), a, b)
	}
}

// The only entry that rules out a fast format, or is invalid, is in the last block of B.
func TestFewRowsByALargeMatrix(t *testing.T) {
	skipIfShort(t)
	testFewRows[int16](t, -900, 31000, -32768)
	testFewRows[float32](t, 3, -5000)
	a, b := matrixOf(17, 120, below[float64](99)), matrixOf(120, 9225, below[float64](98))
	b.Row(119)[9215] = math.NaN()
	err := cpu.Of[float64](nil).Product(t.Context(), allInf[float64](17, 9225), a, b, false)
	if got, ok := errors.AsType[*raw.ValueError](err); !ok || got.Operand != "b" || got.Row != 119 || got.Col != 9215 {
		t.Errorf("with a late NaN: got %v", err)
	}
}

func testFewRows[T raw.Element](t *testing.T, outliers ...T) {
	a, b := matrixOf(17, 120, below[T](1000)), matrixOf(120, 9225, below[T](999))
	copy(b.Data, allInf[T](50, 9225).Data)
	for _, outlier := range outliers {
		b.Row(119)[9215] = outlier
		expectProduct(t, "with an outlier", matrixOf(17, 9225, below[T](400)), a, b)
	}
}

// A result this large is written past the caches.
func TestLargeOuterProduct(t *testing.T) {
	skipIfShort(t)
	const n = 2051
	a, b := matrixOf(n, 1, below[int64](1e6)), matrixOf(1, n, below[int64](1e9))
	c := raw.MatrixOf[int64]{Rows: n, Cols: n, Stride: n, Data: make([]int64, n*n)}
	if err := cpu.Of[int64](nil).Product(t.Context(), c, a, b, false); err != nil {
		t.Fatal(err)
	}
	for i, x := range a.Data {
		if !slices.EqualFunc(c.Row(i), b.Data, func(sum, y int64) bool { return sum == x+y }) {
			t.Fatalf("row %d is wrong", i)
		}
	}
}

// A square scans its operand once. Views that only begin at one place are no square.
func TestOperandsThatShareStorage(t *testing.T) {
	const n = 20
	m := matrixOf(2*n, n, func(i, j int) int16 { return int16(j + i/n*(-3000-i)) })
	top, alternate := m.View(0, 0, n, n), raw.MatrixOf[int16]{Rows: n, Cols: n, Stride: 2 * n, Data: m.Data}
	expectProduct(t, "squared", allInf[int16](n, n), alternate, alternate)
	expectProduct(t, "another stride", allInf[int16](n, n), top, alternate)
	expectProduct(t, "another shape", allInf[int16](2*n, n), m, top)
}

// A lane of int16 cannot hold such a witness.
func TestWitnessBeyond16Bits(t *testing.T) {
	for _, depth := range []int{1 << 16, 1<<16 + 1} {
		for _, cols := range []int{1, 16} {
			a := matrixOf(1, depth, func(_, k int) int16 { return int16(min(1, depth-1-k)) })
			b, witness := matrixOf(depth, cols, below[int16](1)), make([]int, cols)
			err := cpu.Of[int16](nil).ProductWitness(t.Context(), allInf[int16](1, cols), witness, a, b)
			if err != nil || witness[cols-1] != depth-1 {
				t.Errorf("depth %d: got witnesses %v (%v)", depth, witness, err)
			}
		}
	}
}

func TestWorkingMemory(t *testing.T) {
	skipIfShort(t)
	testWorkingMemory[int16](t, 50, 500, false)
	if !longTests {
		return
	}
	testWorkingMemory[int16](t, 1000, 500, false)
	testWorkingMemory[int16](t, 20000, 500, false)
	testWorkingMemory[int64](t, 1000, 2, false)
	testWorkingMemory[int32](t, math.MaxInt32, 500, true)
}

func testWorkingMemory[T raw.Element](t *testing.T, limit, threads int, witnessed bool) {
	const rows, depth, cols = 4200, 520, 1100
	a, b, c := matrixOf(rows, depth, below[T](limit)), matrixOf(depth, cols, below[T](limit)), allInf[T](rows, cols)
	be, witness := cpu.Of[T](backend(t, cpu.Options{Threads: threads})), make([]int, rows*cols)
	runtime.GC()
	runtime.GC() // twice empties the pools
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	var err error
	if witnessed {
		err = be.ProductWitness(t.Context(), c, witness, a, b)
	} else {
		err = be.Product(t.Context(), c, a, b, false)
	}
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err != nil || used > 64e6 && !raceDetector {
		t.Errorf("%T below %d: allocated %d bytes (%v)", T(0), limit, used, err)
	}
}

func TestRepeatedProductsDoNotAllocate(t *testing.T) {
	if raceDetector {
		t.Skip("sync.Pool drops items on purpose under the race detector")
	}
	testAllocations[int16](t)
	testAllocations[int64](t)
	testAllocations[float32](t)
}

func testAllocations[T raw.Element](t *testing.T) {
	be := cpu.Of[T](backend(t, cpu.Options{Threads: 1}))
	for _, s := range [][3]int{{2, 2, 2}, {8, 8, 8}, {16, 16, 16}, {70, 70, 70}, {1, 99, 99}, {99, 99, 1}} {
		a, b, c := matrixOf(s[0], s[1], below[T](50)), matrixOf(s[1], s[2], below[T](51)), allInf[T](s[0], s[2])
		witness := make([]int, s[0]*s[2])
		allocations := testing.AllocsPerRun(20, func() {
			if err := errors.Join(be.Product(t.Context(), c, a, b, true), be.ProductWitness(t.Context(), c, witness, a, b)); err != nil {
				t.Fatal(err)
			}
		})
		if allocations > 0 {
			t.Errorf("%T, shape %v: %v allocations", T(0), s, allocations)
		}
	}
}
