package main

import (
	"fmt"
	"math"
	"runtime"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/memory"
)

// printEstimate predicts the time and memory of the same command without -estimate. It
// counts only what the checkpoint lacks, and divides that among the shards.
//
// A sweep consists of *stripes*, which are independent pieces of work of similar size. Any
// other method has none, runs in one process, and has all its time in Prediction.SetUp.
func (j *job) printEstimate(p domination.Problem) (err error) {
	done, total := 0, -1 // what the checkpoint holds; without one, these differ
	if j.opts.Checkpoint != "" {
		if done, total, err = domination.Recorded(j.ctx, p, j.opts); err != nil {
			return err
		}
	}
	cost, err := j.predict(p)
	if err != nil {
		return err
	}
	isSweep, shards := cost.Stripes > 0, max(1, j.shard.Count)
	if !isSweep && shards > 1 {
		return fmt.Errorf("%s is too large to sweep, and pruning runs in one process; leave out -shard", p.Name(0))
	}
	if isSweep && total != cost.Stripes { // there is no checkpoint, or it holds only a pruning
		done, total = 0, cost.Stripes
	}

	// These times are in seconds. Work is the total over all cores, without the set-up.
	left, threads := max(0, cost.Stripes-done), j.opts.Backend.(*cpu.Backend).Threads()
	setUp, perStripe := cost.SetUp.Seconds(), cost.PerStripe.Seconds()
	work := float64(left) * perStripe
	elapsed := setUp + math.Ceil(float64(left)/float64(threads)/float64(shards))*perStripe
	if done == total {
		elapsed = 0
	}

	process, basis := "one process", "timed on this machine"
	if shards > 1 {
		process = fmt.Sprintf("each of %d shards", shards)
	}
	if cost.MeasuredM < cost.Height {
		basis = fmt.Sprintf("extrapolated from m = %d on this machine", cost.MeasuredM)
	}
	text := fmt.Sprintf("%s: an estimate, %s\n", p.Name(j.estimatedN()), basis)
	text += fmt.Sprintf("  states   %s\n", countOr(cost.States, "none"))
	if isSweep {
		text += fmt.Sprintf("  stripes  %d to do, of %s each on one core\n", left, roughly(perStripe))
		text += fmt.Sprintf("  work     %s on one core, and %s to set up each process\n", roughly(work), roughly(setUp))
	} else {
		text += fmt.Sprintf("  method   %s\n", describeMethod(p, cost))
		threads = min(threads, runtime.GOMAXPROCS(0)) // the trial cannot have used more
		work, setUp = elapsed*float64(threads), 0
	}
	text += fmt.Sprintf("  time     %s for %s with -threads %d\n", roughly(elapsed), process, threads)
	text += fmt.Sprintf("  memory   %s for %s", memory.Format(cost.Memory), process)
	j.printer.report(text, []field{
		{"m", p.M}, {"states", cost.States}, {"stripes", cost.Stripes}, {"done", done}, {"threads", threads}, {"shards", shards},
		{"seconds", threeDigits(elapsed)}, {"core_seconds", threeDigits(work)}, {"setup_seconds", threeDigits(setUp)},
		{"bytes", int64(cost.Memory)}, {"measured_m", cost.MeasuredM},
	})
	return nil
}

// estimatedN returns the n whose cost is predicted, or 0 for the formula. A checkpoint
// and its shards always compute the formula, and so does a range of n that reaches m.
func (c *config) estimatedN() int64 {
	isLongRange := c.firstN < c.lastN && c.lastN >= int64(c.lastM)
	if c.checkpoint != "" || c.isShard() || isLongRange {
		return 0
	}
	return c.lastN
}

func (j *job) predict(p domination.Problem) (*domination.Prediction, error) {
	if n := j.estimatedN(); n != 0 || j.hasN && j.lastN == 0 { // the library refuses -n 0
		return domination.EstimateValue(j.ctx, p, n, j.opts)
	}
	return domination.Estimate(j.ctx, p, j.opts)
}

// describeMethod describes work that has no stripes.
func describeMethod(p domination.Problem, cost *domination.Prediction) string {
	switch {
	case cost.Proved:
		return "the check of a certificate"
	case cost.Height != p.M:
		return fmt.Sprintf("with columns of %d, along the other side; the time is only a rough guide", cost.Height)
	}
	return "without stripes; the number of steps varies with m, so the time is only a rough guide"
}

func threeDigits(x float64) string { return fmt.Sprintf("%.3g", x) }

// roughly writes seconds in a unit that suits them.
func roughly(seconds float64) string {
	for _, unit := range []struct {
		name    string
		seconds float64
	}{{"h", 3600}, {"min", 60}, {"s", 1}} {
		switch count := seconds / unit.seconds; {
		case count >= 9.95:
			return fmt.Sprintf("%.0f %s", count, unit.name)
		case count >= 2:
			return fmt.Sprintf("%.1f %s", count, unit.name)
		}
	}
	return fmt.Sprintf("%.0f ms", math.Ceil(1000*seconds))
}
