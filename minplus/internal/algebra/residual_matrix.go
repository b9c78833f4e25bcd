package algebra

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/raw"
)

// ResiduateMatrix returns the least x with a ⊗ x ≥ b. Its entry (j, k) is the greatest
// b(i, k) − a(i, j), so its negative is the product of the transpose of a with −b.
func ResiduateMatrix[T raw.Element](ctx context.Context, product Product[T], a, b raw.MatrixOf[T]) (x raw.MatrixOf[T], err error) {
	if err := cmp.Or(ctx.Err(), CheckRightSide(a.Rows, a.Cols, b.Rows), CheckValues(a, "a"), CheckValues(b, "b")); err != nil {
		return x, err
	}
	if err := memory.Check(bytesOf[T](a.Rows, a.Cols) + bytesOf[T](b.Rows, b.Cols) + 2*bytesOf[T](a.Cols, b.Cols)); err != nil {
		return x, fmt.Errorf("minplus: a %d×%d residual: %w", a.Cols, b.Cols, err)
	}
	left, errLeft := Transpose(a)
	right, errRight := Clone(b)
	x, err = Allocate[T](a.Cols, b.Cols)
	if err := cmp.Or(errLeft, errRight, err); err != nil {
		return x, err
	}
	reverseOrder(right)
	if err := product(ctx, x, left, right, false); errors.Is(err, raw.ErrOverflow) {
		// The entry may be one that an Inf in b will replace.
		return x, residuateColumns(ctx, x, a, b)
	} else if err != nil {
		return x, err
	}
	reverseOrder(x)
	if !scan(b).HasInf {
		return x, nil
	}

	// The product skipped each Inf in b, which should have made x(j, k) Inf if a(i, j) is
	// finite. A second product finds those entries: they are the ones that come out as 0.
	markWhere(left, left, false) // 0 for each finite entry of a
	markWhere(right, b, true)    // 0 for each Inf in b
	unbounded, err := Allocate[T](x.Rows, x.Cols)
	if err != nil {
		return x, err
	}
	if err := product(ctx, unbounded, left, right, false); err != nil {
		return x, err
	}
	for at, mark := range unbounded.Data {
		if mark == 0 {
			x.Data[at] = raw.InfOf[T]()
		}
	}
	return x, nil
}

// reverseOrder replaces each finite entry v of a newly allocated matrix by c − v. For floats
// c is 0. For integers it is −2, which maps the finite range onto itself, as plain negation
// does not. The constant cancels when the function is applied again to the product.
func reverseOrder[T raw.Element](m raw.MatrixOf[T]) {
	c, inf := T(-2), raw.InfOf[T]()
	if element.IsFloat[T]() {
		c = 0
	}
	for at, v := range m.Data {
		if v != inf {
			m.Data[at] = c - v
		}
	}
}

// markWhere sets dst to 0 where src is Inf (or, without isInf, where it is finite), and to Inf
// everywhere else.
func markWhere[T raw.Element](dst, src raw.MatrixOf[T], isInf bool) {
	inf := raw.InfOf[T]()
	for i := range src.Rows {
		row := dst.Row(i)
		for j, v := range src.Row(i) {
			row[j] = inf
			if (v == inf) == isInf {
				row[j] = 0
			}
		}
	}
}

// residuateColumns sets each column of x by [Residuate], which needs no sum to be in range.
func residuateColumns[T raw.Element](ctx context.Context, x, a, b raw.MatrixOf[T]) error {
	column := Column(make([]T, b.Rows))
	for k := range b.Cols {
		if err := ctx.Err(); err != nil {
			return err
		}
		simd.Copy(column, b.View(0, k, b.Rows, 1))
		solution, _, err := Residuate(a, column.Data)
		if overflow, ok := errors.AsType[*raw.OverflowError](err); ok {
			overflow.Col = k
		}
		if err != nil {
			return err
		}
		simd.Copy(x.View(0, k, x.Rows, 1), Column(solution))
	}
	return nil
}
