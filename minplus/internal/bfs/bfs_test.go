package bfs

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// firstPaths extends every best path by every arc until nothing improves. It returns the path
// to each vertex that has the fewest arcs and, of those, is first in dictionary order.
func firstPaths(start []int, heads []uint32, root int) [][]int {
	paths := make([][]int, len(start)-1)
	paths[root] = []int{root}
	for range paths {
		for u, path := range paths {
			for _, v := range heads[start[u]:start[u+1]] {
				longer, old := append(slices.Clone(path), int(v)), paths[v]
				isBetter := old == nil || len(longer) < len(old) || len(longer) == len(old) && slices.Compare(longer, old) < 0
				if path != nil && isBetter {
					paths[v] = longer
				}
			}
		}
	}
	return paths
}

// One tree serves all the searches of a graph, so each must undo the one before, large or small.
func TestSearchFindsTheFirstPaths(t *testing.T) {
	const n = 64
	random := rand.New(rand.NewPCG(1, 2))
	start, heads := []int{0}, []uint32(nil)
	for range n {
		for v := range uint32(n) {
			if random.IntN(n/2) == 0 {
				heads = append(heads, v)
			}
		}
		start = append(start, len(heads))
	}
	for _, dense := range []bool{false, true} {
		tree := New(n, 1)
		if !dense {
			tree.Heads = heads
		}
		expand := func(u int) bool {
			for arc := start[u]; arc < start[u+1]; arc++ {
				switch v := int(heads[arc]); {
				case tree.Has(v):
				case dense:
					tree.Join(u, v, v)
				default:
					tree.Join(u, v, arc)
				}
			}
			return true
		}
		for root := range n {
			for goal, want := range firstPaths(start, heads, root) {
				tree.Search(root, goal, expand)
				if got := tree.Path(goal); !slices.Equal(got, want) {
					t.Fatalf("from %d to %d: got %v, want %v", root, goal, got, want)
				}
			}
		}
	}
}
