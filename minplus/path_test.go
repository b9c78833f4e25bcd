package minplus_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/tropical/tropical/minplus"
)

// Half of the arcs lose nothing, so cycles of weight 0 abound.
func TestShortestPathIsShortestWithFewestArcs(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 1))
	for range 150 {
		n := 1 + rng.IntN(30)
		height := rng.Perm(n)
		a := randomArcs(rng, n, 1+rng.IntN(5), func(u, v int) int { return rng.IntN(2) + height[u] - height[v] })
		dist, err := minplus.Closure(a)
		if err != nil {
			t.Fatal(err)
		}
		// An arc of weight w costs 100w + 1, so that length breaks ties.
		for from, costs := range floydWarshall64(a, -1, 100) {
			for to, cost := range costs {
				path, err := minplus.ShortestPath(a, dist, from, to)
				if err != nil || (path == nil) != (cost == minplus.Inf64) {
					t.Fatalf("%d → %d: got %v, %v; the cost is %d", from, to, path, err, cost)
				}
				if path != nil && (path[0] != from || path[len(path)-1] != to || 100*weightOfWalk(t, a, path)+int64(len(path)-1) != cost) {
					t.Fatalf("%d → %d: %v does not cost %d", from, to, path, cost)
				}
			}
		}
	}
}

func TestShortestPathErrors(t *testing.T) {
	a := matrixOfRows([]int16{noArc, 4}, []int16{noArc, noArc})
	dist, _ := minplus.Closure(a)
	for _, ends := range [][2]int{{-1, 0}, {0, -1}, {2, 0}, {0, 2}} {
		if _, err := minplus.ShortestPath(a, dist, ends[0], ends[1]); !errors.Is(err, minplus.ErrShape) {
			t.Errorf("%v: %v", ends, err)
		}
	}
	for _, other := range []*minplus.Matrix{minplus.New(2, 3), minplus.New(3, 3)} {
		if _, err := minplus.ShortestPath(other, dist, 0, 1); !errors.Is(err, minplus.ErrShape) {
			t.Errorf("another shape: %v", err)
		}
	}
	if path, err := minplus.ShortestPath(dist, a, 0, 1); err == nil {
		t.Errorf("swapped arguments gave %v", path)
	}
	dist.Set(0, 1, 3)
	if path, err := minplus.ShortestPath(a, dist, 0, 1); err == nil {
		t.Errorf("a false distance gave %v", path)
	}
}
