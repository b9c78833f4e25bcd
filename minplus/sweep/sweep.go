// Package sweep finds the period and the traces of the powers of a
// [minplus.Factored] matrix without forming the matrix or any power of it.
//
//	s, err := sweep.New(ctx, matrix, sweep.Options{})
//	…
//	result, err := s.Period(ctx)
//	…
//	trace, err := result.Trace(1_000_000) // the least diagonal entry of that power
//
// Row r of M^(k+1) is row r of M^k times M, so each row can be carried through the
// powers without the others. A stripe is 64 rows that are carried together, in memory
// proportional to the number of states, which is the matrix's number of rows.
//
// Each row is stored minus its least entry, so the stored numbers do not grow with the
// power. They take 8 bits each as long as a check at each step proves that nothing can
// overflow, and otherwise 16 or 32.
//
// With s states, e entries in the factors and powers that repeat by the k-th, a
// sweep takes O(s·e·k/64) vector operations. If only the traces are wanted, and
// not the power at which the whole matrix repeats, package walk is far quicker.
//
// [Sweep.Period] does everything. [Sweep.Run] and [Merge] are its two
// halves, for sharing the stripes among processes.
package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/internal/algebra"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/parallel"
	"github.com/tropical/tropical/minplus/internal/simd"
	"github.com/tropical/tropical/minplus/memory"
)

// StripeRows is the number of rows in every stripe but the last, on any machine.
const StripeRows = 64

// Options configures a [Sweep]. The zero value is ready to use.
type Options struct {
	// CPU gives the kernel and the number of threads; nil means the fastest
	// kernel and all threads.
	CPU *cpu.Backend
	// Rows lists the rows of the powers to compute; nil means all. One row from each orbit of
	// the matrix's symmetries gives the same result as all. For any other list, the result
	// describes just those rows. An empty list gives minplus.ErrShape, and a row that is out
	// of range gives minplus.ErrVertex.
	Rows []int
	// MaxPower bounds N0 + A; 0 means minplus.DefaultMaxPower.
	MaxPower int
	// Progress, if set, is called as a call begins and as each of its stripes ends. The
	// calls come one at a time, on the caller's goroutine or on one started by that call.
	Progress func(done, total int)
}

// Sweep is a matrix prepared for sweeping. It is safe for concurrent use.
type Sweep struct {
	program   *circuit.Program
	rowMinima []uint32 // the least entry of each row of the matrix, minus program.Base
	set       *simd.Set
	threads   int
	rows      []int
	maxPower  int
	progress  func(done, total int)

	transient atomic.Int64 // the greatest N0 that any stripe has needed so far
	laneWidth atomic.Int64 // indexes laneTypes: the narrowest that no stripe has outgrown
}

// EstimateMemory returns about how many bytes a sweep needs beyond the matrix
// itself. The argument states is the greatest dimension of a factor, and minima counts the
// entries of all the factors, except the first in each column.
func EstimateMemory(states, minima float64, threads int) float64 {
	const lineBytes, linesPerState, bytesPerState, bytesPerMinimum = 8 * simd.LineWords, 2.2, 100, 80
	return float64(threads)*states*linesPerState*lineBytes + states*bytesPerState + minima*bytesPerMinimum
}

// New prepares to sweep a square matrix. It keeps no reference to the matrix.
func New(ctx context.Context, matrix *minplus.Factored, opts Options) (*Sweep, error) {
	states, cols := matrix.Dims()
	if err := algebra.CheckSquare(states, cols); err != nil {
		return nil, err
	}
	if opts.MaxPower < 0 {
		return nil, fmt.Errorf("sweep: the bound on the power is %d; it cannot be negative", opts.MaxPower)
	}
	s := &Sweep{
		set: simd.Named(string(opts.CPU.Kernel())), threads: opts.CPU.Threads(), rows: slices.Clone(opts.Rows),
		maxPower: cmp.Or(opts.MaxPower, minplus.DefaultMaxPower), progress: opts.Progress,
	}
	if opts.Rows != nil && len(opts.Rows) == 0 && states > 0 {
		return nil, fmt.Errorf("%w: the list of rows is empty; nil means all", minplus.ErrShape)
	}
	for _, row := range s.rows {
		if err := algebra.CheckVertex("row", row, states); err != nil {
			return nil, err
		}
	}
	widest, minima := circuit.Size(ctx, circuit.Raw(matrix.Factors()))
	if err := memory.Check(EstimateMemory(widest, minima, 1)); err != nil {
		return nil, fmt.Errorf("sweep: %d states: %w", states, err)
	}
	if opts.Rows == nil {
		s.rows = ints.UpTo[int](states)
	}
	if err := s.compile(ctx, matrix); err != nil {
		return nil, err
	}
	return s, nil
}

// Stripes returns the number of stripes. Stripe i holds the rows from
// i·StripeRows on, in the order of Options.Rows.
func (s *Sweep) Stripes() int { return ints.CeilDiv(len(s.rows), StripeRows) }

// Period sweeps every stripe and merges them. Rows that grow at different
// rates, or do not repeat by Options.MaxPower, give [minplus.ErrNoPeriod].
func (s *Sweep) Period(ctx context.Context) (*Result, error) {
	var stripes []Stripe
	err := s.Run(ctx, ints.UpTo[int](s.Stripes()), func(stripe Stripe) error {
		stripes = append(stripes, stripe)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return Merge(stripes, s.Stripes(), s.maxPower)
}

// Run sweeps the listed stripes in parallel, starting them in that order, and
// passes each to finished, from one goroutine at a time. An error from finished
// ends the run and is returned.
func (s *Sweep) Run(ctx context.Context, stripes []int, finished func(Stripe) error) error {
	return s.run(ctx, stripes, never, finished)
}

// Trace returns the least diagonal entry of power k ≥ 1 and the first row that
// has it, or minplus.Inf64 and −1. Each stripe stops at that power, or sooner if
// it repeats.
func (s *Sweep) Trace(ctx context.Context, k int64) (trace int64, row int, err error) {
	if k < 1 {
		return 0, 0, fmt.Errorf("sweep: power %d: the exponent must be 1 or more", k)
	}
	stop := never
	if k <= int64(s.maxPower) {
		stop = int(k)
	}
	best := noDiagonal
	err = s.run(ctx, ints.UpTo[int](s.Stripes()), stop, func(stripe Stripe) error {
		found, err := stripe.diagonal(k)
		best = best.least(found)
		return err
	})
	if err != nil {
		return 0, 0, err
	}
	return best.value, best.row, nil
}

// run is [Sweep.Run], except that each stripe ends at power stop if it has not repeated
// by then.
func (s *Sweep) run(ctx context.Context, stripes []int, stop int, finished func(Stripe) error) error {
	for _, index := range stripes {
		if index < 0 || index >= s.Stripes() {
			return fmt.Errorf("sweep: no stripe %d among %d", index, s.Stripes())
		}
	}
	workers := make([]worker, min(s.threads, parallel.Limit(), len(stripes)))
	workerBytes := 8 * simd.LineWords * float64(s.program.Lines+s.program.States)
	if err := memory.Check(float64(len(workers)) * workerBytes); err != nil {
		return fmt.Errorf("sweep: %d states on %d threads: %w", s.program.States, len(workers), err)
	}
	// A failure cancels the stripes that are under way, which then fail too. Each would return
	// the error of the lowest task, so the first failure is remembered here.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var mu sync.Mutex // guards the callbacks, done, stopped and failure
	var failure error
	done, stopped := 0, false
	s.report(done, len(stripes))
	err := parallel.Each(ctx, len(workers), len(stripes), func(w, task int) error {
		stripe, err := s.sweepStripe(ctx, &workers[w], stripes[task], stop)
		mu.Lock()
		defer mu.Unlock()
		if stopped {
			return context.Canceled
		}
		stopped = true // unless the end is reached, so that a panic in a callback stops the run too
		defer func() {
			if stopped {
				cancel() // the other stripes may have far to go
			}
		}()
		if err == nil {
			err = finished(stripe)
		}
		if failure = err; err != nil {
			return err
		}
		done++
		s.report(done, len(stripes))
		stopped = false
		return nil
	})
	return cmp.Or(failure, err)
}

func (s *Sweep) report(done, total int) {
	if s.progress != nil {
		s.progress(done, total)
	}
}
