package main

import (
	"slices"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// ends returns the first and the second vertex of each arc.
func ends[T wide.Element](arcs []wide.Entry[T]) (from, to []int) {
	from, to = make([]int, len(arcs)), make([]int, len(arcs))
	for k, arc := range arcs {
		from[k], to[k] = arc.Row, arc.Col
	}
	return from, to
}

// compact returns the rows and the columns that have an entry, in ascending order.
// It changes the Row and Col of each entry to its positions in those two lists.
func compact[T wide.Element](entries []wide.Entry[T]) (rows, cols []int) {
	rows, cols = ends(entries)
	slices.Sort(rows)
	slices.Sort(cols)
	rows, cols = slices.Compact(rows), slices.Compact(cols)
	for k := range entries {
		e := &entries[k]
		e.Row, _ = slices.BinarySearch(rows, e.Row)
		e.Col, _ = slices.BinarySearch(cols, e.Col)
	}
	return rows, cols
}

// pick returns the items at the given indices.
func pick[E any](items []E, indices []int) []E {
	picked := make([]E, len(indices))
	for k, i := range indices {
		picked[k] = items[i]
	}
	return picked
}

// column returns a table with one column.
func column[T wide.Element](values []T, decimals int) (*matfile.Table, error) {
	m, err := wide.FromSlice(len(values), 1, values)
	if err != nil {
		return nil, err
	}
	return matfile.NewTable(m, decimals), nil
}

// perArc names the rows of a table after arcs or pairs of vertices. Such a table is
// hard to use without its names, so they are written even without -labels.
func (j *job) perArc(table *matfile.Table, from, to []int, columns ...string) *matfile.Table {
	table.RowNames, table.ToNames, table.ColNames = j.namesOf(from), j.namesOf(to), columns
	j.writing.Labels = true
	return table
}
