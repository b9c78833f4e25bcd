package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus"
)

// program is this library or a peer. It can do a task in several ways, its variants.
type program interface {
	variants() []string
	// run repeats a part of a task for about budget seconds.
	run(t *task, part shape, variant string, budget float64) (outcome, error)
}

// outcome is the time of one call, and the checksum of its result.
type outcome struct {
	Seconds  float64
	Checksum uint32
}

// inProcess is a program in Go that has a single variant. The function prepares its call
// for a part of a task.
type inProcess func(t *task, part shape) prepared

// prepared is a call that is ready to be timed, and a way to read its result as int16.
type prepared struct {
	call   func() error
	result func() *minplus.Matrix
}

func (inProcess) variants() []string { return []string{""} }

func (prepare inProcess) run(t *task, part shape, _ string, budget float64) (outcome, error) {
	return prepare(t, part).run(budget)
}

func (p prepared) run(budget float64) (outcome, error) {
	seconds, err := bestTime(budget, p.call)
	return outcome{seconds, checksum(p.result())}, err
}

// floydWarshall is the one variant that cannot stop after some rows. Its part of a task is
// a subgraph.
const floydWarshall = "Floyd-Warshall"

// contest finds the fastest variant of one program for one task.
type contest struct {
	program
	task   *task
	effort effort
}

// best ranks the variants on a small part of the task, and times the leaders on a larger
// one. It then times the winner on the whole task, or on as much as the effort allows.
func (c contest) best() (timing, error) {
	var ranked []timing
	for _, variant := range c.variants() {
		trial, err := c.time(variant, c.trialPart(variant), c.effort.Trial)
		if err != nil {
			return timing{}, err
		}
		ranked = append(ranked, trial)
	}
	slices.SortStableFunc(ranked, bySeconds)
	// A trial fits in the cache and the whole task may not, so the order can change.
	// Therefore variants are dropped only from a long list.
	const longList = 8
	if len(ranked) > longList {
		ranked = ranked[:max(1, c.effort.Finalists)]
	}
	// Short calls are timed in several rounds, so that a slow moment of the machine does
	// not decide between the variants.
	const shortCall = 1e-3
	rounds := 1
	if ranked[0].Seconds < shortCall && c.task.shape == c.trialPart(ranked[0].Variant) {
		rounds = 4
	}
	var finals []timing
	for _, trial := range slices.Repeat(ranked, rounds) {
		final, err := c.time(trial.Variant, c.partWithin(c.effort.Longest/10, trial), c.effort.Final/2/float64(rounds))
		if err != nil {
			return timing{}, err
		}
		finals = append(finals, final)
	}
	winner := slices.MinFunc(finals, bySeconds)
	last, err := c.time(winner.Variant, c.partWithin(c.effort.Longest, winner), c.effort.Final)
	if last.Part == winner.Part {
		last.Seconds = min(last.Seconds, winner.Seconds)
	}
	return last, err
}

func bySeconds(a, b timing) int { return cmp.Compare(a.Seconds, b.Seconds) }

// time runs a part of the task, checks its result, and scales its time to the whole.
func (c contest) time(variant string, part shape, budget float64) (timing, error) {
	got, err := c.run(c.task, part, variant, budget)
	if err != nil {
		return timing{}, fmt.Errorf("variant %q: %w", variant, err)
	}
	want, err := c.task.expected(part)
	if err != nil {
		return timing{}, err
	}
	if got.Checksum != want {
		return timing{}, fmt.Errorf("variant %q, %v: its result differs from ours in int16", variant, part)
	}
	result := timing{Variant: variant, Seconds: got.Seconds * c.task.pairs() / part.pairs()}
	if part != c.task.shape {
		result.Part = part
	}
	return result, nil
}

// trialPart returns a part that even a slow variant does quickly.
func (c contest) trialPart(variant string) shape {
	const maxPairs, maxEntries = 1 << 24, 1 << 20
	part := c.task.shape
	switch {
	case variant == floydWarshall:
		return square(min(part.Rows, 256))
	case c.task.input.closure():
		part.Rows = min(part.Rows, max(2, maxPairs/8/(part.Depth*part.Cols)))
		return part
	}
	for part.pairs() > maxPairs || part.largestMatrix() > maxEntries {
		switch max(part.Rows, part.Depth, part.Cols) {
		case part.Rows:
			part.Rows /= 2
		case part.Depth:
			part.Depth /= 2
		default:
			part.Cols /= 2
		}
	}
	return part
}

// partWithin returns as much of the task as should take the given seconds.
func (c contest) partWithin(seconds float64, known timing) shape {
	part, share := c.task.shape, seconds/known.Seconds
	switch {
	case share >= 1:
		return part
	case known.Variant == floydWarshall:
		return square(max(1, int(float64(part.Rows)*math.Cbrt(share))))
	}
	// Take whole tiles of rows, so that a ragged edge does not slow the program down.
	rows := int(float64(part.Rows) * share)
	if rows >= 128 {
		rows -= rows % 64
	}
	part.Rows = min(part.Rows, max(8, rows-rows%8))
	return part
}
