package main

import (
	"context"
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

// folders says where each m is recorded. One m has the directory to itself. A
// table has a folder in it for each m, which later calls for one m use too.
type folders struct {
	dir   string // empty without -checkpoint
	table bool
}

func folderName(m int) string { return fmt.Sprint("m", m) }

func (f folders) of(m int) string {
	if f.table {
		return filepath.Join(f.dir, folderName(m))
	}
	return f.dir
}

// findFolders checks that an existing table is for this problem, before anything is added to it.
func findFolders(ctx context.Context, c *config, opts domination.Options) (folders, error) {
	if c.checkpoint == "" {
		return folders{}, nil
	}
	single, err := holdsRecords(c.checkpoint)
	switch oneM := c.firstM == c.lastM; {
	case err != nil || (single && oneM):
		return folders{dir: c.checkpoint}, err
	case single:
		return folders{}, fmt.Errorf("%w: %s holds one m and not a table; give another directory, or move its files into a folder there, named like m12 after their m",
			checkpoint.ErrMismatch, c.checkpoint)
	}
	heights, err := recordedHeights(c.checkpoint)
	f := folders{c.checkpoint, len(heights) > 0 || c.firstM != c.lastM}
	for i, m := range heights {
		if i > 0 && (m < c.firstM || m > c.lastM) {
			continue // one of the others is enough to tell which problem the table is for
		}
		opts.Checkpoint, opts.Warn = f.of(m), nil // damage is reported when its row is reached
		if _, _, err := domination.Recorded(ctx, c.problem(m), opts); err != nil {
			if c.problem(m).Graph == domination.Torus && m < 3 {
				err = fmt.Errorf("%w: %s is of another problem, since no torus has m = %d", checkpoint.ErrMismatch, f.of(m), m)
			}
			return f, err
		}
	}
	return f, err
}

func list(dir string) ([]fs.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot read the checkpoint: %w", err)
	}
	return entries, nil
}

func holdsRecords(dir string) (bool, error) {
	entries, err := list(dir)
	for _, entry := range entries {
		if name := entry.Name(); slices.Contains([]string{".stripes", ".rows"}, filepath.Ext(name)) && name[0] != '.' {
			if info, err := os.Stat(filepath.Join(dir, name)); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
				return true, nil
			}
		}
	}
	return false, err
}

// recordedHeights lists the values of m for which a table has records.
func recordedHeights(dir string) (heights []int, err error) {
	entries, err := list(dir)
	for _, entry := range entries {
		if m, _ := strconv.Atoi(strings.TrimPrefix(entry.Name(), "m")); m > 0 && entry.Name() == folderName(m) {
			if found, _ := holdsRecords(filepath.Join(dir, entry.Name())); found {
				heights = append(heights, m)
			}
		}
	}
	return heights, err
}
