package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"reflect"
	"slices"
	"strings"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
)

func (s *study) measurePipelines() error {
	s.PipelineSetting = fmt.Sprintf("%s: %s, with our %s kernel", s.Date, s.Machine, s.Kernels[0])
	for m := 7; m <= s.maxM; m++ {
		row, err := measurePipeline(m, slices.Max(s.threads), s.effort)
		if err != nil {
			return fmt.Errorf("pipelines for m = %d: %w", m, err)
		}
		log.Printf("pipelines, m = %d: sequential, multicore, tuned and sweep take %s", m, strings.Join(row.times(), ", "))
		s.Pipelines = append(s.Pipelines, row)
	}
	return nil
}

func measurePipeline(m, threads int, e effort) (row pipelineRow, err error) {
	tuned, err := cpu.New(cpu.Options{Threads: threads})
	if err != nil {
		return row, err
	}
	p := pipeline{problem: domination.Problem{M: m}, effort: e}
	if row.Sweep, err = p.solve(domination.Options{Method: domination.Sweep, Backend: tuned}); err != nil {
		return row, err
	}
	row.M, row.Threads, row.States, row.Products = m, threads, p.formula.States, p.products()
	step, err := p.typicalProduct()
	if err != nil {
		return row, err
	}
	// These rough rates, in pairs a second, only decide how many rows to time. The tuned
	// backend needs many rows to repay its packing; the plain loop does every row alike.
	const tunedRate, loopRate = 200e9, 0.05e9
	rowsAt := func(rate float64) int { return max(1, int(rate*e.Longest/step.pairs()*float64(step.Rows))) }
	if row.Tuned, err = p.dense(tuned, step, rowsAt(tunedRate)); err != nil {
		return row, err
	}
	if row.Sequential, err = p.dense(cpu.Loop{}, step, rowsAt(loopRate)); err != nil {
		return row, err
	}
	row.Multicore, err = p.dense(cpu.Loop{Threads: threads}, step, threads*rowsAt(loopRate))
	return row, err
}

// pipeline is the whole computation, from m to the formula.
type pipeline struct {
	problem domination.Problem
	effort  effort
	formula *domination.Formula // the first that was found, which all must match
}

func (p *pipeline) products() int { return p.formula.N0 + p.formula.A - 1 }

func (p *pipeline) solve(opts domination.Options) (timing, error) {
	var formula *domination.Formula
	seconds, err := bestTime(p.effort.Final, func() (err error) {
		formula, err = domination.Solve(context.Background(), p.problem, opts)
		return err
	})
	if err != nil {
		return timing{}, err
	}
	if p.formula == nil {
		p.formula = formula
	}
	if !reflect.DeepEqual(formula, p.formula) {
		return timing{}, errors.New("the dense method and the sweep give different formulas")
	}
	return timing{Seconds: seconds}, nil
}

// typicalProduct returns a power of the matrix that has filled in, times the matrix.
func (p *pipeline) typicalProduct() (*task, error) {
	ctx := context.Background()
	transfer, err := domination.NewTransfer(ctx, p.problem)
	if err != nil {
		return nil, err
	}
	matrix, err := transfer.Dense(ctx)
	if err != nil {
		return nil, err
	}
	// Some rows of the fourth power, repeated, cost far less than all of them.
	n, rows := transfer.States(), min(transfer.States(), 256)
	some := matrix.View(0, 0, rows, n)
	for range 3 {
		if some, err = minplus.Mul(some, matrix); err != nil {
			return nil, err
		}
	}
	power := minplus.New(n, n)
	for i := range n {
		copy(power.Row(i), some.Row(i%rows))
	}
	return &task{shape: square(n), input: finite, a: power, b: matrix, checksums: map[shape]uint32{}}, nil
}

// dense times some rows of one product, and then the whole pipeline if that will
// not take too long.
func (p *pipeline) dense(backend minplus.Backend, step *task, rows int) (timing, error) {
	part := shape{min(rows, step.Rows), step.Depth, step.Cols}
	product := func(t *task, part shape) prepared {
		a, b := t.operands(part)
		dst := minplus.New(part.Rows, part.Cols)
		call := func() error { return minplus.MulInto(context.Background(), backend, dst, a, b) }
		return prepared{call, func() *minplus.Matrix { return dst }}
	}
	estimate, err := contest{inProcess(product), step, p.effort}.time("", part, p.effort.Final)
	if err != nil {
		return timing{}, err
	}
	estimate.Seconds *= float64(p.products())
	if estimate.Seconds <= p.effort.Pipeline {
		log.Printf("pipelines, m = %d: running one that is estimated at %s", p.problem.M, harness.Duration(estimate.Seconds))
		return p.solve(domination.Options{Method: domination.Dense, Backend: backend})
	}
	estimate.Part = part
	return estimate, nil
}
