package domination

import (
	"fmt"
	"math"
	"runtime"

	"github.com/tropical/tropical/minplus"
)

const minute, hour, day = 60, 3600, 86400

// guessSeconds returns the solver's running time from a model, without any trial. On a
// recent x86 processor it is right within a factor of three or so, except that pruning takes
// far longer for some rules, such as total domination.
func (s *solver) guessSeconds() float64 {
	// Seconds on one core: for a stripe and for a single vector to pass an entry of a
	// factor, and for a term of a dense product.
	const perStripeEntry, perVectorEntry, perTerm = 0.6e-9, 0.05e-9, 0.003e-9
	// Pruning takes about as long as this many steps of one vector.
	const pruningSteps = 400
	columns := float64(typicalPowers)
	if s.length != 0 {
		columns = min(columns, float64(s.length))
	}
	var seconds float64
	switch entries, states := s.space.Entries(), s.space.Count(); {
	case s.method == Dense && s.graph.closed():
		seconds = typicalPowers * states * states * states * perTerm
	case s.method == Dense:
		seconds = columns * states * states * perVectorEntry
	case !s.graph.closed():
		seconds = columns * entries * perVectorEntry
	case s.method == Prune:
		seconds = pruningSteps * entries * perVectorEntry
	default:
		seconds = columns * s.stripes() * entries * perStripeEntry
	}
	return seconds / float64(min(s.cpu.Threads(), runtime.NumCPU()))
}

// roughTime writes a time with one significant digit.
func roughTime(seconds float64) string {
	count, unit := seconds, "s"
	switch {
	case seconds < 1:
		return "under a second"
	case seconds >= 2*day:
		count, unit = seconds/day, "days"
	case seconds >= hour:
		count, unit = seconds/hour, "h"
	case seconds >= minute:
		count, unit = seconds/minute, "min"
	}
	magnitude := math.Pow(10, math.Floor(math.Log10(count)))
	return fmt.Sprintf("roughly %.0f %s", math.Round(count/magnitude)*magnitude, unit)
}

// warnIfSlow warns of a sweep or a dense run that pruning would beat by far. Share
// is how much of it is still to do. A method that the user chose is questioned
// only if it takes hours.
func (s *solver) warnIfSlow(share float64) {
	const noticeable = 10
	_, onDevice := s.opts.Backend.(minplus.DeviceBackend)
	couldPrune := s.method != Prune && s.graph.closed() && !onDevice
	seconds := share * s.guessSeconds()
	if !couldPrune || seconds < noticeable || (s.opts.Method != Auto && seconds < hour) {
		return
	}
	what := "the sweep"
	if s.method == Dense {
		what = "the dense method"
	}
	s.opts.Warn(fmt.Errorf("%s: %s will take %s; if you can do without n0, %w", s.name(), what, roughTime(seconds), ErrPruneFaster))
}
