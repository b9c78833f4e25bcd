package checkpoint

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tropical/tropical/minplus/walk"
)

// Prune is [walk.Matrix.Traces] with its records in a directory, in the place of
// opts.Known and opts.Record. A run that was interrupted follows no row again,
// but computes its bounds anew; after one that finished, the result is read back.
// The records serve any first power, and may lie beside a sweep's stripes.
//
// The problem's digest must differ whenever the matrix does, or the numbering of
// its states. Warn, if not nil, is told of each file with damaged lines, which
// count as missing.
func Prune(ctx context.Context, dir string, p Problem, matrix *walk.Matrix, from int, opts walk.Options, warn func(error)) (traces *walk.Traces, err error) {
	var d directory
	opts.Known = nil
	err = d.open(dir, rowFiles, p, func(_, text string, ours bool) (bool, error) {
		record, sound := parseRows(text)
		if sound && ours {
			opts.Known = append(opts.Known, record)
		}
		return sound, nil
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
	if err := ctx.Err(); err != nil { // before a header claims the directory
		return nil, err
	}
	rows := countRows(opts.Known)
	explain := func(err error) error { return rowFiles.errWriting(rows, err) }
	out, err := createJournal(dir, rowFiles, p)
	if err != nil {
		return nil, explain(err)
	}
	defer out.closeInto(ctx, &err, explain)
	opts.Record = func(record walk.Record) error {
		if err := out.append(seal(formatRows(record) + " " + d.tag)); err != nil {
			return explain(err)
		}
		rows += len(record.States)
		return nil
	}
	return matrix.Traces(ctx, from, opts)
}

// Followed returns how many rows [Prune] has recorded in a directory, and whether
// it has finished there. It needs no matrix, and so cannot check whose they are;
// [ProblemOf] tells that.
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
			text, sealed := unseal(strings.TrimRight(line, "\r\n"))
			text, _ = cutLast(text)
			if record, sound := parseRows(text); sealed && sound {
				records, finished = append(records, record), finished || isFinal(record)
			}
		}
		return nil
	})
	return countRows(records), finished, err
}

// isFinal reports whether a record is the last of a pruning, which covers all states.
func isFinal(r walk.Record) bool { return len(r.States) == 0 && r.From > 0 }

// countRows counts each state once, though runs at the same time follow the same.
func countRows(records []walk.Record) int {
	var states []int
	for _, record := range records {
		states = append(states, record.States...)
	}
	slices.Sort(states)
	return len(slices.Compact(states))
}
