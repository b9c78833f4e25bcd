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

// Prediction is the time and memory that a computation takes on machines like this one.
//
// A sweep is divided into stripes, which are sets of [sweep.StripeRows] rows of the matrix. A process
// that does k stripes on t threads runs for about SetUp + ⌈k/t⌉·PerStripe. Other methods have
// no stripes, and SetUp is their whole time.
type Prediction struct {
	// States is the order of the transfer matrix, and Stripes the number of stripes in the sweep.
	States, Stripes int
	// SetUp is the time that each process spends once, however few stripes it does.
	SetUp time.Duration
	// PerStripe is the time that one thread spends on a stripe while the others are busy.
	PerStripe time.Duration
	// Memory is in bytes, for one process with the threads of the options.
	Memory float64
	// MeasuredM is the height of the columns that were timed. If it is less than Height,
	// the times are extrapolated. The other fields never are.
	MeasuredM int
	// Height is the height of the columns in the computation itself. That is the problem's M,
	// or n if the graph is cheaper with rows and columns exchanged.
	Height int
	// Proved says that a certificate gives the answer, so that there are no states.
	Proved bool
}

// largeTrial is the number of entries at which the work has long outgrown the caches, so
// that its time is in proportion to the entries.
const largeTrial = 3e7

// Estimate predicts the cost of [Solve] or [SolveShard], by timing a little of the work
// for well under a minute. If the problem is too large for that or for this machine, it
// times a smaller m and extrapolates. That is close for a sweep, but only a rough
// guide for pruning and for grids and tubes, where the number of steps varies with m.
//
// On a cylinder or torus, Auto means the sweep if any machine could do it. Estimate reads
// nothing from opts.Checkpoint. The method Dense gives [ErrInvalid].
func Estimate(ctx context.Context, p Problem, opts Options) (*Prediction, error) {
	c, err := newCall(ctx, p, 0, opts)
	if err != nil {
		return nil, err
	}
	return c.estimate(largeTrial)
}

// EstimateValue is [Estimate] for [Value] in one process, without a checkpoint.
func EstimateValue(ctx context.Context, p Problem, n int64, opts Options) (*Prediction, error) {
	opts.Checkpoint = ""
	c, err := newValueCall(ctx, p, n, opts)
	if err != nil {
		return nil, err
	}
	return c.estimate(largeTrial)
}

// estimate times the sweep if the call could be shared among processes. Otherwise it times the
// certificate, if that answers the call, or else the plan. It aims at trials of about manyEntries entries.
func (c *call) estimate(manyEntries float64) (*Prediction, error) {
	if c.opts.Method == Dense {
		return nil, fmt.Errorf("%w: the dense method multiplies whole matrices, and its time is not estimated", ErrInvalid)
	}
	if couldShare := c.n == 0 && c.problem.Graph.closed() && c.opts.Method != Prune; couldShare {
		prediction, err := c.estimateSweep(manyEntries)
		noMachineCanSweep := errors.Is(err, errTooManyEntries) || errors.Is(err, errTooTall) || errors.Is(err, errTooMany)
		if c.opts.Method == Sweep || !noMachineCanSweep {
			return prediction, c.refuse(err)
		}
	}
	start := time.Now()
	proved, err := c.isProved()
	if err != nil {
		return nil, err
	}
	if proved {
		return &Prediction{SetUp: time.Since(start), Memory: certificateBytes, MeasuredM: c.problem.M, Height: c.problem.M, Proved: true}, nil
	}
	s, err := c.plan()
	if err == nil && c.opts.Method == Auto { // a method that the user chose may be meant for another machine
		err = s.check()
	}
	if err != nil {
		return nil, c.refuse(err)
	}
	prediction, err := s.estimateByTrials(manyEntries)
	return prediction, c.withName(err)
}

// estimateSweep times some stripes, with the tallest columns that have at most manyEntries entries and fit in memory.
func (c *call) estimateSweep(manyEntries float64) (*Prediction, error) {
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
		if m == s.minHeight() || (trial.space.Entries() <= manyEntries && trial.check() == nil) {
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

// estimateByTrials does the solver's work with ever taller columns. The time for short columns
// is mostly set-up, which does not grow with the entries of the factors. So it continues until there
// are manyEntries, unless the next trial would take too long.
func (s *solver) estimateByTrials(manyEntries float64) (*Prediction, error) {
	const longEnough, tooLong = time.Second, 8 * time.Second
	for m := s.minHeight(); ; m++ {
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

// trial returns the solver for columns of m, on no more threads than can run at once.
func (s *solver) trial(m int) (*solver, error) {
	be, err := cpu.New(cpu.Options{Kernel: s.cpu.Kernel(), Threads: min(s.cpu.Threads(), runtime.GOMAXPROCS(0))})
	if err != nil {
		return nil, err
	}
	c := s.with(func(c *call) { c.problem.Graph, c.problem.M, c.n = s.graph, m, s.length })
	c.cpu, c.opts.Method, c.reporter = be, s.method, silent()
	s.begin(fmt.Sprintf("timing m = %d", m))
	return c.planOriented(c.upright())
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
	timed, ended := stepTimer{together: threads}, 0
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
