package main

import (
	"errors"
	"fmt"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/examples/internal/cli"
	"github.com/tropical/tropical/internal/problems"
)

// printTheorem states what is proved for all m. Where only bounds are proved, it prints
// them with -bounds, and otherwise warns that they exist.
func (j *job) printTheorem() error {
	j.progress.begin("all m")
	theorem, err := domination.ProveOn(j.ctx, j.parameter().Rule, problems.Graphs[j.graph], j.opts)
	if err != nil {
		return err
	}
	shown := theorem
	if !j.bounds {
		shown = theorem.ExactPart()
	}
	if len(shown.Cases) == 0 {
		return fmt.Errorf("%s for all m and n: %w", theorem.Symbol, domination.ErrGap)
	}
	j.printer.(theoremPrinter).theorem(shown)
	err = j.out.Flush()
	if len(shown.Cases) < len(theorem.Cases) {
		j.warn(fmt.Errorf("for other sizes, %w", domination.ErrGap))
	}
	return err
}

// printFormula prints the formula for every n or, with -bounds, a lower and an upper one.
func (j *job) printFormula(p domination.Problem) error {
	if j.bounds {
		lower, upper, err := domination.SolveBounds(j.ctx, p, j.opts)
		if err == nil {
			j.printer.formulaBounds(lower, upper)
		}
		return err
	}
	formula, err := domination.Solve(j.ctx, p, j.opts)
	if err == nil {
		j.printer.formula(formula)
	}
	return err
}

// printValues prints the result for each n as soon as it is known.
func (j *job) printValues(p domination.Problem) error {
	if !j.bounds && !j.needsSet() {
		return domination.Values(j.ctx, p, j.firstN, j.lastN, j.opts, func(n, gamma int64) error {
			j.printer.value(value{problem: p, n: n, gamma: gamma})
			return j.out.Flush()
		})
	}
	if j.svg != "" {
		if err := cli.CheckWritable(j.svg); err != nil {
			return err
		}
	}
	for n := j.firstN; n <= j.lastN; n++ {
		v := value{problem: p, n: n}
		err := j.findBoundsAndSet(&v)
		if errors.Is(err, domination.ErrNoSet) && j.svg == "" { // an answer, but not one to draw
			v.lower, v.gamma = domination.NoSet, domination.NoSet
		} else if err != nil {
			return err
		}
		j.printer.value(v)
		if err := j.out.Flush(); err != nil {
			return err
		}
	}
	return nil
}

// findBoundsAndSet completes v as -bounds and -set require, and draws the picture for -svg.
// With -bounds the set attains the upper bound, and need not be a minimum one.
func (j *job) findBoundsAndSet(v *value) (err error) {
	findSet := domination.Witness
	if j.bounds {
		if v.lower, v.gamma, err = domination.Bounds(j.ctx, v.problem, v.n, j.opts); err != nil || !j.needsSet() {
			return err
		}
		findSet = domination.UpperWitness
	}
	set, err := findSet(j.ctx, v.problem, v.n, j.opts)
	if err != nil {
		return err
	}
	if j.set {
		v.set = set
	}
	j.progress.report(domination.Status{Stage: "writing the set"})
	if v.gamma, err = set.Verify(); err != nil || j.svg == "" {
		return err
	}
	return j.writePicture(set)
}
