// The directory of -checkpoint has one of two layouts. A run for one m keeps its records
// directly in the directory. A run for a range of m keeps a table: a subdirectory for each
// m, named like m12. Later runs on a table use its subdirectories, even for one m.

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/checkpoint"
)

func subdirectory(m int) string { return fmt.Sprint("m", m) }

// checkpointOf returns the directory for the records of one m, or "" without -checkpoint.
func (j *job) checkpointOf(m int) string {
	if j.isTable {
		return filepath.Join(j.checkpoint, subdirectory(m))
	}
	return j.checkpoint
}

// inspectCheckpoint sets j.isTable. Before anything is added to an existing table, it
// checks that the table is for the same parameter and graph.
func (j *job) inspectCheckpoint() error {
	if j.checkpoint == "" {
		return nil
	}
	isRange := j.firstM != j.lastM
	ms, isSingle, err := readLayout(j.checkpoint)
	if isSingle && isRange {
		return fmt.Errorf("%w: %s holds one m and not a table; give another directory, "+
			"or move its files into a subdirectory named after their m, such as m12", checkpoint.ErrMismatch, j.checkpoint)
	}
	if isSingle || err != nil {
		return err
	}
	j.isTable = isRange || len(ms) > 0
	for i, m := range ms {
		if i > 0 && (m < j.firstM || m > j.lastM) {
			continue // check the first, which shows what the table is for, and those that we will use
		}
		if j.graph == "torus" && m < 3 {
			return fmt.Errorf("%w: %s is for another problem, since no torus has m = %d", checkpoint.ErrMismatch, j.checkpointOf(m), m)
		}
		if _, _, err := domination.Recorded(j.ctx, j.problem(m), j.silentOptions(j.checkpointOf(m))); err != nil {
			return err
		}
	}
	return nil
}

// readLayout reports whether dir has records directly in it. If not, it returns the values
// of m whose subdirectories have records, in the order of their names. A directory that
// does not exist has neither.
func readLayout(dir string) (ms []int, isSingle bool, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, false, fmt.Errorf("cannot read the checkpoint: %w", err)
	}
	if holdsRecords(dir) {
		return nil, true, nil
	}
	for _, entry := range entries {
		m, _ := strconv.Atoi(strings.TrimPrefix(entry.Name(), "m"))
		if m > 0 && entry.Name() == subdirectory(m) && holdsRecords(filepath.Join(dir, entry.Name())) {
			ms = append(ms, m)
		}
	}
	return ms, false, nil
}

// holdsRecords reports whether dir has a file that package checkpoint would read.
func holdsRecords(dir string) bool {
	entries, _ := os.ReadDir(dir)
	return slices.ContainsFunc(entries, func(entry fs.DirEntry) bool {
		name := entry.Name()
		if extension := filepath.Ext(name); name[0] == '.' || extension != ".stripes" && extension != ".rows" {
			return false
		}
		info, err := os.Stat(filepath.Join(dir, name))
		return err == nil && info.Mode().IsRegular() && info.Size() > 0
	})
}
