package main

import (
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/memory"
)

// printEstimate is for the command as it is given: what the checkpoint lacks, divided
// among the shards.
func (j *job) printEstimate(p domination.Problem) (err error) {
	done, total := 0, -1
	if j.opts.Checkpoint != "" {
		if done, total, err = domination.Recorded(j.ctx, p, j.opts); err != nil {
			return err
		}
	}
	cost, err := j.predict(p)
	if err != nil {
		return err
	}
	oneProcess, shards := cost.Stripes == 0, max(1, j.shard.Count)
	if oneProcess && shards > 1 {
		return fmt.Errorf("%s is too large to sweep, and pruning runs in one process; leave out -shard", p.Name(0))
	}
	if !oneProcess && total != cost.Stripes { // the checkpoint holds only rows of a pruning
		done, total = 0, cost.Stripes
	}
	be, _ := j.opts.Backend.(*cpu.Backend)
	left, threads := max(0, cost.Stripes-done), be.Threads()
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
	steps := fmt.Sprintf("  stripes  %d to do, of %s each on one core\n", left, roughly(perStripe)) +
		fmt.Sprintf("  work     %s on one core, and %s to set up each process\n", roughly(work), roughly(setUp))
	if oneProcess {
		timedOn := min(threads, runtime.GOMAXPROCS(0)) // no more can run here
		steps, threads = "  method   "+describeMethod(p, cost)+"\n", timedOn
		work, setUp = elapsed*float64(threads), 0
	}
	j.printer.report(report{
		fmt.Sprintf("%s: an estimate, %s\n", p.Name(j.estimatedN()), basis) +
			fmt.Sprintf("  states   %s\n", found(cost.States, "none")) + steps +
			fmt.Sprintf("  time     %s for %s with -threads %d\n", roughly(elapsed), process, threads) +
			fmt.Sprintf("  memory   %s for %s", memory.Format(cost.Memory), process),
		[]field{
			{"m", p.M}, {"states", cost.States}, {"stripes", cost.Stripes}, {"done", done}, {"threads", threads}, {"shards", shards},
			{"seconds", threeDigits(elapsed)}, {"core_seconds", threeDigits(work)}, {"setup_seconds", threeDigits(setUp)},
			{"bytes", int64(cost.Memory)}, {"measured_m", cost.MeasuredM},
		},
	})
	return nil
}

// estimatedN returns the n whose cost is predicted, or 0 for the formula. A checkpoint
// and its shards always compute the formula, and so does a range of n that passes m.
func (c *config) estimatedN() int64 {
	isLongRange := c.firstN < c.lastN && c.lastN >= int64(c.lastM)
	if c.checkpoint != "" || c.shard.Count > 0 || isLongRange {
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
		name string
		size time.Duration
	}{{"h", time.Hour}, {"min", time.Minute}, {"s", time.Second}} {
		switch count := seconds / unit.size.Seconds(); {
		case count >= 9.95:
			return fmt.Sprintf("%.0f %s", count, unit.name)
		case count >= 2:
			return fmt.Sprintf("%.1f %s", count, unit.name)
		}
	}
	return fmt.Sprintf("%.0f ms", math.Ceil(1000*seconds))
}
