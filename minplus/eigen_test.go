package minplus_test

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tropical/tropical/minplus"
)

// leastCycleMean is the least a^k(i, i)/k for k ≤ n, or nil if there is none.
func leastCycleMean(a *minplus.Matrix) (least *big.Rat) {
	n, _ := a.Dims()
	for start := range n {
		walks := slices.Repeat([]int64{minplus.Inf64}, n)
		walks[start] = 0
		for k := 1; k <= n; k++ {
			longer := slices.Repeat([]int64{minplus.Inf64}, n)
			for u, d := range walks {
				for v, w := range a.Row(u) {
					if d != minplus.Inf64 && w != noArc {
						longer[v] = min(longer[v], d+int64(w))
					}
				}
			}
			if walks = longer; walks[start] == minplus.Inf64 {
				continue
			}
			if mean := big.NewRat(walks[start], int64(k)); least == nil || mean.Cmp(least) < 0 {
				least = mean
			}
		}
	}
	return least
}

func checkEigenpair(t *testing.T, a *minplus.Matrix, e *minplus.Eigenpair, want *big.Rat) {
	t.Helper()
	if e.Num != want.Num().Int64() || e.Den != want.Denom().Int64() {
		t.Fatalf("got %d/%d, want %v, for\n%v", e.Num, e.Den, want, a)
	}
	if weightOfCycle(t, a, e.Cycle)*e.Den != e.Num*int64(len(e.Cycle)) {
		t.Fatalf("%v is not critical in\n%v", e.Cycle, a)
	}
	for i, dist := range floydWarshall64(a, e.Num, e.Den) {
		image := minplus.Inf64
		for j, w := range a.Row(i) {
			if w != noArc && e.Vector[j] != minplus.Inf64 {
				image = min(image, e.Den*int64(w)+e.Vector[j]-e.Num)
			}
		}
		if e.Vector[i] != image || e.Vector[i] != dist[e.Cycle[0]] {
			t.Fatalf("entry %d of the vector is %d, its image %d, the distance %d, for\n%v", i, e.Vector[i], image, dist[e.Cycle[0]], a)
		}
	}
}

func TestEigenOfRandomMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 1))
	acyclic, reducible, fractional := 0, 0, 0
	for trial := range 2000 {
		n, span := rng.IntN(22), []int{1, 3, 100, 65535}[trial%4]
		a := randomArcs(rng, n, 1+rng.IntN(1+n)*rng.IntN(2), func(int, int) int { return rng.IntN(span) - (span+1)/2 })
		if trial%3 > 0 {
			for v := range n {
				a.Set(v, v, noArc)
			}
		}
		sparse, err := a.Sparse()
		if err != nil {
			t.Fatal(err)
		}
		e, err := minplus.Eigen(a)
		fromSparse, sparseErr := minplus.Eigen(sparse)
		if !reflect.DeepEqual(e, fromSparse) || !errors.Is(sparseErr, err) {
			t.Fatalf("dense gives %v, %v; sparse gives %v, %v", e, err, fromSparse, sparseErr)
		}
		want := leastCycleMean(a)
		if want == nil && errors.Is(err, minplus.ErrAcyclic) {
			acyclic++
			continue
		}
		if want == nil || err != nil {
			t.Fatalf("got %v, %v; want %v", e, err, want)
		}
		checkEigenpair(t, a, e, want)
		if slices.Contains(e.Vector, minplus.Inf64) {
			reducible++
		}
		if e.Den > 1 {
			fractional++
		}
	}
	if min(acyclic, reducible, fractional) < 100 {
		t.Errorf("only %d acyclic, %d reducible and %d fractional cases", acyclic, reducible, fractional)
	}
}

func TestEigenOfALargeDenseMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 2))
	const n = 300
	a := randomArcs(rng, n, 20, func(int, int) int { return 1 + rng.IntN(1000) })
	a.Set(3, 290, 0)
	a.Set(290, 130, 1)
	a.Set(130, 3, 0)
	e, err := minplus.Eigen(a)
	if err != nil {
		t.Fatal(err)
	}
	checkEigenpair(t, a, e, big.NewRat(1, 3))
}

func eigenOfEntries(t *testing.T, n int, entries []minplus.Entry) *minplus.Eigenpair {
	t.Helper()
	a, err := minplus.NewSparse(n, n, slices.Values(entries))
	if err != nil {
		t.Fatal(err)
	}
	e, err := minplus.Eigen(a)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// The two means differ by less than 10⁻⁹, near the top of the range.
func TestEigenTellsCloseMeansApart(t *testing.T) {
	const short = 40000
	for _, c := range []struct{ odd, wantLength int64 }{{1, short + 1}, {-1, short}} {
		label := rand.New(rand.NewPCG(7, 3)).Perm(2*short + 1)
		var entries []minplus.Entry
		for _, ring := range [][]int{label[:short], label[short:]} {
			for k, v := range ring {
				entries = append(entries, minplus.Entry{Row: v, Col: ring[(k+1)%len(ring)], Value: 32765})
			}
			entries[len(entries)-1].Value += int16(c.odd)
		}
		e := eigenOfEntries(t, len(label), entries)
		if e.Den != c.wantLength || e.Num != 32765*e.Den+c.odd || int64(len(e.Cycle)) != e.Den {
			t.Errorf("got %d/%d on a cycle of %d", e.Num, e.Den, len(e.Cycle))
		}
	}
}

// A search that only improves its best cycle would visit every one of these.
func TestEigenOfAChainOfEverBetterLoops(t *testing.T) {
	const n = 60000
	for _, slope := range []int{1, -1} {
		var entries []minplus.Entry
		for v := range n {
			entries = append(entries,
				minplus.Entry{Row: v, Col: v, Value: int16(slope * (v - n/2))},
				minplus.Entry{Row: v, Col: (v + 1) % n, Value: 32766})
		}
		want := int64(min(slope*(-n/2), slope*(n/2-1)))
		if e := eigenOfEntries(t, n, entries); e.Num != want || e.Den != 1 || slices.Contains(e.Vector, minplus.Inf64) {
			t.Errorf("got %d/%d, want %d and a finite vector", e.Num, e.Den, want)
		}
	}
}

func TestEigenNeedsASquare(t *testing.T) {
	a := minplus.New(2, 3)
	sparse, _ := a.Sparse()
	if _, err := minplus.Eigen(a); !errors.Is(err, minplus.ErrShape) {
		t.Errorf("dense: %v", err)
	}
	if _, err := minplus.Eigen(sparse); !errors.Is(err, minplus.ErrShape) {
		t.Errorf("sparse: %v", err)
	}
}

func TestEigenCancels(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 4))
	a := randomArcs(rng, 30, 4, func(int, int) int { return rng.IntN(1000) })
	sparse, _ := a.Sparse()
	checkCancelsAnywhere(t, func(ctx context.Context) error {
		_, err := minplus.EigenContext(ctx, a)
		return err
	})
	checkCancelsAnywhere(t, func(ctx context.Context) error {
		_, err := minplus.EigenContext(ctx, sparse)
		return err
	})
}
