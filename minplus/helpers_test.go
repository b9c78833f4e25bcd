package minplus_test

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tropical/tropical/minplus"
)

const inf = minplus.Inf

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func matrixOf(rows, cols int, data ...int16) *minplus.Matrix {
	return must(minplus.FromSlice(rows, cols, data))
}

// randomMatrix has entries from low to high, or Inf by the given chance.
func randomMatrix(random *rand.Rand, rows, cols, low, high int, chance float64) *minplus.Matrix {
	m := minplus.New(rows, cols)
	for i := range rows {
		for j := range cols {
			if random.Float64() >= chance {
				m.Set(i, j, int16(low+random.IntN(high-low+1)))
			}
		}
	}
	return m
}

// wide is the reference matrix: float64 holds these integers exactly, and has an infinity.
type wide [][]float64

func widen(m *minplus.Matrix) wide {
	rows, _ := m.Dims()
	w := make(wide, rows)
	for i := range w {
		for _, v := range m.Row(i) {
			if w[i] = append(w[i], float64(v)); v == inf {
				w[i][len(w[i])-1] = math.Inf(1)
			}
		}
	}
	return w
}

func (a wide) times(b wide) wide {
	c := make(wide, len(a))
	for i := range c {
		c[i] = slices.Repeat([]float64{math.Inf(1)}, len(b[0]))
		for k, row := range b {
			for j, v := range row {
				c[i][j] = min(c[i][j], a[i][k]+v)
			}
		}
	}
	return c
}

func (a wide) equals(m *minplus.Matrix) bool { return slices.EqualFunc(a, widen(m), slices.Equal) }
