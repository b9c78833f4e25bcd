package ordering

// supernodes groups the vertices of a given order without adding fill. A vertex joins
// its parent's group if its later neighbours are just the parent and the parent's
// later neighbours. It takes time proportional to the fill, and returns nil if goOn
// reports false for the cost so far.
func supernodes(g Graph, order []int, goOn func(Cost) bool) *grouping {
	n := int32(len(order))
	groups := &grouping{of: make([]int32, n), count: n}
	for rank, v := range order {
		groups.of[v] = int32(rank)
	}
	parent := parents(g, groups)

	// The earlier vertices that a vertex is joined to, fill included, are those on the
	// tree's paths to it from its earlier neighbours.
	later := make([]int32, n) // by rank: the number of later neighbours
	lastCounted := nones(len(order))
	var cost Cost
	for rank := range n {
		for _, u := range g.neighboursOf(int32(order[rank])) {
			for r := groups.of[u]; r < rank && lastCounted[r] != rank; r = parent[r] {
				lastCounted[r] = rank
				later[r]++
				cost.Fill++
			}
		}
		if !goOn(cost) {
			return nil
		}
	}

	// Groups are numbered in the order of their last vertices.
	joined := nones(len(order)) // by rank: the child that joins it
	groups.count = 0
	for rank, p := range parent {
		if p != none && joined[p] == none && later[rank] == later[p]+1 {
			joined[p] = int32(rank)
			continue
		}
		for r := int32(rank); r != none; r = joined[r] {
			groups.of[order[r]] = groups.count
		}
		groups.count++
	}
	return groups
}
