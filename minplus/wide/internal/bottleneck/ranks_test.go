package bottleneck

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/raw"
)

// productOf returns a rows × 150 × rows product, with a tenth of the entries Inf.
func productOf(t *testing.T, rows int, draw func(*rand.Rand) int64) problem[int64] {
	const depth = 150
	random, entries := rand.New(rand.NewPCG(1, 2)), make([]int64, 2*rows*depth)
	for i := range entries {
		if entries[i] = draw(random); random.IntN(10) == 0 {
			entries[i] = math.MaxInt64
		}
	}
	be, err := cpu.New(cpu.Options{Threads: 3})
	if err != nil {
		t.Fatal(err)
	}
	shapes := []raw.MatrixOf[int64]{{Rows: rows, Cols: depth}, {Rows: depth, Cols: rows}}
	return withKeys(problem[int64]{be, raw.MatrixOf[int64]{Rows: rows, Cols: rows}, shapes}, make([]int64, rows*rows), entries)
}

func entriesOf(p problem[int64]) chunk[int64] {
	return chunk[int64]{entries: slices.Concat(p.operands[0].Data, p.operands[1].Data)}
}

// expectRanking checks the ranks themselves, and that they give the same product.
func expectRanking[R key](t *testing.T, p problem[int64], r ranking[R, int64]) {
	t.Helper()
	if !slices.IsSorted(r.sorted) {
		t.Fatal("the values are not sorted")
	}
	for i, v := range entriesOf(p).entries {
		if rank := r.ranks[i]; (rank == raw.InfOf[R]()) != (v == math.MaxInt64) || v != math.MaxInt64 && r.sorted[rank] != v {
			t.Fatalf("entry %d, which is %d, has the wrong rank %d", i, v, rank)
		}
	}
	// Some rows are enough, and keep the test quick without vector instructions.
	p.dst, r.ranks = p.dst.View(0, 0, 8, p.dst.Cols), slices.Concat(r.ranks[:8*p.operands[0].Cols], r.ranks[len(p.operands[0].Data):])
	p.operands[0] = p.operands[0].View(0, 0, 8, p.operands[0].Cols)
	if err := runKernels(t.Context(), p); err != nil {
		t.Fatal(err)
	}
	want := slices.Clone(p.dst.Data)
	clear(p.dst.Data)
	if err := solveByRanks(t.Context(), p, r); err != nil || !slices.Equal(p.dst.Data, want) {
		t.Errorf("the ranks give another product (%v)", err)
	}
}

func TestRankBySorting(t *testing.T) {
	for name, draw := range map[string]func(*rand.Rand) int64{
		"whole range": func(r *rand.Rand) int64 { return int64(r.Uint64()) },
		"floats":      func(r *rand.Rand) int64 { return int64(math.Float64bits(r.ExpFloat64())) },
		"repeated":    func(r *rand.Rand) int64 { return r.Int64N(700) << 50 },
		"clusters":    func(r *rand.Rand) int64 { return r.Int64N(700)<<50 + r.Int64N(1000) },
		"with ends": func(r *rand.Rand) int64 {
			return []int64{math.MinInt64, math.MaxInt64 - 1, r.Int64()}[min(2, r.IntN(20))]
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := productOf(t, 400, draw)
			r, ok := rankBySorting(t.Context(), p, entriesOf(p).scan())
			if !ok {
				t.Fatal("sorting gave up")
			}
			expectRanking(t, p, r)
		})
	}
	p := productOf(t, 400, func(r *rand.Rand) int64 { return r.Int64N(2)<<60 + r.Int64N(1e6) })
	if _, ok := rankBySorting(t.Context(), p, entriesOf(p).scan()); ok {
		t.Error("two clusters were sorted, which takes more memory than was checked")
	}
}

func TestRankByHashing(t *testing.T) {
	// Inf is one more distinct value.
	for finite, want := range map[int64]bool{1: true, 254: true, 255: true, 256: true, math.MaxInt16 - 1: true, math.MaxInt16: false} {
		p := productOf(t, 400, func(*rand.Rand) int64 { return 0 })
		var count int64
		for _, m := range p.operands {
			for i, v := range m.Data {
				if v == 0 {
					m.Data[i] = (count%finite*7919%finite - 100) << 40
					count++
				}
			}
		}
		chunks, total := p.chunks()
		if r, ok := rankByHashing(t.Context(), chunks, total); ok != want {
			t.Errorf("%d finite values: got %t", finite, ok)
		} else if ok {
			expectRanking(t, p, r)
		}
	}
}
