package domination

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/sweep"
)

// Prediction is what a computation takes on machines like this one. A process that does
// k stripes of a sweep on t threads runs for about SetUp + ⌈k/t⌉·PerStripe. Other work has
// no stripes, and SetUp is all its time.
type Prediction struct {
	States, Stripes int
	// SetUp is what each process spends once, however few its stripes.
	SetUp time.Duration
	// PerStripe is what one thread spends on a stripe while the others are busy.
	PerStripe time.Duration
	// Memory is in bytes, for one process with the threads of the options.
	Memory float64
	// MeasuredM is the height of the columns that were timed. If it is less than Height,
	// the times are extrapolated. The other fields never are.
	MeasuredM int
	// Height is that of the columns in the computation: the problem's m, or n if the graph
	// is cheaper along its other side.
	Height int
	// Proved says that a certificate gives the answer, so that there are no states.
	Proved bool
}

// largeTrial is the number of entries at which the work has long outgrown the caches, so
// that its time is in proportion to the entries.
const largeTrial = 3e7

// Estimate predicts the cost of [Solve] or [SolveShard], by timing a little of the work
// for well under a minute. If the problem is too large for that or for this machine, it
// times a lower column and extrapolates. That is close for a sweep, but only a rough
// guide for pruning and for grids and tubes, where the number of steps varies with m.
//
// On a cylinder or torus, Auto means the sweep if any machine could do it. Estimate reads
// nothing from opts.Checkpoint. The dense method is [ErrInvalid].
func Estimate(ctx context.Context, p Problem, opts Options) (*Prediction, error) {
	return estimate(ctx, p, opts, largeTrial)
}

// EstimateValue is [Estimate] for [Value] in one process, without a checkpoint.
func EstimateValue(ctx context.Context, p Problem, n int64, opts Options) (*Prediction, error) {
	opts.Checkpoint = ""
	c, err := newValueCall(ctx, p, n, opts)
	if err != nil {
		return nil, err
	}
	if c.opts.Method == Dense {
		return nil, errDenseEstimate
	}
	return c.estimateOneProcess(largeTrial)
}

var errDenseEstimate = fmt.Errorf("%w: the dense method multiplies whole matrices, and its time is not estimated", ErrInvalid)

func estimate(ctx context.Context, p Problem, opts Options, mostEntries float64) (*Prediction, error) {
	c, err := newCall(ctx, p, 0, opts)
	if err != nil {
		return nil, err
	}
	if c.opts.Method == Dense {
		return nil, errDenseEstimate
	}
	if !p.Graph.closed() || c.opts.Method == Prune {
		return c.estimateOneProcess(mostEntries)
	}
	prediction, err := c.estimateSweep(mostEntries)
	noMachineCanSweep := errors.Is(err, errTooManyEntries) || errors.Is(err, errTooTall) || errors.Is(err, errTooMany)
	if c.opts.Method == Auto && noMachineCanSweep {
		return c.estimateOneProcess(mostEntries)
	}
	return prediction, c.refuse(err)
}

// estimateOneProcess times the certificate, if that answers the call, and otherwise the
// plan. Auto is held to this machine's memory; a method that was asked for may be meant
// for another machine.
func (c *call) estimateOneProcess(manyEntries float64) (*Prediction, error) {
	start := time.Now()
	proved, err := c.isProved()
	if err != nil {
		return nil, err
	}
	if proved {
		return &Prediction{SetUp: time.Since(start), Memory: certificateBytes, MeasuredM: c.problem.M, Height: c.problem.M, Proved: true}, nil
	}
	s, err := c.plan()
	if err == nil && c.opts.Method == Auto {
		err = s.check()
	}
	if err != nil {
		return nil, c.refuse(err)
	}
	prediction, err := s.estimateByTrials(manyEntries)
	return prediction, c.named(err)
}

func (c *call) estimateSweep(mostEntries float64) (*Prediction, error) {
	s, err := c.planStripes()
	if err != nil {
		return nil, err
	}
	rows, err := s.rows()
	if err != nil {
		return nil, err
	}
	var trial *solver
	for m := s.m; ; m-- {
		if trial, err = s.trial(m); err != nil {
			return nil, err
		}
		if m == s.lowest() || (trial.space.Entries() <= mostEntries && trial.check() == nil) {
			break
		}
	}
	setUp, perStripe, err := trial.timeStripes()
	if err != nil {
		return nil, err
	}
	prediction := s.extrapolate(trial, setUp, perStripe)
	prediction.Stripes = stripesFor(rows)
	return prediction, nil
}

// estimateByTrials does the solver's work with ever taller columns. The time of a low one
// is mostly set-up, which does not grow with the entries, so it goes on until they are
// many, unless the next would take too long.
func (s *solver) estimateByTrials(manyEntries float64) (*Prediction, error) {
	const longEnough, tooLong = time.Second, 8 * time.Second
	for m := s.lowest(); ; m++ {
		trial, err := s.trial(m)
		if err != nil {
			return nil, err
		}
		start := time.Now()
		if s.length == 0 {
			_, err = trial.formula()
		} else {
			_, err = trial.value()
		}
		if err != nil {
			return nil, err
		}
		took := time.Since(start)
		if m == s.m || took >= tooLong || (took >= longEnough && trial.space.Entries() >= manyEntries) {
			if s.method == Sweep && s.graph.closed() { // there are more stripes too
				took = scale(took, max(1, s.stripes())/max(1, trial.stripes()))
			}
			return s.extrapolate(trial, took, 0), nil
		}
	}
}

// lowest returns the least height of a column.
func (f family) lowest() int { return int(shortest(f.graph.ring())) }

// trial returns the solver of a lower column, on no more threads than can run at once.
func (s *solver) trial(m int) (*solver, error) {
	be, err := cpu.New(cpu.Options{Kernel: s.cpu.Kernel(), Threads: min(s.cpu.Threads(), runtime.GOMAXPROCS(0))})
	if err != nil {
		return nil, err
	}
	c := s.with(func(c *call) { c.problem.Graph, c.problem.M, c.n = s.graph, m, s.length })
	c.cpu, c.opts.Method, c.reporter = be, s.method, silent()
	s.begin(fmt.Sprintf("timing m = %d", m))
	return c.planSide(c.asAsked())
}

// extrapolate assumes that the times of a trial grow with the entries of the factors.
func (s *solver) extrapolate(trial *solver, setUp, perStripe time.Duration) *Prediction {
	growth := 1.0
	if trial.space.Entries() > 0 {
		growth = s.space.Entries() / trial.space.Entries()
	}
	return &Prediction{
		States: int(s.space.Count()), Memory: s.bytes, MeasuredM: trial.m, Height: s.m,
		SetUp: scale(setUp, growth), PerStripe: scale(perStripe, growth),
	}
}

// scale multiplies a duration without overflow.
func scale(d time.Duration, factor float64) time.Duration {
	const longest = 1 << 62 // 146 years
	return time.Duration(min(factor*float64(d), longest))
}

// timeStripes sweeps stripes in a random order until it has seen enough.
func (s *solver) timeStripes() (setUp, perStripe time.Duration, err error) {
	const rounds, longEnough = 5, time.Second
	start := time.Now()
	sw, err := s.newSweep()
	if err != nil {
		return 0, 0, err
	}
	setUp, start = time.Since(start), time.Now()
	threads, errEnough := s.cpu.Threads(), errors.New("enough stripes are timed")
	timed, ended := pace{together: threads}, 0
	timed.mark(start)
	var firstRound time.Duration
	err = sw.Run(s.ctx, rand.New(rand.NewPCG(1, 1)).Perm(sw.Stripes()), func(sweep.Stripe) error {
		timed.mark(time.Now())
		if ended++; ended <= threads {
			firstRound = time.Since(start)
		}
		if ended >= rounds*threads && time.Since(start) >= longEnough {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return 0, 0, err
	}
	// The extra time of the first stripes is spent only once, so it counts as set-up.
	return setUp + max(0, firstRound-timed.typical()), timed.typical(), nil
}
