// Package cpu computes (min,+) products on the processor: [Backend] is packed,
// cache-blocked, threaded and vectorised, and [Loop] is the plain triple loop.
// Both meet minplus.Backend.
//
// Package minplus uses a Backend on all cores unless told otherwise. Import
// this package to limit the threads, or to force or ask for the kernel. The
// build tag purego leaves out all assembly.
package cpu

import (
	"fmt"
	"runtime"

	"github.com/tropical/tropical/minplus/internal/simd"
)

// Kernel names an instruction set.
type Kernel string

// The kernels. [Kernels] says which of them this processor can run.
const (
	AVX512   Kernel = "avx512" // amd64 with AVX-512BW
	AVX2     Kernel = "avx2"
	NEON     Kernel = "neon" // arm64
	Portable Kernel = "portable"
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

// New returns a backend, or an error if the kernel cannot run here.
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

// workers returns how many goroutines some work deserves, the work being counted
// in add-and-min pairs of the tile kernel. Sharing costs about this many.
func (be *Backend) workers(work float64) int {
	const perWorker = 4e5
	if work < 2*perWorker {
		return 1
	}
	return int(min(float64(be.Threads()), work/perWorker))
}
