package main

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/wide"
)

// element is a type in which all the programs of a comparison compute. Operands are
// drawn as int16 and multiplied by the type's scale, which is exact, and results
// are divided by it again to be compared. The scales put the entries beyond every
// narrower type, so that we cannot win by running on narrower lanes.
type element struct {
	name            string
	scale           float64
	cType, cLargest string // the type in C, and a value of it that is above every sum
	prepare         func(t *task, part shape, be *cpu.Backend) prepared
}

var elements = []element{
	{"int16", 1, "int16_t", "INT16_MAX", prepareWide[int16]},
	{"int32", 50_021, "int32_t", "INT32_MAX", prepareWide[int32]},
	{"int64", 1_000_000_000_039, "int64_t", "INT64_MAX", prepareWide[int64]},
	{"float32", 0.125, "float", "FLT_MAX", prepareWide[float32]},
	{"float64", 1 + 0x1p-30, "double", "DBL_MAX", prepareWide[float64]},
}

func elementNamed(name string) element {
	return elements[slices.IndexFunc(elements, func(e element) bool { return e.name == name })]
}

// ours returns this library as a program.
func ours(be *cpu.Backend) inProcess {
	return func(t *task, part shape) prepared { return t.element.prepare(t, part, be) }
}

func prepareWide[T wide.Element](t *task, part shape, be *cpu.Backend) prepared {
	ctx, scale := context.Background(), T(t.element.scale)
	left, right := t.operands(part)
	a, b, dst := scaled(left, scale), scaled(right, scale), wide.New[T](part.Rows, part.Cols)
	call := func() error { return wide.MulInto(ctx, cpu.Of[T](be), dst, a, b) }
	if t.input.closure() {
		call = func() error { return wide.ClosureInto(ctx, cpu.Of[T](be), dst, a) }
	}
	return prepared{call, func() *minplus.Matrix { return unscaled(dst, scale) }}
}

func scaled[T wide.Element](m *minplus.Matrix, scale T) *wide.Matrix[T] {
	out := wide.New[T](m.Dims())
	for i := range m.Raw().Rows {
		row := out.Row(i)
		for j, v := range m.Row(i) {
			if v != minplus.Inf {
				row[j] = T(v) * scale
			}
		}
	}
	return out
}

// unscaled gives Inf for an entry that is not a multiple of the scale, so that the
// checksum differs.
func unscaled[T wide.Element](m *wide.Matrix[T], scale T) *minplus.Matrix {
	out := minplus.New(m.Dims())
	for i := range m.Raw().Rows {
		row := out.Row(i)
		for j, v := range m.Row(i) {
			if small := int16(v / scale); T(small)*scale == v {
				row[j] = small
			}
		}
	}
	return out
}
