package maxplus_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus/wide"
	"github.com/tropical/tropical/minplus/wide/maxplus"
)

func TestStorageAndEntrywise(t *testing.T) {
	x := maxplus.NegInf[int32]()
	a := square(1, x, -3, 4)
	clone, row := a.Clone(), a.Row(1)
	a.View(1, 1, 1, 1).Set(0, 0, 5)
	if a.At(1, 1) != 5 || a.Equal(clone) || !slices.Equal(row, []int32{-3, 4}) || must(maxplus.Trace(a)) != 5 {
		t.Errorf("got\n%v\nand\n%v", a, clone)
	}
	entries := []maxplus.Entry[int32]{{Row: 1, Col: 0, Value: 2}, {Row: 1, Col: 0, Value: 7}, {Row: 0, Col: 0, Value: math.MinInt32}}
	s := must(maxplus.NewSparse(2, 2, slices.Values(entries)))
	if !slices.Equal(slices.Collect(s.All()), entries[1:2]) || s.NumEntries() != 1 || s.At(0, 0) != x || s.Transpose().At(0, 1) != 7 {
		t.Errorf("got %v", slices.Collect(s.All()))
	}
	sum := square[int32](9, 0, 0, 0)
	for k, c := range [][2]*maxplus.Matrix[int32]{
		{maxplus.Identity[int32](2), square(0, x, x, 0)},
		{must(maxplus.Max(a, must(s.Dense()))), square(1, x, 7, 5)},
		{must(maxplus.Scale(2, a)), square(3, x, -1, 7)},
		{must(maxplus.Scale(x, a)), square(x, x, x, x)},
		{must(maxplus.SparseMul(s, a)), square(x, x, 8, x)},
		{must(maxplus.MulSparse(a, s)), square(x, x, 12, x)},
		{must(sum, maxplus.MulAdd(sum, a, a)), square[int32](9, 0, 2, 10)},
		{must(clone, maxplus.MulInto(t.Context(), nil, clone, clone, clone)), square(2, x, 1, 8)},
		{must(maxplus.Convert[int32](must(maxplus.Convert[float32](a)))), a},
		{must(maxplus.ConvertScaled[int32](square(-0.25, 0.14, math.Inf(-1), 0), 10)), square(-3, 1, x, 0)},
		{must(must(maxplus.ConvertSparse[int32](must(square[int16](32767).Sparse()))).Dense()), square[int32](32767)},
		{must(maxplus.FromWide(must(maxplus.ToWide(a)))), a},
	} {
		if !c[0].Equal(c[1]) {
			t.Errorf("case %d: got\n%v\nwant\n%v", k, c[0], c[1])
		}
	}
	if got := must(maxplus.ToWide(a)).Row(0); !slices.Equal(got, []int32{1, wide.Inf[int32]()}) {
		t.Errorf("ToWide gave %v", got)
	}
	if got := must(maxplus.VecMul([]int32{0, 1}, a)); !slices.Equal(got, []int32{1, 6}) {
		t.Errorf("VecMul gave %v", got)
	}
	if e := must(maxplus.EigenContext(t.Context(), must(a.Sparse()))); e.Value != 5 {
		t.Errorf("the eigenvalue is %v", e.Value)
	}
}

func TestEquationsAndAssignment(t *testing.T) {
	ctx, x := t.Context(), maxplus.NegInf[int32]()
	a := square(x, 3, -5, x)
	if got := must(maxplus.ClosurePlus(ctx, nil, a)); !got.Equal(square[int32](-2, 3, -5, -2)) {
		t.Errorf("ClosurePlus gave\n%v", got)
	}
	if got := must(maxplus.Solve(ctx, must(a.Sparse()), []int32{1, 4})); !slices.Equal(got, []int32{7, 4}) {
		t.Errorf("Solve gave %v", got)
	}
	if got := must(maxplus.ResiduateMatrix(ctx, nil, square[int32](1, 4, 3, 2), square(5, x, 6, 0))); !got.Equal(square(3, x, 1, x)) {
		t.Errorf("ResiduateMatrix gave\n%v", got)
	}
	gains := square(7, 5, x, 6, 1, x, x, 9, 2)
	best := must(maxplus.Assign(ctx, gains))
	if best.Total != 13 || !slices.Equal(best.Col, []int{1, 0, 2}) {
		t.Errorf("Assign gave %+v", best)
	}
	for at := range 9 {
		i, j := at/3, at%3
		if bound := best.RowDual[i] + best.ColDual[j]; gains.At(i, j) > bound || j == best.Col[i] && gains.At(i, j) != bound {
			t.Errorf("the duals of %+v fail at (%d, %d)", best, i, j)
		}
	}
}

// Products of entries near the ends of int16 overflow by one about as often as by more.
func TestProductsNameTheFirstOverflow(t *testing.T) {
	random, x := rand.New(rand.NewPCG(21, 1)), maxplus.NegInf[int16]()
	draw := func(from ...int16) *maxplus.Matrix[int16] {
		m := maxplus.New[int16](3, 3)
		for at := range 9 {
			m.Set(at/3, at%3, from[random.IntN(len(from))])
		}
		return m
	}
	for range 500 {
		a, b := draw(x, x, 0, 32767, 32766, -32766), draw(x, x, x, -1, 0, 1, 2)
		want := ""
		exact := raiseTo(maxplus.New[int32](3, 3), must(maxplus.Convert[int32](a)), must(maxplus.Convert[int32](b)))
		for at := 8; at >= 0; at-- {
			if v := exact.At(at/3, at%3); v != maxplus.NegInf[int32]() && (v > 32767 || v <= int32(x)) {
				want = fmt.Sprintf("entry (%d, %d) is %d,", at/3, at%3, v)
			}
		}
		_, _, witnessErr := maxplus.MulWitness(a, b)
		inPlace := a.Clone()
		for k, err := range []error{
			errorOf(maxplus.Mul(a, b)), witnessErr, maxplus.MulAdd(maxplus.New[int16](3, 3), a, b),
			errorOf(maxplus.SparseMul(must(a.Sparse()), b)), errorOf(maxplus.MulSparse(a, must(b.Sparse()))),
			maxplus.MulInto(t.Context(), nil, inPlace, inPlace, b),
		} {
			if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
				t.Fatalf("form %d: got %v, want %q, for\n%v\n%v", k, err, want, a, b)
			}
		}
		if want != "" && !inPlace.Equal(a) {
			t.Fatalf("a failure changed the operand\n%v", a)
		}
	}
}

func TestErrorsOfTheLongFormsAndConversions(t *testing.T) {
	ctx := t.Context()
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	one, x := square(0.0), maxplus.NegInf[int16]()
	deprecated := one.With(cancelled, nil)
	_, _, residuateErr := maxplus.Residuate(deprecated, []float64{0})
	for _, c := range []struct {
		err, is error
		text    string
	}{
		{residuateErr, context.Canceled, ""},
		{errorOf(maxplus.LongestPath(deprecated, one, 0, 0)), context.Canceled, ""},
		{maxplus.PowInto(cancelled, nil, one.Clone(), one, 2), context.Canceled, ""},
		{errorOf(maxplus.LongestPath(one, one, 0, 1)), maxplus.ErrVertex, "out of range"},
		{errorOf(maxplus.Solve(ctx, square(2.0), []float64{0})), maxplus.ErrPositiveCycle, "weight 2"},
		{errorOf(maxplus.Solve(ctx, square[int16](0, 1, -1, 0), []int16{0, 32767})), maxplus.ErrOverflow, "is 32768,"},
		{errorOf(maxplus.Assign(ctx, square(math.Inf(-1)))), maxplus.ErrInfeasible, "row 0"},
		{errorOf(maxplus.Assign(ctx, square[int16](32767, 0, 0, 1))), maxplus.ErrOverflow, "total"},
		// The sums of the first row are too small, but lose to dst. The second row's are 32768 and 32769.
		{maxplus.MulAdd(square[int16](0, 0, 0, 0), square(-30000, x, x, 32767), square[int16](-9000, -9000, 1, 2)), maxplus.ErrOverflow, "(1, 0) is 32768,"},
		{errorOf(maxplus.Scale(math.Inf(1), one)), maxplus.ErrValue, "by +Inf"},
		{errorOf(maxplus.Scale(1, square[int16](32767))), maxplus.ErrOverflow, "is 32768,"},
		{errorOf(maxplus.Convert[int16](square(0.5))), maxplus.ErrInexact, "is 0.5,"},
		{errorOf(maxplus.Convert[int16](square[int32](0, 32768, 40000, 0))), maxplus.ErrOverflow, "(0, 1) is 32768, outside the finite values of int16"},
		{errorOf(maxplus.ConvertSparse[int16](must(square[int32](32768).Sparse()))), maxplus.ErrOverflow, "is 32768,"},
		{errorOf(square(math.Inf(1)).Sparse()), maxplus.ErrValue, "is +Inf"},
		{errorOf(maxplus.FromWide(must(wide.FromSlice(1, 1, []int16{-32767})))), maxplus.ErrOverflow, "is -32767,"},
		{errorOf(maxplus.ToWide(square[int16](32767))), maxplus.ErrOverflow, "is 32767,"},
		{errorOf(maxplus.ToWide(square(math.Inf(1)))), maxplus.ErrValue, "is +Inf"},
	} {
		if !errors.Is(c.err, c.is) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v, want %v with %q", c.err, c.is, c.text)
		}
	}
}
