package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// contestant is a program that can do a task in several ways.
type contestant interface {
	variants() []string
	run(t *task, part shape, variant string, budget float64) (outcome, error)
}

// outcome is the time of one call, and the checksum of its result.
type outcome struct {
	Seconds  float64
	Checksum uint32
}

// floydWarshall is the one variant that cannot stop after some rows.
const floydWarshall = "Floyd-Warshall"

// contest finds the best time of one contestant for one task.
type contest struct {
	contestant
	task   *task
	effort effort
}

// best ranks the variants on a small part, times the leaders on a larger one,
// and the winner on the whole, or on as much as the effort allows.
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
	// A trial fits the cache and the whole may not, so the order can change. Only
	// a long list, which is of formats and methods, is cut short.
	const short = 8
	if len(ranked) > short {
		ranked = ranked[:max(1, c.effort.Finalists)]
	}
	// Where calls are short, the variants go round several times, so that a slow moment
	// of the machine does not decide between them.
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

// time runs a part, checks its result, and scales its time to the whole.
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
		return timing{}, fmt.Errorf("variant %q, %v: its result differs from ours", variant, part)
	}
	result := timing{Variant: variant, Seconds: got.Seconds * c.task.pairs() / part.pairs()}
	if part != c.task.shape {
		result.Part = part
	}
	return result, nil
}

// trialPart returns a part that even a slow variant does quickly.
func (c contest) trialPart(variant string) shape {
	const pairs, entries = 1 << 24, 1 << 20
	part := c.task.shape
	switch {
	case variant == floydWarshall:
		return square(min(part.Rows, 256))
	case c.task.input.closure():
		part.Rows = min(part.Rows, max(2, pairs/8/(part.Depth*part.Cols)))
		return part
	}
	for part.pairs() > pairs || part.pairs()/float64(min(part.Rows, part.Depth, part.Cols)) > entries {
		switch part.longest() {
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
	// Whole tiles of rows, so that no edge counts against the contestant.
	rows := int(float64(part.Rows) * share)
	if rows >= 128 {
		rows -= rows % 64
	}
	part.Rows = min(part.Rows, max(8, rows-rows%8))
	return part
}
