package walk

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// Block is many copies of a small matrix, placed within a large one. Copy k puts
// entry (i, j) of Matrix in row RowStarts[k]+Rows[i] and column ColStarts[k]+Cols[j].
//
// Up to 64 copies are multiplied at once. That is fastest if the starts are
// consecutive numbers, or if Rows and Cols come in consecutive runs of 16 or
// more. Otherwise each entry of a vector is moved on its own.
type Block struct {
	// Matrix need not be square. If several blocks point to the same one, it is
	// compiled only once.
	Matrix *minplus.Factored
	// Rows and Cols have an element for each row and column of Matrix. A negative
	// one leaves that row or column out.
	Rows, Cols []int
	// RowStarts and ColStarts have an element for each copy.
	RowStarts, ColStarts []int
}

// Factor is a Rows × Cols matrix that is Inf outside its blocks. No row or column
// may belong to two copies.
type Factor struct {
	Rows, Cols int
	Blocks     []Block
}

// Matrix is a square product of factors, prepared for multiplying vectors. It is
// safe for concurrent use, but it does one product at a time, on all its threads.
type Matrix struct {
	states  int
	widest  int // the greatest dimension of a factor
	factors []factor
	smalls  []*smallMatrix // those of all the blocks, each once
	// An explicit matrix lists every entry of its factors, so that package sweep can take
	// it. This field is nil for a matrix of blocks.
	explicit *minplus.Factored
	cpu      *cpu.Backend
	set      *simd.Set
	policy   policy

	mu          sync.Mutex  // guards the rest, and the programs of the small matrices
	passes      [2]*pass    // by circuit.Side, compiled when first used
	temporaries [2][]uint64 // hold a vector between one factor and the next
	arenas      [][]uint64  // by thread: the memory in which a circuit.Program runs
}

// factor is a [Factor] that has been checked.
//
// Its arrays, and those of a block, describe first the rows and then the columns. So for a
// vector on some circuit.Side of the product, that side indexes its input and the other its output.
type factor struct {
	blocks []block
	sizes  [2]int
	gaps   [2]bool // some belong to no copy, and so are Inf in every product
}

type block struct {
	small   *smallMatrix
	layouts [2]*layout
}

// smallMatrix is the matrix of one or more blocks.
type smallMatrix struct {
	factors  []raw.Sparse
	programs [2]*circuit.Program // by circuit.Side, compiled when first used
}

// New returns factors[0] ⊗ factors[1] ⊗ …, which must be square. The backend gives
// the kernel and the number of threads; nil means the fastest kernel and all threads.
// A block that does not fit its factor, or overlaps another, gives [minplus.ErrShape].
func New(ctx context.Context, be *cpu.Backend, factors ...Factor) (*Matrix, error) {
	if len(factors) == 0 {
		return nil, fmt.Errorf("%w: a product needs a factor", minplus.ErrShape)
	}
	m := &Matrix{
		states: factors[0].Rows, cpu: be, set: simd.Named(string(be.Kernel())), policy: defaultPolicy(),
		arenas: make([][]uint64, min(be.Threads(), parallel.Limit())),
	}
	for i, f := range factors {
		next := (i + 1) % len(factors)
		if min(f.Rows, f.Cols) < 0 || f.Cols != factors[next].Rows {
			return nil, fmt.Errorf("%w: the product is not square: factor %d is %d×%d, and factor %d has %d rows",
				minplus.ErrShape, i, f.Rows, f.Cols, next, factors[next].Rows)
		}
		m.widest = max(m.widest, f.Rows)
	}
	if err := m.checkMemory(EstimateMemory(float64(m.widest), 1)); err != nil {
		return nil, err
	}
	smalls := map[*minplus.Factored]*smallMatrix{}
	for i, f := range factors {
		prepared, err := m.prepare(ctx, f, smalls)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return nil, fmt.Errorf("%w: factor %d: %w", minplus.ErrShape, i, err)
		}
		m.factors = append(m.factors, prepared)
	}
	return m, nil
}

// prepare checks a factor. It adds to smalls the matrices of blocks that it has not met before.
func (m *Matrix) prepare(ctx context.Context, f Factor, smalls map[*minplus.Factored]*smallMatrix) (factor, error) {
	prepared := factor{sizes: [2]int{f.Rows, f.Cols}}
	rows, cols := newUsedSet(f.Rows, "row"), newUsedSet(f.Cols, "column")
	for i, b := range f.Blocks {
		if b.Matrix == nil {
			return prepared, fmt.Errorf("block %d has no matrix", i)
		}
		height, width := b.Matrix.Dims()
		if len(b.Rows) != height || len(b.Cols) != width || len(b.RowStarts) != len(b.ColStarts) {
			return prepared, fmt.Errorf("block %d places %d rows and %d columns of a %d×%d matrix, from %d and %d starts",
				i, len(b.Rows), len(b.Cols), height, width, len(b.RowStarts), len(b.ColStarts))
		}
		rowLayout, colLayout := newLayout(b.RowStarts, b.Rows), newLayout(b.ColStarts, b.Cols)
		if err := cmp.Or(rows.add(ctx, rowLayout), cols.add(ctx, colLayout)); err != nil {
			return prepared, fmt.Errorf("block %d: %w", i, err)
		}
		if smalls[b.Matrix] == nil {
			smalls[b.Matrix] = &smallMatrix{factors: circuit.Raw(b.Matrix.Factors())}
			m.smalls = append(m.smalls, smalls[b.Matrix])
		}
		prepared.blocks = append(prepared.blocks, block{smalls[b.Matrix], [2]*layout{rowLayout, colLayout}})
	}
	prepared.gaps = [2]bool{rows.taken < f.Rows, cols.taken < f.Cols}
	return prepared, nil
}

// FromFactored prepares any square factored matrix, as one block with a single copy.
// Only one SIMD lane is then used, so a step of one vector takes as much time and memory
// as package sweep takes for 64 rows. Pruning therefore lets that package compute
// the rows that it needs. The backend is as for [New].
func FromFactored(ctx context.Context, be *cpu.Backend, matrix *minplus.Factored) (*Matrix, error) {
	states, cols := matrix.Dims()
	if err := algebra.CheckSquare(states, cols); err != nil {
		return nil, err
	}
	all := ints.UpTo[int](states)
	m, err := New(ctx, be, Factor{states, states, []Block{{matrix, all, all, []int{0}, []int{0}}}})
	if err != nil {
		return nil, err
	}
	m.explicit = matrix
	return m, nil
}

// States returns the number of states, which is the number of rows and of columns.
func (m *Matrix) States() int { return m.states }

func (m *Matrix) checkState(state int) error { return algebra.CheckVertex("state", state, m.states) }

// workers returns how many threads share a vector.
func (m *Matrix) workers() int { return min(len(m.arenas), 1+m.widest/m.policy.entriesPerWorker) }

// policy holds the thresholds that affect a matrix's speed and memory, but not its results.
type policy struct {
	// entriesPerWorker is the least part of a vector that is worth a thread. A vector that
	// fits in one core's cache is quicker left there.
	entriesPerWorker int
	// The cost of building a submatrix, per state of the submatrix, measured in vector
	// steps per state of the matrix that it is taken from. That matrix is made of blocks
	// or is explicit. Both figures were measured on domination problems.
	blockBuildSteps, explicitBuildSteps float64
	checkMemory                         func(bytes float64) error
}

func defaultPolicy() policy {
	return policy{entriesPerWorker: 1 << 18, blockBuildSteps: 4000, explicitBuildSteps: 500, checkMemory: memory.Check}
}
