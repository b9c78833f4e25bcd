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
	"time"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/memory"
)

// gamma is the built command, and a directory for its checkpoints.
type gamma struct{ binary, dir string }

type row struct {
	*domination.Formula
	States int
	took   time.Duration
	bytes  float64
}

func (r row) String() string {
	size := "?"
	if r.bytes > 0 {
		size = memory.Format(r.bytes)
	}
	return fmt.Sprintf("| %d | %s | %d | %d | %d | %d | %.1f s | %s |",
		r.Problem.M, strings.ReplaceAll(r.Formula.String(), "; ", "<br>"), r.States, r.N0, r.A, r.B, r.took.Seconds(), size)
}

func (g gamma) row(ctx context.Context, p parameter, m int, limit time.Duration) (row, error) {
	// The checkpoint spares each set a sweep of its own.
	args := []string{"-format", "json", "-param", p.flag, "-m", fmt.Sprint(m), "-checkpoint", filepath.Join(g.dir, fmt.Sprint(p.flag, m))}
	formula := &domination.Formula{Problem: domination.Problem{Rule: p.rule, M: m}}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	start := time.Now()
	state, err := g.call(limited, formula, args...)
	if err != nil {
		return row{}, err
	}
	r := row{formula, formula.States, time.Since(start), peakBytes(state)}
	for _, n := range []int{5, 6, 1000, 1001, 1002} {
		if err := g.checkSet(ctx, formula, n, args); err != nil {
			return row{}, fmt.Errorf("n = %d: %w", n, err)
		}
	}
	return r, nil
}

// checkSet asks for a minimum set, and verifies it here.
func (g gamma) checkSet(ctx context.Context, formula *domination.Formula, n int, args []string) error {
	if n < 100 { // a short cycle is swept the other way round: an independent check
		args = args[:len(args)-2]
	}
	var answer struct {
		Set     [][2]int
		Weights []int
	}
	if _, err := g.call(ctx, &answer, append([]string{"-set", "-n", fmt.Sprint(n)}, args...)...); err != nil {
		return err
	}
	m := formula.Problem.M
	set := domination.Labelling{Problem: formula.Problem, N: n, Labels: make([]uint8, m*n)}
	for i, vertex := range answer.Set {
		label := 1
		if answer.Weights != nil {
			label = answer.Weights[i]
		}
		set.Labels[vertex[1]*m+vertex[0]] = uint8(label)
	}
	cost, err := set.Verify()
	if err != nil {
		return err
	}
	if want, err := formula.At(int64(n)); err != nil || cost != want {
		return cmp.Or(err, fmt.Errorf("the set costs %d, and the formula gives %d", cost, want))
	}
	return nil
}

func (g gamma) call(ctx context.Context, result any, args ...string) (*os.ProcessState, error) {
	command := exec.CommandContext(ctx, g.binary, args...)
	command.Stderr = os.Stderr
	out, err := command.Output()
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return command.ProcessState, json.Unmarshal(out, result)
}
