package domination

// This file refuses work that does not fit in memory, before it starts. To say what would fit
// instead, it plans variants of the call: with fewer threads, another method, or fewer rows.

import (
	"errors"
	"fmt"
	"math"
	"sort"
	"strings"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/memory"
	"github.com/tropical/tropical/minplus/sweep"
)

// peakBytes returns the most memory that the method takes.
func (s *solver) peakBytes() float64 {
	vectors := pathVectors + s.spareVectors()
	if s.set {
		vectors = pathVectors + int(min(s.length, typicalPowers))
	}
	path := s.space.HalvesBytes(vectors)
	_, onDevice := s.opts.Backend.(minplus.DeviceBackend)
	switch {
	case s.method == Dense && (onDevice || !s.graph.closed()):
		return s.space.FactoredBytes() + matrixBytes(s.space)
	case s.method == Dense:
		return s.space.FactoredBytes() + 6*matrixBytes(s.space) // the matrix, and the five of minplus.FindPeriod
	case !s.graph.closed():
		return path
	case s.method == Prune:
		return max(path, s.space.PruneBytes())
	}
	return s.space.FactoredBytes() + sweep.EstimateMemory(s.space.Widest(), s.space.Entries()-s.space.Columns(), s.cpu.Threads())
}

var errTooManyEntries = fmt.Errorf("%w: its factors hold more than the 2³¹ entries that a sweep can take on any machine", minplus.ErrMemory)

// tooManyEntries reports whether this is a sweep that no machine can do.
func (s *solver) tooManyEntries() bool {
	return s.method == Sweep && s.graph.closed() && s.space.Entries() >= math.MaxInt32
}

// check returns why the solver does not fit this machine, if it does not.
func (s *solver) check() error {
	err := checkMemory(s.bytes)
	if err == nil && s.tooManyEntries() {
		return errTooManyEntries
	}
	return err
}

// fits is [solver.check] for comparing many plans: it never forces a garbage collection.
func (s *solver) fits() bool { return memory.Fits(s.bytes) && !s.tooManyEntries() }

// checkMemory is [memory.Check], but gives no figure that is absurdly large.
func checkMemory(bytes float64) error {
	const petabyte = 1e15
	if bytes > petabyte {
		return fmt.Errorf("%w: needs more than 1 PB", minplus.ErrMemory)
	}
	return memory.Check(bytes)
}

// withName prefixes an ErrMemory with the name of what was asked for, unless it has that already.
func (c *call) withName(err error) error {
	if errors.Is(err, minplus.ErrMemory) && !strings.HasPrefix(err.Error(), c.name()) {
		return fmt.Errorf("%s: %w", c.name(), err)
	}
	return err
}

// refuse is [call.withName] for work that has not begun. It adds what would fit, and how
// long that would take.
func (c *call) refuse(err error) error {
	if !errors.Is(err, minplus.ErrMemory) {
		return err
	}
	c.begin("looking for what would fit")
	advice := c.with(func(c *call) { c.reporter = silent() }).advice()
	if c.ctx.Err() != nil {
		return c.ctx.Err()
	}
	// Beside what would fit on this machine, the limit for all machines would only confuse.
	for _, cause := range []error{errGrowsWithRows, errGrowsWithSide} {
		if advice != "" && errors.Is(err, cause) {
			err = cause
		}
	}
	if c.gap {
		err = fmt.Errorf("%w, and %w", ErrGap, err)
	}
	if advice == "" {
		return c.withName(err)
	}
	return fmt.Errorf("%w; %s", c.withName(err), advice)
}

// advice says how a refused call could be answered, or else what smaller one could.
func (c *call) advice() string {
	changes := append(c.fewerThreads(), c.otherMethod()...)
	if len(changes) == 0 {
		if advice := c.proofInstead(); advice != "" || c.gap { // the bounds are better advice than another graph
			return advice
		}
		changes = c.fewerRows()
	}
	if len(changes) == 0 {
		return ""
	}
	return "it would fit " + strings.Join(changes, ", or ")
}

// variant returns the solver for a variant of the call, or nil if that does not fit.
func (c *call) variant(change func(*call)) *solver {
	if s, err := c.with(change).plan(); err == nil && s.fits() {
		return s
	}
	return nil
}

// suggest describes a change, with the time that its solver would take. It is nil for a nil solver.
func suggest(s *solver, change string) []string {
	if s == nil {
		return nil
	}
	time := roughTime(s.guessSeconds())
	if s.method == Prune {
		time += " at best"
	}
	return []string{fmt.Sprintf("%s (%s)", change, time)}
}

func (c *call) fewerThreads() []string {
	if c.opts.Method != Sweep { // no other method takes much for each thread
		return nil
	}
	on := func(threads int) *solver {
		be, err := cpu.New(cpu.Options{Kernel: c.cpu.Kernel(), Threads: threads})
		if err != nil {
			return nil
		}
		return c.variant(func(c *call) { c.cpu = be })
	}
	// The search finds the greatest number of threads that fits, below the present one.
	most := sort.Search(c.cpu.Threads()-1, func(i int) bool { return on(i+1) == nil })
	switch most {
	case 0:
		return nil
	case 1:
		return suggest(on(1), "on 1 thread")
	}
	return suggest(on(most), fmt.Sprintf("on %d threads", most))
}

func (c *call) otherMethod() []string {
	s := c.variant(func(c *call) { c.opts.Method, c.opts.Backend = Prune, c.cpu })
	if c.problem.Graph.closed() {
		return suggest(s, "with method prune")
	}
	return suggest(s, "with method auto")
}

func (c *call) fewerRows() []string {
	// Invariant: tallest is the solver for columns of m, or nil if no height is known to fit.
	var tallest *solver
	m := c.upright().minHeight() - 1
	// A bisection would find the states of tall columns, which is slow for some rules.
	for _, stride := range []int{4, 1} {
		for m+stride < min(c.problem.M, maxHeight+1) {
			s := c.variant(func(c *call) { c.problem.M = m + stride })
			if s == nil {
				break
			}
			tallest, m = s, m+stride
		}
	}
	return suggest(tallest, fmt.Sprintf("with m up to %d", m))
}
