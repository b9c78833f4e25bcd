package simd

import (
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/raw"
)

func TestOffsetUncachedAtEveryAlignment(t *testing.T) {
	for _, set := range Available() {
		checkOffsetUncached[int16](t, set)
		checkOffsetUncached[int32](t, set)
		checkOffsetUncached[int64](t, set)
		checkOffsetUncached[float32](t, set)
		checkOffsetUncached[float64](t, set)
	}
}

func checkOffsetUncached[T raw.Element](t *testing.T, set *Set) {
	for start := range 64 / SizeOf[T]() {
		src := make([]T, 4096/SizeOf[T]()+3*start)
		got, want := Make[T](len(src)+64), make([]T, len(src)+64)
		for j := range src {
			src[j], want[start+j] = T(j), T(j-9)
			if j%7 == 0 {
				src[j], want[start+j] = raw.InfOf[T](), raw.InfOf[T]()
			}
		}
		if OffsetUncached(set, got[start:], src, -9); !slices.Equal(got, want) {
			t.Errorf("%s, %T, from entry %d: wrong result", set.Name, T(0), start)
		}
	}
}
