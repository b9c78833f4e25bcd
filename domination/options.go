package domination

import (
	"fmt"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
)

// Method is a way to take the powers of the transfer matrix. Their results
// are the same.
type Method int

// The methods.
const (
	// Auto is Sweep, which is the faster, unless the backend cannot sweep.
	Auto Method = iota
	// Dense multiplies whole matrices, as the paper does.
	Dense
	// Sweep carries a few rows at a time through sparse factors, on the CPU.
	Sweep
)

// Options says how to compute. The zero value is the fastest way, on all cores.
type Options struct {
	Method Method
	// Backend does the products; nil means the usual one. A *cpu.Backend sets the
	// threads and kernel of either method. Any other serves only Dense.
	Backend minplus.Backend
	// Progress, if set, is called by one goroutine at a time with the steps done
	// and their total, which may be an estimate, or 0 if there is none.
	Progress func(done, total int)
	// Checkpoint, if set, names a directory in which finished stripes are
	// recorded, so that the same call goes on after any interruption, and answers
	// at once when all are there. One directory serves one problem and every n;
	// for another the error is checkpoint.ErrMismatch. Only the sweep of a
	// cylinder or a torus has stripes.
	Checkpoint string
	// Warn, if set, is told of what does not stop the work, such as a damaged
	// record in the checkpoint.
	Warn func(error)
}

// resolved returns the options with a definite method, and the CPU backend.
func (o Options) resolved() (Options, *cpu.Backend, error) {
	be, onCPU := o.Backend.(*cpu.Backend)
	onCPU = onCPU || o.Backend == nil
	switch {
	case o.Method < Auto || o.Method > Sweep:
		return o, nil, fmt.Errorf("%w: there is no method %d", ErrInvalid, o.Method)
	case o.Method == Sweep && !onCPU:
		return o, nil, fmt.Errorf("%w: the sweep runs only on the CPU backend", ErrInvalid)
	case o.Method == Auto && onCPU:
		o.Method = Sweep
	case o.Method == Auto:
		o.Method = Dense
	}
	if o.Progress == nil {
		o.Progress = noProgress
	}
	if o.Warn == nil {
		o.Warn = func(error) {}
	}
	return o, be, nil
}

func noProgress(_, _ int) {}
