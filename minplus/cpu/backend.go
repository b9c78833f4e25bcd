// Package cpu computes (min,+) products on the processor: [Backend] is packed,
// cache-blocked, threaded and vectorised, and [Loop] is the plain triple loop.
// Both implement minplus.Backend, and [Of] turns a Backend into a wide.Backend.
//
// Packages minplus and wide use a Backend on all cores unless told otherwise.
// Import this package to limit the threads, to choose the kernel, or to find out
// which kernel is in use:
//
//	be, err := cpu.New(cpu.Options{Threads: 4})
//	…
//	err = minplus.MulInto(ctx, be, dst, a, b)            // int16
//	err = wide.MulInto(ctx, cpu.Of[float32](be), z, x, y) // any element type
//
// The values of the operands decide the speed of a product, never its result.
// Integers of a narrow range are added in fewer bits, down to 8, and blocks that
// are all Inf are skipped. The build tag purego leaves out all assembly.
package cpu

import (
	"context"
	"fmt"
	"runtime"

	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/raw"
)

// Kernel names an instruction set.
type Kernel string

// The kernels. [Kernels] says which of them this processor can run.
const (
	AVX512   Kernel = "avx512"   // amd64 with AVX-512 F, BW, DQ and VL
	AVX2     Kernel = "avx2"     // amd64 with AVX2 and FMA
	NEON     Kernel = "neon"     // arm64
	Portable Kernel = "portable" // plain Go, on any processor
)

// Kernels lists the kernels that this processor and build can run, fastest first.
func Kernels() []Kernel {
	var kernels []Kernel
	for _, set := range simd.Available() {
		kernels = append(kernels, Kernel(set.Name))
	}
	return kernels
}

// Options configures a [Backend]. The zero value chooses for speed.
type Options struct {
	Threads int    // the most goroutines for one call; 0 means GOMAXPROCS
	Kernel  Kernel // "" means the fastest
}

// Backend is the tuned backend. A nil or zero Backend has the zero [Options].
// It is safe for concurrent use. A dense product takes less than 64 MB beyond
// its three matrices, and reuses that from call to call.
type Backend struct {
	threads int
	set     *simd.Set
}

// New returns a backend, or an error if Threads is negative or the kernel cannot run here.
func New(opts Options) (*Backend, error) {
	if opts.Threads < 0 {
		return nil, fmt.Errorf("cpu: %d threads: the number cannot be negative", opts.Threads)
	}
	set := simd.Named(string(opts.Kernel))
	if set == nil && opts.Kernel != "" {
		return nil, fmt.Errorf("cpu: no kernel %q in this build on this processor; there are %v", opts.Kernel, Kernels())
	}
	return &Backend{threads: opts.Threads, set: set}, nil
}

// Kernel returns the kernel in use.
func (be *Backend) Kernel() Kernel { return Kernel(be.routines().Name) }

// Threads returns the most goroutines that one call uses.
func (be *Backend) Threads() int {
	if be == nil || be.threads == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return be.threads
}

func (be *Backend) routines() *simd.Set {
	if be == nil || be.set == nil {
		return simd.Best()
	}
	return be.set
}

// workers returns how many goroutines should share some work, which is counted in
// add-and-min pairs of the tile kernel on int16. Call it once for each product.
func (be *Backend) workers(work float64) int {
	const (
		perWorker      = 6e5 // about what it costs to share the work with one more
		pairsPerSecond = 6e10
	)
	switch {
	case work < 2*perWorker:
		return 1
	case be == nil || be.threads == 0:
		return parallel.Workers(work / pairsPerSecond)
	}
	return int(min(float64(be.Threads()), work/perWorker))
}

// Product sets c to a ⊗ b, or to c ⊕ a ⊗ b: see minplus.Backend.
func (be *Backend) Product(ctx context.Context, c, a, b raw.Matrix, accumulate bool) error {
	return Of[int16](be).Product(ctx, matrix16(c), matrix16(a), matrix16(b), accumulate)
}

// ProductWitness is Product with the least index that attains each entry: see
// minplus.WitnessBackend.
func (be *Backend) ProductWitness(ctx context.Context, c raw.Matrix, witness []int, a, b raw.Matrix) error {
	return Of[int16](be).ProductWitness(ctx, matrix16(c), witness, matrix16(a), matrix16(b))
}

// SparseProduct sets c to a ⊗ b: see minplus.SparseBackend.
func (be *Backend) SparseProduct(ctx context.Context, c raw.Matrix, a raw.Sparse, b raw.Matrix) error {
	return Of[int16](be).SparseProduct(ctx, matrix16(c), raw.SparseOf[int16](a), matrix16(b))
}

// ProductSparse sets c to a ⊗ b: see minplus.SparseBackend.
func (be *Backend) ProductSparse(ctx context.Context, c, a raw.Matrix, b raw.Sparse) error {
	return Of[int16](be).ProductSparse(ctx, matrix16(c), matrix16(a), raw.SparseOf[int16](b))
}

type matrix16 = raw.MatrixOf[int16]

// BackendOf is a [Backend] for entries of type T. A nil or zero one has the zero
// [Options]. Its methods follow the rules of minplus.Backend, and these:
//
//   - An integer entry is the true least sum. If T cannot hold that, the error
//     is that of [raw.Overflow].
//   - A float entry is the least of the rounded sums, and a zero is +0, so the
//     bits do not depend on the kernel or the threads. If the least sum of finite
//     terms rounds to an infinity, the error is that of [raw.Overflow].
//   - NaN or −Inf in a, in b or, when accumulating, in c gives a
//     [*raw.ValueError], unless c has no entries. It names the first such entry
//     of a, or else of b, or else of c.
type BackendOf[T raw.Element] Backend

// Of returns be for entries of type T, with the same threads and kernel.
func Of[T raw.Element](be *Backend) *BackendOf[T] { return (*BackendOf[T])(be) }
