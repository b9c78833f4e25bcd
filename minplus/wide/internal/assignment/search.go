package assignment

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// This file matches the rows one at a time, by shortest augmenting paths (the Hungarian method).
//
// The reduced cost of a column to a row is its cost plus the column's price. Throughout, every
// matched row holds a column of least reduced cost. To match one more row, the root, find a chain:
// the root takes a column, the row that held it takes another, and so on until a free column is
// taken. Each move raises that row's reduced cost by some amount ≥ 0, and Dijkstra's algorithm
// finds the chain with the least total. Prices are then raised so that the condition holds again.

// search is the state of Dijkstra's algorithm from one root. The distance of a column is the
// least total of a chain that ends by taking it. To scan a row is to try its moves.
type search[W working] struct {
	dist    []W   // of each column; if it has not been reached, solver.limit, which acts as infinity
	from    []int // the row before each column on its path
	reached []int // the columns whose dist is set
	open    []int // the held columns among those, whose rows are still to be scanned

	currentDist W   // the distance of the row being scanned
	end         int // the nearest free column so far, or none
	endDist     W

	scans   int // of rows other than roots, since the matching was last empty
	maxRise W   // the most that one search has raised a price, over the same period
}

// matchRows matches all the rows, starting from an empty matching and the present prices.
// It gives up after about maxScans scans, unless no price has risen: then the searches
// are only breaking ties, and an auction would not help.
func (s *solver[T, W]) matchRows(ctx context.Context, maxScans float64) (done bool, err error) {
	search := &s.search
	search.scans, search.maxRise = 0, 0
	for j := range s.holder {
		s.holder[j] = none
	}
	for root := range s.rows {
		if float64(search.scans) > maxScans && search.maxRise > 0 {
			return false, nil
		}
		if err := s.findPath(ctx, root); err != nil {
			return false, err
		}
		if err := s.augment(); err != nil {
			return false, err
		}
	}
	return true, nil
}

// findPath finds a shortest path from root to a free column.
func (s *solver[T, W]) findPath(ctx context.Context, root int) error {
	search, r := &s.search, &s.rows[root]
	search.currentDist, search.end, search.endDist, r.col = 0, none, s.limit, none
	// Try the auction's column first: a close free column rules out most others at once.
	if s.allowed(r, r.hint) {
		s.reach(root, r.hint, s.reducedCost(r, r.hint))
	}
	s.scan(root, 0)
	// Dummy rows are all alike, so only the first one scanned can shorten a path.
	dummyScanned := s.isDummy(root)
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		j := s.takeNearest(dummyScanned)
		if j == none {
			break
		}
		i := s.holder[j]
		search.currentDist = search.dist[j]
		// For integers this offset may wrap round. That cancels when scan adds a reduced cost.
		s.scan(i, search.currentDist-s.reducedCost(&s.rows[i], j))
		search.scans++
		dummyScanned = dummyScanned || s.isDummy(i)
	}
	if search.end == none {
		return s.explainFailure(root)
	}
	return nil
}

// takeNearest removes the nearest column from the open list and returns it, or none if
// the end is at least as near.
func (s *solver[T, W]) takeNearest(dropDummies bool) int {
	search := &s.search
	if dropDummies {
		search.open = slices.DeleteFunc(search.open, func(j int) bool { return s.isDummy(s.holder[j]) })
	}
	nearest, least, dist := none, search.endDist, search.dist
	for k, j := range search.open {
		if dist[j] < least {
			nearest, least = k, dist[j]
		}
	}
	if nearest == none {
		return none
	}
	j, last := search.open[nearest], len(search.open)-1
	search.open[nearest], search.open = search.open[last], search.open[:last]
	return j
}

// scan tries the paths through row i. A column's distance that way is offset plus its
// reduced cost.
func (s *solver[T, W]) scan(i int, offset W) {
	search, r := &s.search, &s.rows[i]
	for j := 0; ; j++ {
		j += firstNearer(r.entries[j:], s.price[j:], search.dist[j:], W(r.least), offset, search.endDist)
		if j == len(r.entries) {
			return
		}
		if s.allowed(r, j) {
			s.reach(i, j, offset+s.reducedCost(r, j))
		}
	}
}

// firstNearer returns the first column whose new distance is below both its old one and
// endDist, or len(entries). It is the hot loop, so it leaves the caller to reject
// forbidden pairs, whose distances mean nothing. Inlining it causes register spills.
//
//go:noinline
func firstNearer[T raw.Element, W working](entries []T, price, dist []W, least, offset, endDist W) int {
	price, dist = price[:len(entries)], dist[:len(entries)]
	for j, entry := range entries {
		if d := offset + (W(entry) - least + price[j]); d < endDist && d < dist[j] {
			return j
		}
	}
	return len(entries)
}

// reach records the step from row i to column j, if that gives a shorter path.
func (s *solver[T, W]) reach(i, j int, dist W) {
	search := &s.search
	// Rounding could put dist below currentDist. Without this, the path to a row that has
	// been scanned could change, and might then lead round in a circle.
	dist = max(dist, search.currentDist)
	if dist >= search.dist[j] || dist >= search.endDist {
		return
	}
	if search.dist[j] == s.limit {
		search.reached = append(search.reached, j)
		if s.holder[j] != none {
			search.open = append(search.open, j)
		}
	}
	search.dist[j], search.from[j] = dist, i
	if s.holder[j] == none {
		search.end, search.endDist = j, dist
	}
}

// augment moves each row on the path to its next column, and clears the search. It
// raises the price of each column nearer than the end by the difference in distance,
// after which every matched row again holds a column of least reduced cost.
func (s *solver[T, W]) augment() error {
	search := &s.search
	for _, j := range search.reached {
		if search.dist[j] < search.endDist {
			rise := search.endDist - search.dist[j]
			search.maxRise = max(search.maxRise, rise)
			if s.price[j] += rise; s.price[j] >= s.limit {
				return errOutOfRange
			}
		}
		search.dist[j] = s.limit
	}
	search.reached, search.open = search.reached[:0], search.open[:0]
	for j := search.end; j != none; {
		i := search.from[j]
		previous := s.rows[i].col
		s.holder[j], s.rows[i].col = i, j
		j = previous
	}
	return nil
}

// explainFailure returns the error for a search that reached no free column. The rows
// that it reached outnumber the columns by one. If they have finite entries in no other
// column, no matching exists (Hall's theorem). Otherwise the limit stopped the search.
func (s *solver[T, W]) explainFailure(root int) error {
	e := &Infeasible{Rows: []int{root}, Cols: slices.Sorted(slices.Values(s.search.reached))}
	for _, j := range e.Cols {
		e.Rows = append(e.Rows, s.holder[j])
	}
	slices.Sort(e.Rows)
	for _, i := range e.Rows {
		for j, entry := range s.rows[i].entries {
			if entry != raw.InfOf[T]() && s.search.dist[j] == s.limit {
				return errOutOfRange
			}
		}
	}
	return e
}
