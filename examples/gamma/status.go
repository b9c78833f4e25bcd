package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/internal/problems"
	"github.com/tropical/tropical/minplus/checkpoint"
	"github.com/tropical/tropical/minplus/sweep"
)

func (j *job) printStatus(p domination.Problem) error {
	done, total, err := domination.Recorded(j.ctx, p, j.opts)
	if err != nil {
		return err
	}
	text := fmt.Sprintf("%d of %d stripes are recorded", done, total)
	stripes, remark := total, fmt.Sprintf("%d%%", 100*int64(done)/int64(max(1, total)))
	if j.isPruning(p, done, total) {
		text = fmt.Sprintf("the pruning has followed %d rows", done)
		stripes, remark = 0, "unfinished"
	}
	if _, err := os.Stat(j.opts.Checkpoint); errors.Is(err, fs.ErrNotExist) {
		remark = fmt.Sprintf("there is no directory %q yet", j.opts.Checkpoint)
	} else if done == total {
		remark = "finished"
	}
	j.printer.report(fmt.Sprintf("%s: %s (%s)", p.Name(0), text, remark),
		[]field{{"m", p.M}, {"done", done}, {"stripes", stripes}, {"finished", done == total}})
	return nil
}

// isPruning reports whether the counts of [domination.Recorded] are of a pruning's
// rows, and not of a sweep's stripes. An unfinished pruning has a total of done + 1.
func (j *job) isPruning(p domination.Problem, done, total int) bool {
	rows, finished, _ := checkpoint.Followed(j.opts.Checkpoint)
	switch {
	case j.method != "auto":
		return j.method == "prune"
	case done != rows || total > done+1:
		return false
	case rows > 0 || finished:
		return true
	}
	// The counts are 0 of 1, so this is either a pruning that has not begun, or a sweep with
	// one stripe. A stripe has StripeRows states, and each stands for its images under at
	// most 2m symmetries. A problem with more states than that has several stripes.
	transfer, err := domination.NewTransfer(j.ctx, p)
	return err == nil && transfer.States() > sweep.StripeRows*2*p.M
}

// printStatusOfDirectory is -status without -m. It reports on every m that the checkpoint
// holds, and takes the parameter and the graph from the files.
func (j *job) printStatusOfDirectory() error {
	if _, err := os.Stat(j.checkpoint); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no directory %q", j.checkpoint)
	}
	j.progress.begin("the checkpoint")
	ms, _, err := readLayout(j.checkpoint)
	if err != nil {
		return err
	}
	if j.isTable = len(ms) > 0; !j.isTable {
		ms = []int{0} // one problem, whose m is not known yet
	}
	for _, m := range slices.Sorted(slices.Values(ms)) {
		p, err := j.adoptProblemOf(j.checkpointOf(m))
		if err != nil {
			return err
		}
		if err := j.solve(p, j.checkpointOf(m)); err != nil {
			return err
		}
	}
	return nil
}

// mInName finds the m in the name of a problem, such as the 8 in γ2(P_8 □ C_n).
var mInName = regexp.MustCompile(`\([PC]_(\d+) `)

// adoptProblemOf returns the problem that a directory records, and sets -param and -graph to match.
func (c *config) adoptProblemOf(dir string) (domination.Problem, error) {
	recorded, err := checkpoint.ProblemOf(dir)
	if err != nil {
		return domination.Problem{}, err
	}
	if recorded.Name == "" {
		return domination.Problem{}, fmt.Errorf("no file in %q names a problem yet; give -m and the run's other flags", dir)
	}
	if found := mInName.FindStringSubmatch(recorded.Name); found != nil {
		m, _ := strconv.Atoi(found[1])
		for c.param = range problems.Parameters {
			for c.graph = range problems.Graphs {
				if p := c.problem(m); p.Name(0) == recorded.Name {
					return p, nil
				}
			}
		}
	}
	return domination.Problem{}, fmt.Errorf("%q holds %q, which is not one of gamma's problems", dir, recorded.Name)
}
