package matfile

import "slices"

// every reports whether all the items pass the test.
func every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

// filter returns a new list of the items that pass the test.
func filter[T any](items []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !test(item) })
}

// count returns the number of items that pass the test.
func count[T any](items []T, test func(T) bool) (n int) {
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

// generate returns the list of at(0) to at(n − 1).
func generate[T any](n int, at func(i int) T) []T {
	items := make([]T, n)
	for i := range items {
		items[i] = at(i)
	}
	return items
}

// everyPair reports whether the test holds for each (i, j) below the diagonal of an
// n × n matrix.
func everyPair(n int, test func(i, j int) bool) bool {
	for i := range n {
		for j := range i {
			if !test(i, j) {
				return false
			}
		}
	}
	return true
}
