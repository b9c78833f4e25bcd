package cpu

import (
	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// dotColumns computes rows start to end of a C with few columns. Each entry is a dot product of
// a row of A, as it is, with a packed column of B.
func (t *thinProduct[T]) dotColumns(s *scratch, start, end int) error {
	depth, cols := t.a.Cols, t.c.Cols
	weights := reserve[T](&s.right, (cols+1)*depth)
	simd.PackColumns(weights, t.b, t.left.Offset)
	var depths []T // 0, 1, 2, …, from which the witnesses are selected
	if t.witness != nil {
		depths = weights[cols*depth:]
		for k := range depths {
			simd.SetDepth(&depths[k], k)
		}
	}
	blockBytes := 128 << 10 // of A: they stay in L2 for all the columns
	if cols == 1 {
		blockBytes = 8 << 20
	}
	step := min(end-start, 2*ints.CeilDiv(blockBytes/simd.SizeOf[T]()/2, depth)) // rows, in pairs
	buffer := reserve[T](&s.sums, simd.DotRows*simd.DotCols+step*cols)
	out := buffer[:simd.DotRows*simd.DotCols]
	for top := start; top < end; top += step {
		if err := t.ctx.Err(); err != nil {
			return err
		}
		sums := raw.MatrixOf[T]{Rows: min(step, end-top), Cols: cols, Stride: cols, Data: buffer[len(out):]}
		for j, width := 0, simd.DotCols; j < cols; j += width {
			if cols-j == 1 || cols < simd.DotCols || depths != nil {
				width = 1
			}
			col := min(j, cols-width) // the last group may step back
			x := simd.Columns[T]{Count: width, Weights: weights[col*depth:], Depths: depths}
			if !t.dotBlock(sums, out, top, col, &x) {
				return errDeclined
			}
		}
		if err := t.storeShifted(t.c.View(top, 0, sums.Rows, cols), sums); err != nil {
			return err
		}
	}
	return nil
}

// dotBlock fills the columns of sums from col on that x gives. Its rows are those
// of C from top on. It reports whether it met no NaN or −Inf in A.
func (t *thinProduct[T]) dotBlock(sums raw.MatrixOf[T], out []T, top, col int, x *simd.Columns[T]) bool {
	// Each row goes with one from the other half, since memory is fastest with two sequential
	// streams far apart. The middle row of an odd number is done twice.
	apart, inf := sums.Rows/2, raw.InfOf[T]()
	pair := raw.MatrixOf[T]{Rows: simd.DotRows, Cols: t.a.Cols, Stride: apart * t.a.Stride}
	for first := range sums.Rows - apart {
		pair.Data = t.a.Data[(top+first)*t.a.Stride:]
		if !x.Dot(t.set, out, &pair) {
			return false
		}
		for n, i := range [simd.DotRows]int{first, first + apart} {
			for j, sum := range out[n*x.Count:][:x.Count] {
				sums.Data[i*sums.Stride+col+j] = sum
			}
			if t.witness != nil {
				index := simd.Depth(&out[simd.DotRows+n])
				if out[n] == inf {
					index = -1
				}
				t.witness[(top+i)*t.witnessStride+col] = index
			}
		}
	}
	return true
}
