package cpu_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// limitShapes has rows, depth and columns on both sides of each choice of a path.
var limitShapes = [][3]int{
	{16, 16, 16}, {13, 40, 32}, {7, 9, 5}, {12, 12, 12}, {50, 5, 3}, {31, 24, 24}, {26, 20, 100}, {4, 3, 19}, {70, 90, 95},
	{40, 1, 70}, {23, 48, 64}, {24, 48, 64}, {25, 130, 17}, {30, 530, 70},
	{1, 70, 2100}, {4, 600, 33}, {9, 130, 260}, {3, 40, 8300}, {70, 130, 1}, {60, 170, 7}, {50, 600, 3},
	{257, 256, 259}, {17, 130, 8100}, {64, 520, 2049},
}

// TestLimits draws operands whose spans add up to about the most that some lane
// holds, and whose sums lie about the ends of the type.
func TestLimits(t *testing.T) {
	pairsEach, maxRounds := 2<<20, 16
	if longTests {
		pairsEach, maxRounds = 1<<27, 200
	}
	for _, shape := range limitShapes {
		for seed := range min(maxRounds, pairsEach/(shape[0]*shape[1]*shape[2])) {
			tryLimit[int16](t, shape, seed)
			tryLimit[int32](t, shape, seed)
			tryLimit[int64](t, shape, seed)
			tryLimit[float32](t, shape, seed)
			tryLimit[float64](t, shape, seed)
		}
	}
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// A palette gives the finite entries for a row of A or a column of B.
type palette[T raw.Element] func(line int) []T

func integerPalettes[T raw.Element](r *rand.Rand) (left, right palette[T]) {
	least, inf := simd.Least[T](), raw.InfOf[T]()
	whole, room := simd.Distance(least, inf), simd.Distance(least, inf)-1
	limit := pick[uint64](r, 1<<7-1, 1<<8-1, 1<<15-1, 1<<16-1, 1<<31-1, 1<<32-1, 0x3FF0<<48, 0x7FF0<<48, whole/2, whole)
	if limit > whole {
		limit = pick[uint64](r, 1<<7-1, 1<<8-1)
	}
	total := limit - 2 + r.Uint64N(min(3, whole-limit+2)+1)
	x := min(room, pick(r, 0, 1, total/2, total-1, total))
	y := min(room, total-x)
	if r.IntN(12) == 0 {
		x, y = room, pick(r, room, room/2, room/2+1)
	}
	step := pick[uint64](r, 0, 0, 300) // between the lows of lines
	if max(x, y) > room/2 {
		step = 0
	}
	place := func(span uint64, low T) palette[T] {
		low = min(low, inf-1-T(span+2*step))
		return func(line int) []T {
			low := low + T(uint64(line%3)*step)
			return []T{low, low + T(span), low + T(span), low + T(span/2), low + T(span/2+span%2)}
		}
	}
	lowX, miss := pick(r, 0, -T(x/2), least, least/2, inf-1-T(x+2*step)), T(r.IntN(3)-1)
	return place(x, lowX), place(y, pick(r, 0, -T(y/2), least-lowX+miss, inf-1-lowX-T(x+y+4*step)+miss))
}

func floatPalettes[T raw.Element](r *rand.Rand) (left, right palette[T]) {
	huge, small, ulp := math.MaxFloat64, math.SmallestNonzeroFloat64, 0x1p971
	if simd.SizeOf[T]() == 4 {
		huge, small, ulp = math.MaxFloat32, math.SmallestNonzeroFloat32, 0x1p104
	}
	big, tiny, tips, zero := T(huge), T(small), T(ulp/2), T(math.Copysign(0, -1)) // big + tips is +Inf
	draw := func() palette[T] {
		values := pick(r, []T{zero}, []T{zero, 0, tiny, 3 * tiny}, []T{-tiny, tiny, zero}, []T{tiny, 2 * tiny}, []T{-1, 2}, []T{1, 7},
			[]T{big}, []T{-big, 1}, []T{big, 1}, []T{tips, tips / 2}, []T{-tips, -tips / 2})
		return func(int) []T { return values }
	}
	return draw(), draw()
}

// patterned returns a strided matrix with some pattern of Inf. It may have its
// extreme entries only at the end, where a scan by blocks meets them last.
func patterned[T raw.Element](r *rand.Rand, rows, cols int, values palette[T], byRow bool) raw.MatrixOf[T] {
	pattern, late, pad := r.IntN(6), r.IntN(3) == 0, pick(r, 0, 0, 3)
	lines := [][]T{values(0), values(1), values(2)}
	return matrixOf(rows, cols+pad, func(i, j int) T {
		choices := lines[j%3]
		if byRow {
			choices = lines[i%3]
		}
		switch {
		case j >= cols:
			return simd.Least[T]()
		case pattern == 1 && r.IntN(30) > 0, pattern == 2 && j*rows < i*cols, pattern == 3 && (i/32+j/32)%3 > 0, pattern == 4 && (i%5 == 0 || j%7 == 1):
			return raw.InfOf[T]()
		case late && (i < rows-1 || j < cols-9):
			return choices[min(1, len(choices)-1)]
		}
		return pick(r, choices...)
	}).View(0, 0, rows, cols)
}

func sparseOf[T raw.Element](m raw.MatrixOf[T]) raw.SparseOf[T] {
	s := raw.SparseOf[T]{Rows: m.Rows, Cols: m.Cols, Start: []int{0}}
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			if v != raw.InfOf[T]() {
				s.Col, s.Value = append(s.Col, uint32(j)), append(s.Value, v)
			}
		}
		s.Start = append(s.Start, len(s.Col))
	}
	return s
}

func tryLimit[T raw.Element](t *testing.T, shape [3]int, seed int) {
	rows, depth, cols := shape[0], shape[1], shape[2]
	r := rand.New(rand.NewPCG(uint64(seed), uint64(rows*depth*cols*simd.SizeOf[T]())))
	palettes := integerPalettes[T]
	if element.IsFloat[T]() {
		palettes = floatPalettes[T]
	}
	left, right := palettes(r)
	a := patterned(r, rows, depth, left, true)
	b := patterned(r, depth, cols, right, false)
	how, old := pick(r, "set", "set", "lower", "lower", "witness", "sparse a", "sparse b"), allInf[T](rows, cols)
	if how == "lower" {
		other, _ := palettes(r)
		old = patterned(r, rows, cols, other, true)
	}
	want := trueSums(old, a, b)
	var wantErr error
	if element.IsFloat[T]() && r.IntN(5) == 0 {
		name := pick(r, "a", "b")
		m := map[string]raw.MatrixOf[T]{"a": a, "b": b}[name]
		i, j := pick(r, m.Rows-1, r.IntN(m.Rows)), pick(r, m.Cols-1, r.IntN(m.Cols))
		m.Row(i)[j] = T(pick(r, math.NaN(), -math.NaN(), math.Inf(-1)))
		wantErr = &raw.ValueError{Operand: name, Row: i, Col: j, Value: float64(m.Row(i)[j])}
	}
	for _, kernel := range testedKernels() {
		be := cpu.Of[T](backend(t, cpu.Options{Kernel: kernel, Threads: 1 + r.IntN(3)}))
		c := matrixOf(rows, cols+1, func(_, _ int) T { return 5 }).View(0, 0, rows, cols)
		var witness []int
		var err error
		switch how {
		case "lower":
			simd.Copy(c, old)
			err = be.Product(t.Context(), c, a, b, true)
		case "witness":
			witness = make([]int, rows*cols)
			err = be.ProductWitness(t.Context(), c, witness, a, b)
		case "sparse a":
			err = be.SparseProduct(t.Context(), c, sparseOf(a), b)
		case "sparse b":
			err = be.ProductSparse(t.Context(), c, a, sparseOf(b))
		default:
			err = be.Product(t.Context(), c, a, b, false)
		}
		if fault := compareWithSums(c, witness, err, want, wantErr); fault != "" {
			t.Errorf("%T, seed %d, shape %v, %s, %s, entries %v and %v: %s", T(0), seed, shape, how, kernel, left(0), right(0), fault)
		}
	}
}
