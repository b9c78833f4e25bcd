package minplus_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/tropical/tropical/minplus"
)

// noArc keeps the tables of the algebra tests narrow.
const noArc = minplus.Inf

func matrixOfRows(rows ...[]int16) *minplus.Matrix {
	m := minplus.New(len(rows), len(rows[0]))
	for i, row := range rows {
		copy(m.Row(i), row)
	}
	return m
}

// randomArcs gives each vertex about degree arcs, loops included.
func randomArcs(rng *rand.Rand, n, degree int, weight func(u, v int) int) *minplus.Matrix {
	a := minplus.New(n, n)
	for range n * degree {
		u, v := rng.IntN(n), rng.IntN(n)
		a.Set(u, v, int16(max(-32768, min(weight(u, v), 32766))))
	}
	return a
}

// floydWarshall64 works on den × a − num. It returns nil for a negative cycle.
func floydWarshall64(a *minplus.Matrix, num, den int64) [][]int64 {
	n, _ := a.Dims()
	dist := make([][]int64, n)
	for i := range dist {
		dist[i] = slices.Repeat([]int64{minplus.Inf64}, n)
		for j, w := range a.Row(i) {
			if w != noArc {
				dist[i][j] = den*int64(w) - num
			}
		}
		dist[i][i] = min(dist[i][i], 0)
	}
	for k := range n {
		if dist[k][k] < 0 {
			return nil
		}
		for _, row := range dist {
			for j, d := range dist[k] {
				if row[k] != minplus.Inf64 && d != minplus.Inf64 {
					row[j] = min(row[j], row[k]+d)
				}
			}
		}
	}
	return dist
}

func weightOfWalk(t *testing.T, a *minplus.Matrix, walk []int) (weight int64) {
	t.Helper()
	for k := 1; k < len(walk); k++ {
		w := a.At(walk[k-1], walk[k])
		if w == noArc {
			t.Fatalf("%v uses an arc that does not exist", walk)
		}
		weight += int64(w)
	}
	return weight
}

func weightOfCycle(t *testing.T, a *minplus.Matrix, cycle []int) int64 {
	t.Helper()
	sorted := slices.Compact(slices.Sorted(slices.Values(cycle)))
	if len(cycle) == 0 || len(sorted) != len(cycle) || cycle[0] != sorted[0] {
		t.Fatalf("%v is not a list of distinct vertices with the least first", cycle)
	}
	return weightOfWalk(t, a, append(slices.Clone(cycle), cycle[0]))
}

// expiringContext is cancelled once Err has been called so many times.
type expiringContext struct {
	context.Context
	left atomic.Int64
}

func (c *expiringContext) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// checkCancelsAnywhere cancels work at each point where it looks at its context.
func checkCancelsAnywhere(t *testing.T, work func(context.Context) error) {
	t.Helper()
	for looks := int64(0); ; looks++ {
		ctx := &expiringContext{Context: t.Context()}
		ctx.left.Store(looks)
		err := work(ctx)
		if ctx.left.Load() >= 0 {
			if err != nil || looks < 10 {
				t.Fatalf("finished after %d looks at the context, with error %v", looks, err)
			}
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled after %d looks, but the error is %v", looks, err)
		}
	}
}
