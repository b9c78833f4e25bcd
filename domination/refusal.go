package domination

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

// needs returns the bytes that the method takes at its peak.
func (s *solver) needs() float64 {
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

// named puts the problem that was asked before a lack of memory, once.
func (c *call) named(err error) error {
	if errors.Is(err, minplus.ErrMemory) && !strings.HasPrefix(err.Error(), c.name()) {
		return fmt.Errorf("%s: %w", c.name(), err)
	}
	return err
}

// refuse is [call.named] for work that has not begun. It adds what would fit, and how
// long that would take.
func (c *call) refuse(err error) error {
	if !errors.Is(err, minplus.ErrMemory) {
		return err
	}
	c.begin("looking for what would fit")
	remedy := c.with(func(c *call) { c.reporter = silent() }).remedy()
	if c.ctx.Err() != nil {
		return c.ctx.Err()
	}
	// Beside what would fit on this machine, the limit for all machines would only confuse.
	for _, cause := range []error{errGrowsWithRows, errGrowsWithSide} {
		if remedy != "" && errors.Is(err, cause) {
			err = cause
		}
	}
	if c.gap {
		err = fmt.Errorf("%w, and %w", ErrGap, err)
	}
	if remedy == "" {
		return c.named(err)
	}
	return fmt.Errorf("%w; %s", c.named(err), remedy)
}

// remedy says how a refused call could be answered, or else what smaller one could.
func (c *call) remedy() string {
	changes := append(c.fewerThreads(), c.otherMethod()...)
	if len(changes) == 0 {
		if advice := c.proofInstead(); advice != "" || c.gap { // the bounds are a better remedy than another graph
			return advice
		}
		changes = c.lowerColumn()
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

// suggest words a change, with the time that its solver would take. It is nil for a nil solver.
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
	switch most := sort.Search(c.cpu.Threads()-1, func(fewer int) bool { return on(fewer+1) == nil }); most {
	case 0:
		return nil
	case 1:
		return suggest(on(1), "on 1 thread")
	default:
		return suggest(on(most), fmt.Sprintf("on %d threads", most))
	}
}

func (c *call) otherMethod() []string {
	s := c.variant(func(c *call) { c.opts.Method, c.opts.Backend = Prune, c.cpu })
	if c.problem.Graph.closed() {
		return suggest(s, "with method prune")
	}
	return suggest(s, "with method auto")
}

func (c *call) lowerColumn() []string {
	// Invariant: tallest is the solver for columns of m, or nil if no height is known to fit.
	var tallest *solver
	m := c.asAsked().lowest() - 1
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
