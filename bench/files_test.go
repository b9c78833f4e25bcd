package bench

import (
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/matfile"
)

// BenchmarkReadTenfold reads a 500×500 file and a 1581×1581 one, which has ten
// times the entries, and reports the ratios of time and of bytes allocated.
func BenchmarkReadTenfold(b *testing.B) {
	const smallSide, largeSide = 500, 1581
	for _, format := range []string{"npy", "mtx", "txt", "csv"} {
		b.Run(format, func(b *testing.B) {
			small, large := newFileCost(b, smallSide, format), newFileCost(b, largeSide, format)
			for b.Loop() {
				small.read(b)
				large.read(b)
			}
			const entries = largeSide * largeSide
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(large.fastest)/float64(small.fastest), "x-time")
			b.ReportMetric(float64(large.allocated)/float64(small.allocated), "x-memory")
			b.ReportMetric(float64(large.fastest)/entries, "ns/entry")
			b.ReportMetric(float64(large.allocated)/entries, "B/entry")
		})
	}
}

// fileCost is what it takes to read one file.
type fileCost struct {
	path      string
	want      *minplus.Matrix
	fastest   time.Duration
	allocated uint64
}

// newFileCost writes a random n × n matrix, of which a quarter is Inf.
func newFileCost(b *testing.B, n int, format string) *fileCost {
	random := rand.New(rand.NewPCG(1, 2))
	c := &fileCost{path: filepath.Join(b.TempDir(), "matrix."+format), want: minplus.New(n, n), fastest: time.Hour}
	for i := range n {
		for j := range n {
			if random.IntN(4) > 0 {
				c.want.Set(i, j, int16(random.IntN(1000)))
			}
		}
	}
	if err := matfile.WriteFile(c.path, c.want, matfile.Options{}); err != nil {
		b.Fatal(err)
	}
	return c
}

func (c *fileCost) read(b *testing.B) {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	m, err := matfile.ReadFile(c.path, matfile.Options{})
	c.fastest = min(c.fastest, time.Since(start))
	runtime.ReadMemStats(&after)
	c.allocated = after.TotalAlloc - before.TotalAlloc
	if err != nil || !m.Equal(c.want) {
		b.Fatalf("%s was misread: %v", c.path, err)
	}
}
