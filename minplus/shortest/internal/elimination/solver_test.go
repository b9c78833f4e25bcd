package elimination

import (
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
	"github.com/tropical/tropical/minplus/shortest/internal/ordering"
)

// factorGrid eliminates a grid whose arcs weigh 1 and lead right or down.
func factorGrid(t *testing.T, kernel cpu.Kernel, rows, cols int) *Factors[int32] {
	t.Helper()
	a := raw.SparseOf[int32]{Rows: rows * cols, Cols: rows * cols, Start: []int{0}}
	for v := range a.Rows {
		if v%cols < cols-1 {
			a.Col = append(a.Col, uint32(v+1))
		}
		if v+cols < a.Rows {
			a.Col = append(a.Col, uint32(v+cols))
		}
		a.Start = append(a.Start, len(a.Col))
	}
	a.Value = slices.Repeat([]int32{1}, len(a.Col))
	tree, err := ordering.Plan(t.Context(), ordering.Undirected(a.Start, a.Col), func(ordering.Cost) bool { return true })
	if err != nil {
		t.Fatal(err)
	}
	be, err := cpu.New(cpu.Options{Kernel: kernel})
	if err != nil {
		t.Fatal(err)
	}
	f, err := Factor(t.Context(), be, a, tree)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// A zero left in a bundle would win every comparison.
func TestBundlesAreSetBeforeTheyAreRead(t *testing.T) {
	const side = 30
	for _, kernel := range cpu.Kernels() {
		f := factorGrid(t, kernel, side, side)
		for _, targets := range [][]int{{0}, {899, 5, 5, 444}, slices.Repeat([]int{31, 500, 870}, 20)} {
			s := f.Solver(f.Select(targets))
			s.reserve(side * side)
			for _, sources := range [][]int{{0, 1, 450}, {898}, slices.Repeat([]int{62, 3}, 32)} {
				clear(s.bundles)
				if err := s.Solve(t.Context(), sources); err != nil {
					t.Fatal(err)
				}
				got := raw.MatrixOf[int32]{Rows: len(sources), Cols: len(targets), Stride: len(targets)}
				got.Data = make([]int32, got.Rows*got.Cols)
				s.Read(got, 0)
				for k, d := range got.Data {
					from, to := sources[k/got.Cols], targets[k%got.Cols]
					down, right := to/side-from/side, to%side-from%side
					want := int32(down + right)
					if down < 0 || right < 0 {
						want = raw.InfOf[int32]()
					}
					if d != want {
						t.Fatalf("%s: from %d to %d is %d, want %d", kernel, from, to, d, want)
					}
				}
			}
			s.Release()
		}
	}
}

// A chain's tree is tall: the last vertex has no ancestor, and the first has many.
func TestSolverBytesCountsThePassUp(t *testing.T) {
	f := factorGrid(t, cpu.Portable, 1, 5000)
	targets := f.Select([]int{int(f.tree.Vertex[4999])})
	s := f.Solver(targets)
	if err := s.Solve(t.Context(), []int{0, 4999}); err != nil {
		t.Fatal(err)
	}
	if used := len(s.valid) * simd.BundleBytes; float64(used) > f.SolverBytes(targets) {
		t.Errorf("the bundles take %d bytes, of an estimated %v in all", used, f.SolverBytes(targets))
	}
}
