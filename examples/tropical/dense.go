package main

import (
	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// runOnMatrix runs the commands that take one dense matrix.
func (t typed[T]) runOnMatrix() (*matfile.Table, error) {
	a, err := matfile.Dense[T](t.a, t.Decimals)
	switch {
	case err != nil:
		return nil, err
	case t.name == "path":
		return nil, t.bottleneckPath(a)
	case t.name == "pow":
		a, err = wide.Pow(a, t.k)
	case t.name == "closure" && t.bottleneck:
		a, err = wide.BottleneckClosure(t.ctx, nil, a)
	case t.name == "closure":
		a, err = wide.Closure(a)
	}
	return t.withOperandNames(a, err) // for convert, the matrix as it was read
}

func (t typed[T]) mul() (*wide.Matrix[T], error) {
	b, err := matfile.Dense[T](t.b, t.Decimals)
	if err != nil {
		return nil, err
	}
	if t.a.IsSparse() && !t.bottleneck {
		a, err := matfile.Sparse[T](t.a, t.Decimals)
		if err != nil {
			return nil, err
		}
		return wide.SparseMul(a, b)
	}
	a, err := matfile.Dense[T](t.a, t.Decimals)
	if err != nil {
		return nil, err
	}
	if t.bottleneck {
		return wide.BottleneckMul(t.ctx, nil, a, b)
	}
	return wide.Mul(a, b)
}

func (t typed[T]) bottleneckPath(a *wide.Matrix[T]) error {
	closure, err := wide.BottleneckClosure(t.ctx, nil, a)
	if err != nil {
		return err
	}
	from, to := t.sources[0], t.targets[0]
	vertices, err := wide.BottleneckPath(a, closure, from, to)
	if err != nil {
		return err
	}
	// The path from a vertex to itself has no arc, so nothing limits it.
	switch {
	case from != to:
		t.printLine("bottleneck", t.format(closure.At(from, to)))
	case t.options.Max:
		t.printLine("bottleneck", "inf")
	default:
		t.printLine("bottleneck", "-inf")
	}
	t.printPath(vertices)
	return nil
}
