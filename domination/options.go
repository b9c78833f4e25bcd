package domination

import (
	"fmt"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
)

// Method is a way to compute the powers of the transfer matrix. All methods give the same values.
type Method int

// The methods.
const (
	// Auto is the quickest method for a value or a set. For a formula it is Sweep,
	// which finds [Formula.N0], unless only Prune fits in memory. On a backend that
	// is not the CPU's it is Dense.
	Auto Method = iota
	// Dense multiplies whole matrices, as the paper does.
	Dense
	// Sweep computes every row of each power from sparse factors, on the CPU. It takes the
	// rows in small sets, called stripes, which can be shared among machines.
	Sweep
	// Prune computes only the few rows that can hold a least diagonal entry, on the
	// CPU. It is by far the quickest on tall cylinders and tori, but does not find
	// [Formula.N0]. On grids and tubes it is the same as Sweep.
	Prune
)

// Options says how to compute. The zero value is Auto, on all cores.
//
// Its functions, and those of a [Rule], run on the calling goroutine or on one that the same
// call has started, never on a goroutine that is shared with other calls.
type Options struct {
	Method Method
	// Backend does the products; nil means the default. A *cpu.Backend sets the
	// threads and kernel of any method. Any other backend works only with Dense.
	Backend minplus.Backend
	// Progress, if set, is called by one goroutine at a time with the steps done
	// and their total, which may be an estimate, or 0 if there is none. Pruning
	// starts its count again for each short cycle. New code should prefer Report, which gives
	// the same counts with the name of the stage.
	Progress func(done, total int)
	// Report, if set, is called by one goroutine at a time as each stage of the
	// work begins, set-up included, and as it goes on.
	Report func(Status)
	// Checkpoint, if set, names a directory in which the finished rows of a sweep or
	// a pruning are recorded, so that the same call resumes after any interruption.
	// One directory holds one problem, for every n; another problem gives
	// checkpoint.ErrMismatch. Grids, tubes and the dense method have no such rows.
	Checkpoint string
	// Certificate, if not nil, replaces the built-in certificates that Auto uses, and is used
	// for every size that it covers. Package certify makes one. It is checked against the rule,
	// and gives [ErrInvalid] if any part of it is malformed. A certificate for another kind of
	// graph is not used, and Warn is told so.
	Certificate []byte
	// Warn, if set, receives problems that do not stop the work, such as a damaged
	// record in the checkpoint, or [ErrPruneFaster].
	Warn func(error)
}

// resolved returns the options with no nil function, and the CPU backend. The
// method is Auto only if the CPU is to be used.
func (o Options) resolved() (Options, *cpu.Backend, error) {
	be, onCPU := o.Backend.(*cpu.Backend)
	onCPU = onCPU || o.Backend == nil
	switch {
	case o.Method < Auto || o.Method > Prune:
		return o, nil, fmt.Errorf("%w: there is no method %d", ErrInvalid, o.Method)
	case o.Method == Sweep && !onCPU:
		return o, nil, fmt.Errorf("%w: the sweep runs only on the CPU backend", ErrInvalid)
	case o.Method == Prune && !onCPU:
		return o, nil, fmt.Errorf("%w: pruning runs only on the CPU backend", ErrInvalid)
	case o.Method == Auto && !onCPU:
		o.Method = Dense
	}
	if o.Progress == nil {
		o.Progress = silent().progress
	}
	if o.Report == nil {
		o.Report = silent().report
	}
	if o.Warn == nil {
		o.Warn = func(error) {}
	}
	return o, be, nil
}
