package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRelaxEqualsTheGoLoop(t *testing.T) {
	for _, set := range Available() {
		t.Run(set.Name, func(t *testing.T) {
			checkRelax[uint8](t, set)
			checkRelax[uint16](t, set)
		})
	}
}

func checkRelax[T Lane](t *testing.T, set *Set) {
	const lines = 16
	random := rand.New(rand.NewPCG(1, 2))
	line := func() uint32 { return LineWords * random.Uint32N(lines) }
	for count := range 14 {
		ops, weights := make([]Op, count), make([]uint32, count)
		for i := range ops {
			ops[i], weights[i] = Op{line(), line(), line(), line()}, uint32(T(random.Uint32()))
		}
		for _, weights := range [][]uint32{nil, weights} {
			got := make([]uint64, lines*LineWords)
			for i := range got {
				got[i] = random.Uint64()
			}
			want := slices.Clone(got)
			Relax[T](set, got, ops, weights)
			relaxGo[T](want, ops, weights)
			if !slices.Equal(got, want) {
				t.Errorf("%T lanes, %d ops, weights %v: wrong result", T(0), count, weights)
			}
		}
	}
}
