package wide_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus/wide"
)

// distancesTo returns the distances to a vertex once value is taken off every arc, with nil
// for no path. It returns nil if a cycle that reaches the vertex is negative.
func distancesTo[T wide.Element](a *wide.Matrix[T], target int, value *big.Rat) []*big.Rat {
	n, _ := a.Dims()
	dist := make([]*big.Rat, n)
	dist[target] = new(big.Rat)
	for range n + 1 {
		changed := false
		for i := range n {
			for j, w := range a.Row(i) {
				if w == wide.Inf[T]() || dist[j] == nil {
					continue
				}
				d := minus(rat(w), value)
				if d.Add(d, dist[j]); dist[i] == nil || d.Cmp(dist[i]) < 0 {
					dist[i], changed = d, true
				}
			}
		}
		if !changed {
			return dist
		}
	}
	return nil
}

// leastMeanThrough returns the least mean of the closed walks of up to n arcs from v, or nil.
func leastMeanThrough[T wide.Element](a *wide.Matrix[T], v int) (least *big.Rat) {
	n, _ := a.Dims()
	walks := map[int]*big.Rat{v: new(big.Rat)}
	for length := range int64(n) {
		longer := map[int]*big.Rat{}
		for i, d := range walks {
			for j, w := range a.Row(i) {
				if w == wide.Inf[T]() {
					continue
				}
				if sum := new(big.Rat).Add(d, rat(w)); longer[j] == nil || sum.Cmp(longer[j]) < 0 {
					longer[j] = sum
				}
			}
		}
		if walks = longer; walks[v] != nil {
			if mean := times(walks[v], big.NewRat(1, length+1)); least == nil || mean.Cmp(least) < 0 {
				least = mean
			}
		}
	}
	return least
}

// vectorKey is the same for two vectors exactly when they differ by a constant.
func vectorKey(value *big.Rat, vector []*big.Rat) string {
	first := vector[slices.IndexFunc(vector, func(x *big.Rat) bool { return x != nil })]
	key := value.String() + ":"
	for _, x := range vector {
		if key += " "; x != nil {
			key += minus(x, first).String()
		}
	}
	return key
}

// checkSpectrum uses the fact that the distances to v are an eigenvector exactly when they
// exist under the least mean through v, and that those of all such v generate every other.
func checkSpectrum[T wide.Element](t *testing.T, a *wide.Matrix[T]) []*wide.Eigenpair {
	t.Helper()
	n, _ := a.Dims()
	var want, got []string
	for v := range n {
		if mean := leastMeanThrough(a, v); mean != nil {
			if vector := distancesTo(a, v, mean); vector != nil {
				want = append(want, vectorKey(mean, vector))
			}
		}
	}
	pairs, err := wide.Spectrum(t.Context(), a)
	if (err != nil) != (want == nil) || err != nil && !errors.Is(err, wide.ErrAcyclic) {
		t.Fatalf("got %v, want %q, for\n%v", err, want, a)
	}
	for i, e := range pairs {
		got = append(got, vectorKey(e.ExactValue, e.ExactVector))
		shifted := exactly(a, func(w *big.Rat) *big.Rat { return minus(w, e.ExactValue) })
		inOrder := i == 0 || pairs[i-1].ExactValue.Cmp(e.ExactValue) <= 0
		if !inOrder || shifted.weighCycle(t, e.Cycle).Sign() != 0 || e.Vector[e.Cycle[0]] != 0 {
			t.Fatalf("pair %d is %v, for\n%v", i, e, a)
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, slices.Compact(want)) {
		t.Fatalf("got %q, want %q, for\n%v", got, want, a)
	}
	if sparse, _ := wide.Spectrum(t.Context(), must(a.Sparse())); !reflect.DeepEqual(sparse, pairs) {
		t.Fatalf("dense gives %v, sparse %v", pairs, sparse)
	}
	return pairs
}

func TestSpectrum(t *testing.T) {
	random, severalValues, severalVectors := rand.New(rand.NewPCG(21, 8)), 0, 0
	for range trials(300) {
		n, degree := random.IntN(10), 1+random.IntN(2)
		checkSpectrum(t, randomGraph(random, n, degree, func(int, int) float64 { return float64(random.IntN(4)) / 10 }))
		pairs := checkSpectrum(t, randomGraph(random, n, degree, func(int, int) int32 { return random.Int32N(3) - 1 }))
		for i := 1; i < len(pairs); i++ {
			if pairs[i].Value == pairs[i-1].Value {
				severalVectors++
			} else {
				severalValues++
			}
		}
	}
	if min(severalValues, severalVectors) < 20 {
		t.Errorf("only %d further values, and %d further vectors", severalValues, severalVectors)
	}
}

// Vertex 1 has an arc to the lighter loop at vertex 0. Nothing leads back, so its own loop
// gives a second eigenvalue.
func ExampleSpectrum() {
	a := wide.New[int32](2, 2)
	a.Set(0, 0, 5)
	a.Set(1, 0, 1)
	a.Set(1, 1, 7)
	pairs, err := wide.Spectrum(context.Background(), a)
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range pairs {
		fmt.Println(e.Value, e.Vector)
	}
	// Output:
	// 5 [0 -4]
	// 7 [+Inf 0]
}
