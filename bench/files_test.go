package bench

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// BenchmarkReadTenfold reads a 500×500 file and a 1581×1581 one, which has ten
// times the entries, and reports the ratios of time and of bytes allocated.
func BenchmarkReadTenfold(b *testing.B) {
	const smallSide, largeSide = 500, 1581
	for _, format := range []string{"npy", "mtx", "txt", "csv"} {
		b.Run(format, func(b *testing.B) {
			compareCosts(b, newMatrixCost(b, smallSide, format), newMatrixCost(b, largeSide, format), largeSide*largeSide, "entry")
		})
	}
}

// newMatrixCost writes a random n × n matrix, of which a quarter is Inf.
func newMatrixCost(b *testing.B, n int, format string) *fileCost {
	random := rand.New(rand.NewPCG(1, 2))
	path, want := filepath.Join(b.TempDir(), "matrix."+format), minplus.New(n, n)
	for i := range n {
		for j := range n {
			if random.IntN(4) > 0 {
				want.Set(i, j, int16(random.IntN(1000)))
			}
		}
	}
	if err := matfile.WriteFile(path, want, matfile.Options{}); err != nil {
		b.Fatal(err)
	}
	return &fileCost{fastest: time.Hour, read: func() (bool, error) {
		m, err := matfile.ReadFile(path, matfile.Options{})
		return err == nil && m.Equal(want), err
	}}
}

// BenchmarkNPY reads and writes a 1,008 × 40,000 array in its own type, and reports
// the median ratio of the time to that of reading or writing the same bytes with
// package os. Both sides write to a file without syncing it, and read from the
// page cache into new memory.
func BenchmarkNPY(b *testing.B) {
	b.Run("int16", benchmarkNPY[int16](1))
	b.Run("int32", benchmarkNPY[int32](1))
	b.Run("int64", benchmarkNPY[int64](1))
	b.Run("float32", benchmarkNPY[float32](0.25))
	b.Run("float64", benchmarkNPY[float64](0.25))
	b.Run("float32-whole", benchmarkNPY[float32](1)) // each entry is then tested for being whole
}

// benchmarkNPY fills the array with multiples of step, and a quarter of it with Inf.
func benchmarkNPY[T wide.Element](step T) func(*testing.B) {
	return func(b *testing.B) {
		m, random := wide.New[T](1008, 40_000), rand.New(rand.NewPCG(1, 2))
		for k := range m.Raw().Data {
			if v := random.IntN(4000); v < 3000 {
				m.Raw().Data[k] = T(v) * step
			}
		}
		path := filepath.Join(b.TempDir(), "matrix.npy")
		seconds := func(work func() error) float64 {
			runtime.GC()
			start := time.Now()
			if err := work(); err != nil {
				b.Fatal(err)
			}
			return time.Since(start).Seconds()
		}
		writeWith := func(write func(*os.File) error) float64 {
			_ = os.Remove(path) // it is missing the first time
			return seconds(func() error {
				f, err := os.Create(path)
				if err != nil {
					return err
				}
				return errors.Join(write(f), f.Close())
			})
		}
		var reads, writes []float64
		for b.Loop() {
			write := writeWith(func(f *os.File) error {
				return matfile.NewTable(m, 0).Write(f, matfile.Options{Format: matfile.NPY, DType: fmt.Sprintf("%T", step)})
			})
			var back *wide.Matrix[T]
			read := seconds(func() error {
				t, err := matfile.ReadTableFile(path, matfile.Options{})
				if err == nil {
					back, err = matfile.Dense[T](t, 0)
				}
				return err
			})
			if !back.Equal(m) {
				b.Fatal("the array was misread")
			}
			var data []byte
			reads = append(reads, read/seconds(func() (err error) { data, err = os.ReadFile(path); return err }))
			writes = append(writes, write/writeWith(func(f *os.File) error { _, err := f.Write(data); return err }))
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(harness.Median(reads), "x-read")
		b.ReportMetric(harness.Median(writes), "x-write")
	}
}

// BenchmarkReadArcsTenfold reads a graph of 100,000 arcs and one of a million,
// four to a vertex, into sparse matrices, and reports the same ratios.
func BenchmarkReadArcsTenfold(b *testing.B) {
	const few, many = 100_000, 1_000_000
	for _, format := range []listFormat{
		{"ids", "from,to,weight\n", "%d,%d,%d.5\n"},
		{"names", "from,to,weight\n", "stop %d,stop %d,%d.5\n"},
		{"dimacs", "p sp VERTICES ARCS\n", "a %d %d %d\n"},
		{"mtx", "%%MatrixMarket matrix coordinate integer general\nVERTICES VERTICES ARCS\n", "%d %d %d\n"},
	} {
		b.Run(format.name, func(b *testing.B) {
			compareCosts(b, newListCost(b, few, format), newListCost(b, many, format), many, "arc")
		})
	}
}

// listFormat is the text above the arcs, and that of each one.
type listFormat struct{ name, header, arc string }

// newListCost writes a graph whose arcs lead to random vertices, one in each quarter.
func newListCost(b *testing.B, arcs int, format listFormat) *fileCost {
	const degree = 4
	random, vertices := rand.New(rand.NewPCG(1, 2)), arcs/degree
	text := []byte(strings.NewReplacer("VERTICES", strconv.Itoa(vertices), "ARCS", strconv.Itoa(arcs)).Replace(format.header))
	for k := range arcs {
		to := k%degree*(vertices/degree) + random.IntN(vertices/degree)
		text = fmt.Appendf(text, format.arc, 1+k/degree, 1+to, random.IntN(1000))
	}
	path := filepath.Join(b.TempDir(), "graph")
	if err := os.WriteFile(path, text, 0o666); err != nil {
		b.Fatal(err)
	}
	return &fileCost{fastest: time.Hour, read: func() (bool, error) {
		table, err := matfile.ReadTableFile(path, matfile.Options{})
		if err != nil {
			return false, err
		}
		a, err := matfile.Sparse[float32](table, 0)
		return err == nil && a.NumEntries() == arcs, err
	}}
}

// fileCost is what it takes to read one file.
type fileCost struct {
	read      func() (right bool, err error)
	fastest   time.Duration
	allocated uint64
}

func (c *fileCost) measure(b *testing.B) {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	right, err := c.read()
	c.fastest = min(c.fastest, time.Since(start))
	runtime.ReadMemStats(&after)
	c.allocated = after.TotalAlloc - before.TotalAlloc
	if !right {
		b.Fatalf("the file was misread: %v", err)
	}
}

// compareCosts reports the cost of the large file, which holds so many items,
// and its ratio to that of the small one.
func compareCosts(b *testing.B, small, large *fileCost, items float64, item string) {
	for b.Loop() {
		small.measure(b)
		large.measure(b)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(large.fastest)/float64(small.fastest), "x-time")
	b.ReportMetric(float64(large.allocated)/float64(small.allocated), "x-memory")
	b.ReportMetric(float64(large.fastest)/items, "ns/"+item)
	b.ReportMetric(float64(large.allocated)/items, "B/"+item)
}
