package checkpoint

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tropical/tropical/minplus/walk"
)

// Prune is [walk.Matrix.Traces] with its records kept in a directory. It ignores
// opts.Known and opts.Record. After an interruption it computes the lower bounds again, but
// computes no row a second time. After a finished run it just reads the result. The
// records can be reused with any first power, and may share a directory with a sweep's.
//
// The problem's digest must differ whenever the matrix does, or the numbering of
// its states. The function warn, if not nil, is called for each file with damaged lines, which
// count as missing.
func Prune(ctx context.Context, dir string, p Problem, matrix *walk.Matrix, from int, opts walk.Options, warn func(error)) (traces *walk.Traces, err error) {
	var d directory
	opts.Known = nil
	err = d.open(dir, rowFiles, p, func(_, text string, sameProblem bool) (bool, error) {
		record, valid := parseRows(text)
		if valid && sameProblem {
			opts.Known = append(opts.Known, record)
		}
		return valid, nil
	})
	if err != nil {
		return nil, err
	}
	if warn != nil {
		for _, damage := range d.damage {
			warn(damage)
		}
	}
	if slices.ContainsFunc(opts.Known, func(r walk.Record) bool { return isFinal(r) && r.From <= from }) {
		opts.Record = nil // so that a finished directory may be read-only
		return matrix.Traces(ctx, from, opts)
	}
	err = d.withJournal(ctx, countRows(opts.Known), func(out *journal) (err error) {
		opts.Record = func(r walk.Record) error { return out.add(formatRows(r), len(r.States)) }
		traces, err = matrix.Traces(ctx, from, opts)
		return err
	})
	return traces, err
}

// Followed returns how many rows [Prune] has recorded in a directory, and whether
// it has finished there. It needs no matrix, and so cannot check which problem they
// belong to; use [ProblemOf] for that.
func Followed(dir string) (rows int, finished bool, err error) {
	var records []walk.Record
	err = eachFile(dir, func(path string, k kind) error {
		if k != rowFiles {
			return nil
		}
		contents, err := readRegular(path)
		if err != nil {
			return fmt.Errorf("cannot read the checkpoint: %w", err)
		}
		for line := range strings.Lines(contents) {
			text, intact := verifyChecksum(strings.TrimRight(line, "\r\n"))
			text, _ = cutLast(text)
			if record, valid := parseRows(text); intact && valid {
				records, finished = append(records, record), finished || isFinal(record)
			}
		}
		return nil
	})
	return countRows(records), finished, err
}

// isFinal reports whether a record is the last of a run, which covers all states.
func isFinal(r walk.Record) bool { return len(r.States) == 0 && r.From > 0 }

// countRows counts the distinct states in some records. Concurrent runs may have
// followed the same rows.
func countRows(records []walk.Record) int {
	var states []int
	for _, record := range records {
		states = append(states, record.States...)
	}
	slices.Sort(states)
	return len(slices.Compact(states))
}
