package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/memory"
)

// compute prunes for one m, and checks the formula.
func (s *study) compute(ctx context.Context, m int) (row, error) {
	// The checkpoint lets checkSet reuse this run, instead of pruning again.
	checkpoint := filepath.Join(s.dir, fmt.Sprint("m", m))
	formula, process, err := s.solve(ctx, m, "-method", "prune", "-checkpoint", checkpoint)
	if err != nil {
		return row{}, err
	}
	r := row{
		m: m, formula: strings.ReplaceAll(formula.String(), "; ", "<br>"), states: formula.States,
		seconds: (process.UserTime() + process.SystemTime()).Seconds(), memory: "?",
	}
	if bytes := peakBytes(process); bytes > 0 {
		r.memory = memory.Format(bytes)
	}
	if s.sweep {
		swept, _, err := s.solve(ctx, m, "-method", "sweep")
		if err != nil {
			return row{}, err
		}
		if swept.String() != formula.String() {
			return row{}, fmt.Errorf("pruning gives %v, and the sweep %v", formula, swept)
		}
		r.period = fmt.Sprintf("%d, %d, %d", swept.N0, swept.A, swept.B)
	}
	for _, n := range []int64{5, 6, 1000, 1001, 1002} {
		if err := checkSet(ctx, formula, n, checkpoint); err != nil {
			return row{}, fmt.Errorf("n = %d: %w", n, err)
		}
	}
	return r, nil
}

// solve runs gamma, with some more flags.
func (s *study) solve(ctx context.Context, m int, flags ...string) (*domination.Formula, *os.ProcessState, error) {
	flags = append(flags, "-format", "json", "-param", s.param, "-graph", s.graph, "-m", fmt.Sprint(m))
	if s.threads > 0 {
		flags = append(flags, "-threads", fmt.Sprint(s.threads))
	}
	command := exec.CommandContext(ctx, s.gamma(), flags...)
	command.Stderr = os.Stderr
	out, err := command.Output()
	if err != nil {
		return nil, nil, cmp.Or(ctx.Err(), err)
	}
	formula := &domination.Formula{Problem: s.problem(m)}
	return formula, command.ProcessState, json.Unmarshal(out, formula)
}

// checkSet finds a least set, verifies it on the graph, and compares its cost with the formula.
func checkSet(ctx context.Context, formula *domination.Formula, n int64, checkpoint string) error {
	opts := domination.Options{Method: domination.Prune, Checkpoint: checkpoint}
	if n < 100 { // pruning is slow for a short cycle
		opts = domination.Options{Method: domination.Sweep}
	}
	set, err := domination.Witness(ctx, formula.Problem, n, opts)
	if err != nil {
		return err
	}
	cost, err := set.Verify()
	if err != nil {
		return err
	}
	if want, err := formula.At(n); err != nil || cost != want {
		return cmp.Or(err, fmt.Errorf("the set costs %d, and the formula gives %d", cost, want))
	}
	return nil
}
