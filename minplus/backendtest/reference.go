package backendtest

import (
	"errors"
	"fmt"
	"math"

	"github.com/tropical/tropical/minplus/raw"
)

const unreachable = math.MaxInt64

// expected is the true result of a product, row by row.
type expected struct {
	values   []int64
	witness  []int
	overflow *raw.OverflowError
}

func reference(c, a, b raw.Matrix, accumulate bool) expected {
	var want expected
	for i := range c.Rows {
		for j, old := range c.Row(i) {
			least, witness := int64(unreachable), -1
			if accumulate && old != raw.Inf {
				least = int64(old)
			}
			for k, x := range a.Row(i) {
				if y := b.Data[k*b.Stride+j]; x != raw.Inf && y != raw.Inf && int64(x)+int64(y) < least {
					least, witness = int64(x)+int64(y), k
				}
			}
			if least == unreachable {
				least = raw.Inf
			} else if (least < raw.Least || least > raw.Greatest) && want.overflow == nil {
				want.overflow = &raw.OverflowError{Row: i, Col: j, Value: least}
			}
			want.values, want.witness = append(want.values, least), append(want.witness, witness)
		}
	}
	return want
}

// check compares what a backend gave with what is expected.
func (want expected) check(c raw.Matrix, witness []int, err error) error {
	if want.overflow != nil {
		return checkOverflow(err, *want.overflow)
	}
	if err != nil {
		return fmt.Errorf("unexpected error: %w", err)
	}
	for i := range c.Rows {
		for j, got := range c.Row(i) {
			at := i*c.Cols + j
			if int64(got) != want.values[at] {
				return fmt.Errorf("entry (%d, %d) is %d, want %d", i, j, got, want.values[at])
			}
			if witness != nil && witness[at] != want.witness[at] {
				return fmt.Errorf("witness (%d, %d) is %d, want %d", i, j, witness[at], want.witness[at])
			}
		}
	}
	return nil
}

func checkOverflow(err error, want raw.OverflowError) error {
	if got, ok := errors.AsType[*raw.OverflowError](err); !ok || *got != want {
		return fmt.Errorf("got error %q, want %q", fmt.Sprint(err), want.Error())
	}
	return nil
}

func compress(m raw.Matrix) raw.Sparse {
	s := raw.Sparse{Rows: m.Rows, Cols: m.Cols, Start: []int{0}}
	for i := range m.Rows {
		for j, v := range m.Row(i) {
			if v != raw.Inf {
				s.Col, s.Value = append(s.Col, uint32(j)), append(s.Value, v)
			}
		}
		s.Start = append(s.Start, len(s.Col))
	}
	return s
}
