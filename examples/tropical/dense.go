package main

import (
	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

func (t typed[T]) mul() (*wide.Matrix[T], error) {
	b, err := t.dense(t.b)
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
	a, err := t.dense(t.a)
	if err != nil {
		return nil, err
	}
	if t.bottleneck {
		return wide.BottleneckMul(t.ctx, nil, a, b)
	}
	return wide.Mul(a, b)
}

func (t typed[T]) pow() (*wide.Matrix[T], error) {
	a, err := t.dense(t.a)
	if err != nil {
		return nil, err
	}
	return wide.Pow(a, t.k)
}

func (t typed[T]) closure() (*wide.Matrix[T], error) {
	if !t.bottleneck && (len(t.noThrough) > 0 || t.a.IsSparse()) {
		g, err := t.graph()
		if err != nil {
			return nil, err
		}
		return g.Distances(t.ctx, nil, nil)
	}
	a, err := t.dense(t.a)
	if err != nil {
		return nil, err
	}
	if t.bottleneck {
		return wide.BottleneckClosure(t.ctx, nil, a)
	}
	return wide.Closure(a)
}

func (t typed[T]) bottleneckPath() error {
	a, err := t.dense(t.a)
	if err != nil {
		return err
	}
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
		printLine(t.report, "bottleneck", format(t.job, closure.At(from, to)))
	case t.options.Max:
		printLine(t.report, "bottleneck", "inf")
	default:
		printLine(t.report, "bottleneck", "-inf")
	}
	t.printPath(vertices)
	return nil
}
