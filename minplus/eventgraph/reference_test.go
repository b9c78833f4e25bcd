package eventgraph_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"os"

	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/wide"
)

func trials(count int) int {
	if os.Getenv("TROPICAL_LONG") != "" {
		return 10 * count
	}
	return count
}

func rat[T wide.Element](x T) *big.Rat {
	if T(1)/2 != 0 {
		return new(big.Rat).SetFloat64(float64(x))
	}
	return big.NewRat(int64(x), 1)
}

// direction is 1 if greater values win in an algebra, and −1 if lesser ones do.
func direction(in eventgraph.Algebra) int {
	if in == eventgraph.MaxPlus {
		return 1
	}
	return -1
}

// simpleCycles lists every cycle that repeats no event, from its least event.
func simpleCycles[T wide.Element](n int, arcs []eventgraph.Arc[T]) (cycles [][]int) {
	onPath := make([]bool, n)
	var extend func(first, at int, path []int)
	extend = func(first, at int, path []int) {
		onPath[at] = true
		for i, a := range arcs {
			longer := append(path[:len(path):len(path)], i)
			if a.From == at && a.To == first {
				cycles = append(cycles, longer)
			} else if a.From == at && a.To > first && !onPath[a.To] {
				extend(first, a.To, longer)
			}
		}
		onPath[at] = false
	}
	for first := range n {
		extend(first, first, nil)
	}
	return cycles
}

// ratioOf returns nil for a cycle without tokens.
func ratioOf[T wide.Element](arcs []eventgraph.Arc[T], cycle []int) *big.Rat {
	time, tokens := new(big.Rat), int64(0)
	for _, i := range cycle {
		time.Add(time, rat(arcs[i].Time))
		tokens += int64(arcs[i].Tokens)
	}
	if tokens == 0 {
		return nil
	}
	return time.Quo(time, big.NewRat(tokens, 1))
}

func reachable[T wide.Element](n int, arcs []eventgraph.Arc[T], from int) []bool {
	reached := make([]bool, n)
	reached[from] = true
	for range n {
		for _, a := range arcs {
			reached[a.To] = reached[a.To] || reached[a.From]
		}
	}
	return reached
}

// randomArcs returns a small multigraph, which may be reducible or have a deadlock.
func randomArcs[T wide.Element](random *rand.Rand, time func() T) (n int, arcs []eventgraph.Arc[T]) {
	n = 1 + random.IntN(8)
	mostTokens := []int{1, 3, math.MaxInt32}[random.IntN(3)]
	for range random.IntN(2*n + 4) {
		a := eventgraph.Arc[T]{From: random.IntN(n), To: random.IntN(n), Time: time(), Tokens: mostTokens - random.IntN(min(3, mostTokens))}
		if random.IntN(4) == 0 && (a.From < a.To || random.IntN(4) == 0) {
			a.Tokens = 0
		}
		arcs = append(arcs, a)
	}
	return n, arcs
}
