package cycles

import (
	"testing"

	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// BenchmarkPrepare reports how much longer 100,000 tasks take than 10,000.
func BenchmarkPrepare(b *testing.B) {
	for _, numbering := range []struct {
		name   string
		number func(v, n int) int
	}{
		{"forward", func(v, _ int) int { return v }},
		{"reverse", func(v, n int) int { return (n - v) % n }},
	} {
		b.Run(numbering.name+"/int32", func(b *testing.B) { benchmarkPrepare[int32](b, numbering.number) })
		b.Run(numbering.name+"/float64", func(b *testing.B) { benchmarkPrepare[float64](b, numbering.number) })
	}
}

func benchmarkPrepare[T wide.Element](b *testing.B, number func(v, n int) int) {
	timer := func(n int) func() float64 {
		a := matrixOf[T](b, schedule(n).renumbered(func(v int) int { return number(v, n) }))
		return func() float64 {
			return timeOf(func() {
				_, err := shortest.Prepare(b.Context(), a, shortest.Options{})
				succeed(b, err)
			})
		}
	}
	small, large, figures := timer(10_000), timer(100_000), samples{}
	for b.Loop() {
		before, after := small(), large()
		figures.add("ms", 1000*after)
		figures.add("growth", after/before)
	}
	figures.report(b)
}
