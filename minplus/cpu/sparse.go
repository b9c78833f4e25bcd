package cpu

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

const (
	// sparseTaskWork is about how many entries × columns one task does.
	sparseTaskWork = 1 << 20
	// fewRows is the most dense rows for which transposing them does not pay.
	fewRows = 4
)

// sparsePlan says how a product of a sparse and a dense operand can be computed, given their ranges.
//
// The vector routine subtracts offset from each sparse value, and adds the result to entries of
// the dense operand. For integers, offset is the least value or 0, whichever is less. No such
// sum can then fall below the range, and it is exact unless it saturates at Inf. Adding offset
// back can leave the range only at the bottom.
type sparsePlan[T raw.Element] struct {
	set       *simd.Set
	invalid   bool // an operand holds NaN or −Inf
	fits      bool // no true sum can be out of range
	offset    T
	saturates bool // an Inf from the vectors may hide a finite sum
}

func planSparse[T raw.Element](ctx context.Context, set *simd.Set, workers int, sparse []T, m *raw.MatrixOf[T]) (sparsePlan[T], error) {
	values := simd.Scan(set, raw.MatrixOf[T]{Rows: 1, Cols: len(sparse), Stride: len(sparse), Data: sparse})
	dense, err := scan(ctx, set, workers, m)
	plan := sparsePlan[T]{set: set, invalid: values.Invalid || dense.Invalid}
	if values.Empty() {
		values = simd.Window[T]{}
	}
	if dense.Empty() {
		dense = simd.Window[T]{}
	}
	if !element.IsFloat[T]() {
		plan.offset = min(values.Low, 0)
	}
	plan.fits, plan.saturates = sumsFit(values, dense), saturates(values.High, plan.offset, dense.High)
	return plan, err
}

// granuleOf returns the shortest row, in entries, for which every kernel has assembly.
func granuleOf[T raw.Element]() int { return simd.Granule / simd.SizeOf[T]() }

// combine sets rows start to end of c to those of a ⊗ b. It works on width entries of each row
// of c and b. That may be more than they hold, if their strides leave room.
func (p sparsePlan[T]) combine(c raw.MatrixOf[T], a raw.SparseOf[T], b raw.MatrixOf[T], start, end, width int) error {
	inf := raw.InfOf[T]()
	for i := start; i < end; i++ {
		rows, values := a.Row(i)
		if len(rows) == 0 {
			simd.FillRow(c.Row(i), inf)
			continue
		}
		dst := c.Data[i*c.Stride:][:width]
		if p.fits && !p.saturates {
			simd.Combine(p.set, dst, &b, rows, values, p.offset, p.offset)
			continue
		}
		simd.Combine(p.set, dst, &b, rows, values, p.offset, 0)
		for j, v := range dst[:c.Cols] {
			if sum, fits := element.Add(v, p.offset); v != inf && fits {
				dst[j] = sum
			} else if v != inf || p.saturates {
				if err := exactEntry(rows, values, &b, j).store(&c, i, j); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// SparseProduct sets c to a ⊗ b, in O(entries of a · cols) time.
func (be *BackendOf[T]) SparseProduct(ctx context.Context, c raw.MatrixOf[T], a raw.SparseOf[T], b raw.MatrixOf[T]) error {
	if err := ctx.Err(); err != nil || c.Rows == 0 || c.Cols == 0 {
		return err
	}
	tuned, granule := (*Backend)(be), granuleOf[T]()
	workers := tuned.workers(pairCost[T]() * passCost * float64(len(a.Value)+a.Rows) * float64(c.Cols+granule))
	plan, err := planSparse(ctx, tuned.routines(), workers, a.Value, &b)
	if err != nil {
		return err
	}
	if plan.invalid {
		return cmp.Or(invalidInSparse("a", a), invalidInDense("b", b))
	}
	isVector, width := plan.fits && c.Stride == 1 && b.Stride == 1, c.Cols
	// Rows too short for the assembly are copied into longer ones.
	if c.Cols < granule && !isVector && memory.Fits(simd.Granule*float64(a.Rows+a.Cols)) {
		s := takeScratch(&workerPool)
		defer workerPool.Put(s)
		narrowC, narrowB := c, b
		b, c = paddedPair[T](s, b.Rows, c.Rows, c.Cols, granule)
		width = granule
		simd.Copy(b, narrowB)
		defer simd.Copy(narrowC, c)
	}
	rows := ints.CeilDiv(sparseTaskWork/(1+len(a.Value)/a.Rows)+1, c.Cols+granule)
	return parallel.Ranges(ctx, workers, c.Rows, rows, func(start, end int) error {
		if isVector {
			gatherVector(c.Data[start:end], a.Start[start:end+1], a.Col, a.Value, b.Data)
			return nil
		}
		return plan.combine(c, a, b, start, end, width)
	})
}

// paddedPair returns two matrices of garbage, whose rows have room for stride entries.
func paddedPair[T raw.Element](s *scratch, firstRows, secondRows, cols, stride int) (first, second raw.MatrixOf[T]) {
	values := reserve[T](&s.sums, stride*(firstRows+secondRows))
	first = raw.MatrixOf[T]{Rows: firstRows, Cols: cols, Stride: stride, Data: values[:stride*firstRows]}
	second = raw.MatrixOf[T]{Rows: secondRows, Cols: cols, Stride: stride, Data: values[stride*firstRows:]}
	return first, second
}

// ProductSparse sets c to a ⊗ b, in O(rows · entries of b) time. It transposes blocks
// of rows of a, so that the lanes of a vector share each sparse entry.
func (be *BackendOf[T]) ProductSparse(ctx context.Context, c, a raw.MatrixOf[T], b raw.SparseOf[T]) error {
	if err := ctx.Err(); err != nil || c.Rows == 0 || c.Cols == 0 {
		return err
	}
	tuned, size := (*Backend)(be), simd.SizeOf[T]()
	workers := tuned.workers(pairCost[T]() * passCost * float64(len(b.Value)+b.Rows+b.Cols) * float64(c.Rows+granuleOf[T]()))
	plan, err := planSparse(ctx, tuned.routines(), workers, b.Value, &a)
	if err != nil {
		return err
	}
	if plan.invalid {
		return cmp.Or(invalidInDense("a", a), invalidInSparse("b", b))
	}
	if c.Rows <= fewRows {
		return plan.scatter(ctx, workers, c, a, b)
	}
	lanes := max(32, 128/size)
	transposeBytes := float64(4+size)*float64(len(b.Value)) + 8*float64(b.Cols)
	blockBytes := float64(size*lanes) * (float64(b.Rows) + float64(b.Cols))
	if err := memory.Check(transposeBytes + float64(min(workers, ints.CeilDiv(c.Rows, lanes)))*blockBytes); err != nil {
		return fmt.Errorf("cpu: a product by a sparse %d×%d matrix: %w", b.Rows, b.Cols, err)
	}
	columns := b.Transpose()
	err = parallel.Ranges(ctx, workers, c.Rows, lanes, func(start, end int) error {
		s := takeScratch(&workerPool)
		defer workerPool.Put(s)
		in, out := paddedPair[T](s, b.Rows, b.Cols, end-start, lanes)
		simd.Transpose(plan.set, in, a.View(start, 0, end-start, a.Cols))
		err := plan.combine(out, columns, in, 0, b.Cols, max(end-start, granuleOf[T]()))
		simd.Transpose(plan.set, c.View(start, 0, end-start, c.Cols), out)
		return err
	})
	if errors.Is(err, raw.ErrOverflow) { // it was found in the transpose, so it may not be the first
		return plan.scatter(ctx, workers, c, a, b)
	}
	return err
}
