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

// distinct returns the different values in ascending order, and the position of each of
// the given values in that list. For 7, 3, 7 those are 3, 7 and 1, 0, 1.
func distinct(values []int) (sorted, positions []int) {
	position := map[int]int{}
	sorted = []int{} // not nil, which as a list of vertices would mean all of them
	for _, v := range values {
		if _, seen := position[v]; !seen {
			position[v] = 0
			sorted = append(sorted, v)
		}
	}
	slices.Sort(sorted)
	for k, v := range sorted {
		position[v] = k
	}
	return sorted, mapSlice(values, func(v int) int { return position[v] })
}

// compact returns the rows and the columns that have an entry, in ascending order.
// It changes the Row and Col of each entry to its positions in those two lists.
func compact[T wide.Element](entries []wide.Entry[T]) (rows, cols []int) {
	from, to := ends(entries)
	rows, from = distinct(from)
	cols, to = distinct(to)
	for k := range entries {
		entries[k].Row, entries[k].Col = from[k], to[k]
	}
	return rows, cols
}

// mapSlice returns the results of f for each item. It never returns nil.
func mapSlice[E, R any](items []E, f func(E) R) []R {
	results := make([]R, len(items))
	for k, item := range items {
		results[k] = f(item)
	}
	return results
}

// pick returns the items at the given indices.
func pick[E any](items []E, indices []int) []E {
	return mapSlice(indices, func(i int) E { return items[i] })
}

// tableOf returns a table with the given number of columns, which holds values row by row.
func tableOf[T wide.Element](values []T, cols, decimals int) *matfile.Table {
	m, err := wide.FromSlice(len(values)/cols, cols, values)
	if err != nil {
		panic(err) // the callers give whole rows of valid results
	}
	return matfile.NewTable(m, decimals)
}

// withArcNames names the rows of a table after arcs or pairs of vertices. Such a table is
// hard to use without its names, so they are written even without -labels.
func (j *job) withArcNames(table *matfile.Table, from, to []int, columns ...string) *matfile.Table {
	table.RowNames, table.ToNames, table.ColNames = mapSlice(from, j.nameOf), mapSlice(to, j.nameOf), columns
	j.writing.Labels = true
	return table
}
