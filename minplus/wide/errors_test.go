package wide_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/wide"
)

func TestNegativeCycleHasEitherType(t *testing.T) {
	narrow, _ := minplus.FromSlice(2, 2, []int16{0, 1, -4, 0})
	_, fromMinplus := minplus.Closure(narrow)
	closureError := func(there, back float64) error {
		a, _ := wide.FromSlice(2, 2, []float64{0, there, back, 0})
		_, err := wide.Closure(a)
		return err
	}
	for _, err := range []error{fromMinplus, closureError(1, -4)} {
		err = fmt.Errorf("wrapped: %w", err)
		if e, ok := errors.AsType[*minplus.NegativeCycleError](err); !ok || e.Weight != -3 || !slices.Equal(e.Cycle, []int{0, 1}) {
			t.Errorf("%v as the type of minplus: %v", err, e)
		}
		if e, ok := errors.AsType[*wide.NegativeCycleError](err); !ok || e.Weight.RatString() != "-3" || !slices.Equal(e.Cycle, []int{0, 1}) {
			t.Errorf("%v as the type of wide: %v", err, e)
		}
		if _, ok := errors.AsType[*wide.OverflowError](err); ok {
			t.Errorf("%v passes for an overflow", err)
		}
	}
	for _, err := range []error{closureError(1, -1.5), closureError(0, -math.Exp2(70))} {
		if e, ok := errors.AsType[*minplus.NegativeCycleError](err); ok || !errors.Is(err, wide.ErrNegativeCycle) {
			t.Errorf("%v, whose weight is no int64, became %v", err, e)
		}
	}
}

func TestSparseTranspose(t *testing.T) {
	inf := wide.Inf[int32]()
	a, _ := wide.FromSlice(2, 3, []int32{1, inf, 3, inf, inf, -6})
	for _, a := range []*wide.Matrix[int32]{a, wide.New[int32](0, 4), {}} {
		s, _ := a.Sparse()
		if got, err := s.Transpose().Dense(); err != nil || !got.Equal(a.Transpose()) {
			t.Errorf("the transpose of %v is %v, %v", a, got, err)
		}
	}
	if rows, cols := new(minplus.Sparse).Transpose().Dims(); rows != 0 || cols != 0 {
		t.Errorf("the transpose of the zero value is %d×%d", rows, cols)
	}
}

func TestVertexOutOfRange(t *testing.T) {
	a := wide.Identity[int32](2)
	_, pathErr := wide.ShortestPath(a, a, 0, 2)
	_, arcErr := wide.NewSparse(2, 2, slices.Values([]wide.Entry[int32]{{Row: 2, Col: 1}}))
	for _, err := range []error{pathErr, arcErr} {
		if !errors.Is(err, wide.ErrVertex) || !errors.Is(err, minplus.ErrShape) || strings.Contains(err.Error(), "shape") {
			t.Errorf("got %v", err)
		}
	}
}
