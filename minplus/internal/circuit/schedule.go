package circuit

import (
	"context"
	"slices"
)

// schedule orders the live gates so that most of their operands are in the cache.
// As with the stages of an FFT, the gates of a few consecutive factors often form
// many small groups that share no wire. So it splits the range of factors in half,
// runs the gates of each half one group at a time, and orders each group recursively.
func (c *circuit) schedule(ctx context.Context, readers []uint32) []uint32 {
	order := make([]uint32, 0, len(c.gates))
	for i := range until(ctx, len(c.gates)) {
		if readers[c.states+i] > 0 {
			order = append(order, uint32(i))
		}
	}
	s := scheduler{circuit: c, ctx: ctx, parent: make([]uint32, len(readers)), group: make([]uint32, len(readers)), spare: make([]uint32, len(order))}
	s.arrange(order, 0, len(c.layers))
	return order
}

type scheduler struct {
	*circuit
	ctx    context.Context
	parent []uint32 // by wire: a union-find forest
	group  []uint32 // by root wire: the number of its group, plus 1
	spare  []uint32
}

// arrange reorders gates, which are sorted and come from factors first to end−1.
func (s *scheduler) arrange(gates []uint32, first, end int) {
	const fewGates = 64
	if len(gates) <= fewGates || end-first < 2 || s.ctx.Err() != nil {
		return
	}
	middle := (first + end) / 2
	split, _ := slices.BinarySearch(gates, uint32(s.layers[middle-1]))
	for _, group := range s.groups(gates[:split]) {
		s.arrange(group, first, middle)
	}
	for _, group := range s.groups(gates[split:]) {
		s.arrange(group, middle, end)
	}
}

// groups sorts gates, stably, into runs that share no wire, and returns the runs.
// It returns none once the context is done.
func (s *scheduler) groups(gates []uint32) [][]uint32 {
	for n := range until(s.ctx, len(gates)) {
		for _, wire := range s.wires(gates[n]) {
			s.parent[wire], s.group[wire] = wire, 0
		}
	}
	for n := range until(s.ctx, len(gates)) {
		wires := s.wires(gates[n])
		root := s.root(wires[0])
		s.parent[s.root(wires[1])], s.parent[wires[2]] = root, root
	}
	var sizes []int
	for n := range until(s.ctx, len(gates)) {
		root := s.root(s.gates[gates[n]].x)
		if s.group[root] == 0 {
			sizes = append(sizes, 0)
			s.group[root] = uint32(len(sizes))
		}
		sizes[s.group[root]-1]++
	}
	if s.ctx.Err() != nil {
		return nil
	}
	unsorted := append(s.spare[:0], gates...)
	groups := make([][]uint32, len(sizes))
	for n, size := range sizes {
		groups[n], gates = gates[:0:size], gates[size:]
	}
	for k := range until(s.ctx, len(unsorted)) {
		i := unsorted[k]
		n := s.group[s.root(s.gates[i].x)] - 1
		groups[n] = append(groups[n], i)
	}
	return groups
}

// wires returns the two inputs of a gate, and its output.
func (s *scheduler) wires(i uint32) [3]uint32 {
	return [3]uint32{s.gates[i].x, s.gates[i].y, uint32(s.states) + i}
}

func (s *scheduler) root(wire uint32) uint32 {
	for s.parent[wire] != wire {
		s.parent[wire] = s.parent[s.parent[wire]]
		wire = s.parent[wire]
	}
	return wire
}
