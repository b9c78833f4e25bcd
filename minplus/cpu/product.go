package cpu

import (
	"context"
	"errors"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

const (
	// tinyWork is the most pairs for which packing does not pay.
	tinyWork = 128
	// passCost is what moving one entry through memory costs, in pairs.
	passCost = 12
	// scanPiece is how many entries one task scans.
	scanPiece = 1 << 17
)

// product is one dense product C = A ⊗ B. Its depth is the number of columns of A, and a
// pair is one addition and one minimum. It is computed by the first method that applies:
//
//	tiny        so few pairs that a scalar loop is fastest
//	thin        a few rows or columns: the large operand is read once, unpacked
//
// Otherwise both operands are scanned for their ranges, and then:
//
//	bottleneck  the (min,max) product, which is never tiny or thin
//	checked     some sum may overflow
//	outer       the depth is 1
//	direct      so small that packing does not pay
//	narrow      integers that fit lanes narrower than T
//	blocked     packed and tiled; bottleneck, checked and narrow end here too
//
// A method that hands the product to other goroutines has a value receiver, or is called only from
// one that has. It works on a copy, so that the other methods can keep the product on the stack, and
// allocate nothing.
type product[T raw.Element] struct {
	ctx        context.Context
	set        *simd.Set
	workers    int
	c, a, b    raw.MatrixOf[T]
	accumulate bool
	bottleneck bool // take maxima in place of sums

	witness       []int // nil unless asked for
	witnessStride int

	left, right simd.Packing[T] // of A and B, which have the same format
	offset      T               // added to packed sums when lanes the size of T are stored
	hasInf      bool            // A or B may hold Inf
}

// errDeclined is returned by a special method that does not apply, or finds that it cannot
// finish. It has stored only true sums, so starting again is safe even when accumulating.
var errDeclined = errors.New("cpu: a case for the general method")

// Product sets c to a ⊗ b, or with accumulate to c ⊕ a ⊗ b. It takes
// O(rows · depth · cols) time, less where whole blocks of an operand are Inf.
func (be *BackendOf[T]) Product(ctx context.Context, c, a, b raw.MatrixOf[T], accumulate bool) error {
	if err := ctx.Err(); err != nil || c.Rows == 0 || c.Cols == 0 {
		return err
	}
	if isTiny(c.Rows, a.Cols, c.Cols, tinyWork) {
		if element.IsFloat[T]() {
			if err := firstInvalid(c, a, b, accumulate); err != nil {
				return err
			}
		}
		return tiny(&c, &a, &b, accumulate)
	}
	p := product[T]{ctx: ctx, c: c, a: a, b: b, accumulate: accumulate}
	return p.run((*Backend)(be))
}

// ProductWitness sets c to a ⊗ b, and witness[i*c.Cols+j] to the least k that
// attains entry (i, j), or to −1 where that entry is Inf.
func (be *BackendOf[T]) ProductWitness(ctx context.Context, c raw.MatrixOf[T], witness []int, a, b raw.MatrixOf[T]) error {
	if err := ctx.Err(); err != nil || c.Rows == 0 || c.Cols == 0 {
		return err
	}
	p := product[T]{ctx: ctx, c: c, a: a, b: b, witness: witness[:c.Rows*c.Cols], witnessStride: c.Cols}
	return p.run((*Backend)(be))
}

// BottleneckProduct is [BackendOf.Product] in the (min,max) algebra: it sets entry
// (i, j) of c to the least over k of max(a(i, k), b(k, j)), or with accumulate lowers
// the entry to that. It fails only if ctx is done.
//
// It takes only integers and, like the methods of a backend, does not check the shapes. Most
// programs should call wide.BottleneckMul, which checks them and takes floats too.
func BottleneckProduct[T int16 | int32 | int64](ctx context.Context, be *Backend, c, a, b raw.MatrixOf[T], accumulate bool) error {
	if err := ctx.Err(); err != nil || c.Rows == 0 || c.Cols == 0 {
		return err
	}
	p := product[T]{ctx: ctx, c: c, a: a, b: b, accumulate: accumulate, bottleneck: true}
	return p.run(be)
}

func (p *product[T]) run(be *Backend) error {
	rows, cols, depth := float64(p.c.Rows), float64(p.c.Cols), float64(p.a.Cols)
	p.set = be.routines()
	p.workers = be.workers(pairCost[T]() * (rows*cols*depth + passCost*(rows*depth+depth*cols+rows*cols)))
	if element.IsFloat[T]() && p.accumulate {
		if old, err := scan(p.ctx, p.set, p.workers, &p.c); err != nil {
			return err
		} else if old.Invalid {
			return firstInvalid(p.c, p.a, p.b, true)
		}
	}
	if p.a.Cols >= thinMinDepth && !p.bottleneck {
		if err := p.thin(); !errors.Is(err, errDeclined) {
			return err
		}
	}
	return p.general()
}

// pairCost is the time that a pair of T takes, relative to a pair of int16.
func pairCost[T raw.Element]() float64 { return float64(simd.SizeOf[T]()) / 2 }

// general scans the operands, and chooses a method from their ranges. If those rule
// overflow out, no entry of the result needs to be checked.
func (p *product[T]) general() error {
	left, err := scan(p.ctx, p.set, p.workers, &p.a)
	right := left
	if err == nil && !p.isSquaring() {
		right, err = scan(p.ctx, p.set, p.workers, &p.b)
	}
	switch {
	case err != nil:
		return err
	case left.Invalid || right.Invalid:
		return firstInvalid(p.c, p.a, p.b, false)
	case left.Empty() || right.Empty():
		p.storeInf()
		return nil
	case p.bottleneck:
		return p.multiplyBottleneck(left.Union(right))
	case !sumsFit(left, right):
		return p.checked(left, right)
	case p.a.Cols == 1 && p.witness == nil:
		return p.outer()
	case p.suitsDirect(left, right):
		return p.direct()
	}
	p.useFullWidth(left, right)
	if p.narrowestLane() < simd.SizeOf[T]() {
		return p.multiplyNarrow()
	}
	return p.blocked()
}

// isSquaring reports whether A and B are one matrix, as in a power or a closure.
func (p *product[T]) isSquaring() bool {
	return p.a.Rows == p.b.Rows && p.a.Cols == p.b.Cols && p.a.Stride == p.b.Stride && &p.a.Data[0] == &p.b.Data[0]
}

// storeInf completes a product that has no finite sum.
func (p *product[T]) storeInf() {
	for i := range p.c.Rows {
		p.lowerToInf(i)
	}
	simd.FillRow(p.witness, -1)
}

// lowerToInf completes a row that has no finite sum.
func (p *product[T]) lowerToInf(i int) {
	row := p.c.Row(i)
	if !p.accumulate {
		simd.FillRow(row, raw.InfOf[T]())
	} else if element.IsFloat[T]() {
		for j := range row {
			row[j] += 0 // which turns −0 into +0
		}
	}
}

// isTiny reports whether a product has at most that many pairs. The first test keeps the
// multiplication from overflowing.
func isTiny(rows, depth, cols, pairs int) bool {
	return max(rows, depth, cols) <= pairs && rows*depth*cols <= pairs
}

// sumsFit reports whether T holds every sum of values from two windows, which are not empty.
func sumsFit[T raw.Element](x, y simd.Window[T]) bool {
	_, leastFits := element.Add(x.Low, y.Low)
	_, greatestFits := element.Add(x.High, y.High)
	return leastFits && greatestFits
}

// scan is simd.Scan on several workers.
func scan[T raw.Element](ctx context.Context, set *simd.Set, workers int, m *raw.MatrixOf[T]) (simd.Window[T], error) {
	if m.Rows*m.Cols <= 2*scanPiece {
		return simd.Scan(set, *m), nil
	}
	return scanInPieces(ctx, set, workers, *m)
}

func scanInPieces[T raw.Element](ctx context.Context, set *simd.Set, workers int, m raw.MatrixOf[T]) (simd.Window[T], error) {
	rows := ints.CeilDiv(scanPiece, m.Cols)
	windows := make([]simd.Window[T], ints.CeilDiv(m.Rows, rows))
	err := parallel.Ranges(ctx, workers, m.Rows, rows, func(start, end int) error {
		windows[start/rows] = simd.Scan(set, m.View(start, 0, end-start, m.Cols))
		return nil
	})
	all := simd.NoValues[T]()
	for _, w := range windows {
		all = all.Union(w)
	}
	return all, err
}

// evenPiece returns the size, a multiple of unit, that cuts n most evenly into
// pieces of about limit at most.
func evenPiece(n, limit, unit int) int {
	if n <= limit {
		return n
	}
	return ints.CeilDiv(ints.CeilDiv(n, ints.CeilDiv(n, limit)), unit) * unit
}
