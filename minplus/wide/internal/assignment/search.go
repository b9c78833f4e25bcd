package assignment

import (
	"context"
	"slices"

	"github.com/tropical/tropical/minplus/raw"
)

// search is the state of Dijkstra's algorithm from one unmatched row, the root. A path
// goes from a row to any column, and from a column to the row that holds it. The
// distance grows by what each row loses in value by giving up its column for the next.
type search[W working] struct {
	dist    []W   // of each column; the limit if it has not been reached
	from    []int // the row before each column on its path
	reached []int // the columns whose dist is set
	open    []int // the held columns among those, whose rows are still to be scanned

	now     W   // the distance of the row being scanned
	end     int // the nearest free column so far, or none
	endDist W

	scans   int // of rows other than roots, since the matching was last empty
	maxRise W   // the most that one search has raised a price, in the same time
}

// matchRows matches all the rows, starting from an empty matching and the present prices.
// It gives up after about maxScans scans, unless no price has risen: then the searches
// are only breaking ties, and an auction would not help.
func (s *solver[T, W]) matchRows(ctx context.Context, maxScans float64) (done bool, err error) {
	q := &s.search
	q.scans, q.maxRise = 0, 0
	for j := range s.holder {
		s.holder[j] = none
	}
	for root := range s.rows {
		if float64(q.scans) > maxScans && q.maxRise > 0 {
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
	q, r := &s.search, &s.rows[root]
	q.now, q.end, q.endDist, r.col = 0, none, s.limit, none
	if s.allowed(r, r.hint) { // a near end, found early, rules out most columns at once
		s.reach(root, r.hint, s.value(r, r.hint))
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
		q.now = q.dist[j]
		// For integers this offset may wrap round, and adding a value undoes that.
		s.scan(i, q.now-s.value(&s.rows[i], j))
		q.scans++
		dummyScanned = dummyScanned || s.isDummy(i)
	}
	if q.end == none {
		return s.explainFailure(root)
	}
	return nil
}

// takeNearest removes the nearest column from the open list and returns it, or none if
// the end is at least as near.
func (s *solver[T, W]) takeNearest(dropDummies bool) int {
	q := &s.search
	if dropDummies {
		q.open = slices.DeleteFunc(q.open, func(j int) bool { return s.isDummy(s.holder[j]) })
	}
	nearest, least, dist := none, q.endDist, q.dist
	for k, j := range q.open {
		if dist[j] < least {
			nearest, least = k, dist[j]
		}
	}
	if nearest == none {
		return none
	}
	j, last := q.open[nearest], len(q.open)-1
	q.open[nearest], q.open = q.open[last], q.open[:last]
	return j
}

// scan tries the paths through row i. A column's distance that way is offset plus its
// value to the row.
func (s *solver[T, W]) scan(i int, offset W) {
	q, r := &s.search, &s.rows[i]
	for j := 0; ; j++ {
		j += firstNearer(r.entries[j:], s.price[j:], q.dist[j:], W(r.least), offset, q.endDist)
		if j == len(r.entries) {
			return
		}
		if s.allowed(r, j) {
			s.reach(i, j, offset+s.value(r, j))
		}
	}
}

// firstNearer returns the first column whose new distance is below both its old one and
// endDist, or len(entries). It is the hot loop, so it leaves the caller to reject
// forbidden pairs, whose distances mean nothing. Inlined, it would lack registers.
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
	q := &s.search
	// Rounding could put dist below now. Without this, the path to a row that has been
	// scanned could change, and might then lead round in a circle.
	dist = max(dist, q.now)
	if dist >= q.dist[j] || dist >= q.endDist {
		return
	}
	if q.dist[j] == s.limit {
		q.reached = append(q.reached, j)
		if s.holder[j] != none {
			q.open = append(q.open, j)
		}
	}
	q.dist[j], q.from[j] = dist, i
	if s.holder[j] == none {
		q.end, q.endDist = j, dist
	}
}

// augment moves each row on the path to its next column, and clears the search. It
// raises the price of each column nearer than the end by the difference in distance,
// after which every matched row again holds a column of least value.
func (s *solver[T, W]) augment() error {
	q := &s.search
	for _, j := range q.reached {
		if q.dist[j] < q.endDist {
			rise := q.endDist - q.dist[j]
			q.maxRise = max(q.maxRise, rise)
			if s.price[j] += rise; s.price[j] >= s.limit {
				return errOutOfRange
			}
		}
		q.dist[j] = s.limit
	}
	q.reached, q.open = q.reached[:0], q.open[:0]
	for j := q.end; j != none; {
		i := q.from[j]
		s.holder[j] = i
		j, s.rows[i].col = s.rows[i].col, j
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
