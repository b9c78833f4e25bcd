package cpu_test

import (
	"errors"
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus/internal/element"
	"github.com/tropical/tropical/minplus/raw"
)

// trueSum is a sum as its floored half and the remainder, which cannot overflow.
// A float is its rounded self.
type trueSum[T raw.Element] struct {
	half  T
	odd   int64
	depth int // −1 if there is no sum
}

func (s *trueSum[T]) lower(x, y T, depth int) {
	next := trueSum[T]{x + y + 0, 0, depth}
	if !element.IsFloat[T]() {
		a, b := int64(x), int64(y)
		next.half, next.odd = T(a>>1+b>>1+a&b&1), (a^b)&1
	}
	if s.depth < 0 || next.half < s.half || next.half == s.half && next.odd < s.odd {
		*s = next
	}
}

func (s *trueSum[T]) entry() (v T, ok bool) {
	inf := raw.InfOf[T]()
	switch v = 2*s.half + T(s.odd); {
	case s.depth < 0:
		return inf, true
	case element.IsFloat[T]():
		return s.half, s.half != inf && s.half != -inf
	}
	return v, T(int64(v)>>1) == s.half && v != inf
}

func trueSums[T raw.Element](old, a, b raw.MatrixOf[T]) []trueSum[T] {
	inf, sums := raw.InfOf[T](), make([]trueSum[T], a.Rows*b.Cols)
	for i := range a.Rows {
		row := sums[i*b.Cols:][:b.Cols]
		for j, v := range old.Row(i) {
			if row[j].depth = -1; v != inf {
				row[j].lower(v, 0, 0)
			}
		}
		for k, x := range a.Row(i) {
			for j := 0; x != inf && j < b.Cols; j++ {
				if y := b.Data[k*b.Stride+j]; y != inf {
					row[j].lower(x, y, k)
				}
			}
		}
	}
	return sums
}

// compareWithSums describes the first fault in a result, if any.
func compareWithSums[T raw.Element](c raw.MatrixOf[T], witness []int, err error, want []trueSum[T], wantErr error) string {
	for n := 0; wantErr == nil && n < len(want); n++ {
		if _, ok := want[n].entry(); ok {
			continue
		}
		if got, ok := errors.AsType[*raw.OverflowError](err); !ok || got.Row*c.Cols+got.Col != n {
			return fmt.Sprintf("got %v, want an overflow at (%d, %d)", err, n/c.Cols, n%c.Cols)
		}
		return ""
	}
	if fmt.Sprint(err) != fmt.Sprint(wantErr) {
		return fmt.Sprintf("got %v, want %v", err, wantErr)
	}
	for n := 0; err == nil && n < len(want); n++ {
		i, j := n/c.Cols, n%c.Cols
		v, _ := want[n].entry()
		if got := c.Row(i)[j]; got != v || v == 0 && math.Signbit(float64(got)) {
			return fmt.Sprintf("entry (%d, %d) is %v, want %v", i, j, got, v)
		}
		if witness != nil && witness[n] != want[n].depth {
			return fmt.Sprintf("witness (%d, %d) is %d, want %d", i, j, witness[n], want[n].depth)
		}
		if i > 0 && j == 0 && c.Data[i*c.Stride-1] != 5 {
			return fmt.Sprintf("wrote beyond row %d", i-1)
		}
	}
	return ""
}
