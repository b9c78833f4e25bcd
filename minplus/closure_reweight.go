package minplus

import (
	"context"

	"github.com/tropical/tropical/minplus/raw"
)

// The capped form holds a distance d ≥ 0 as min(d, 32767) − cappedBias. The sum
// of two such entries is always in range, so any backend multiplies them at
// full speed, and cappedFar, "32767 or more", stays distinct from Inf.
const (
	cappedBias = 1 << 14
	cappedFar  = cappedBias - 1
)

func toCapped(d int64) int16 { return int16(min(d-cappedBias, cappedFar)) }

// lowerCapped sets dst to dst ⊕ product, where product came from two capped
// matrices and so carries the bias twice.
func lowerCapped(dst, product *Matrix) {
	for i := range dst.raw.Rows {
		row := dst.raw.Row(i)
		for j, p := range product.raw.Row(i) {
			if p != Inf {
				row[j] = min(row[j], toCapped(int64(p)+2*cappedBias))
			}
		}
	}
}

// closeReweighted is the closure for matrices in which some path leaves the
// range of int16. Johnson's potentials make every arc non-negative; capping
// then loses nothing below the cap, and what reaches it is found in 64 bits.
func closeReweighted(ctx context.Context, be Backend, dst, a, spare *Matrix) error {
	potential, err := potentials(ctx, a)
	if err != nil {
		return err
	}
	for i := range a.raw.Rows {
		row := dst.raw.Row(i)
		for j, w := range a.raw.Row(i) {
			row[j] = Inf
			if w != Inf {
				row[j] = toCapped(int64(w) + potential[i] - potential[j])
			}
		}
	}
	if err := (blockCloser{be: be, spare: spare, capped: true}).close(ctx, dst); err != nil {
		return err
	}
	return uncap(ctx, dst, a, potential)
}

// potentials returns p with a(u, v) + p[u] − p[v] ≥ 0 for every arc, or the
// negative cycle that rules it out.
func potentials(ctx context.Context, a *Matrix) ([]int64, error) {
	search, err := newCycleSearch(ctx, denseDigraph(a))
	if err != nil {
		return nil, err
	}
	negative, err := search.below(ctx, fraction{0, 1})
	if err != nil {
		return nil, err
	}
	if negative != nil {
		return nil, &NegativeCycleError{Cycle: negative.vertices, Weight: negative.weight}
	}
	return search.dist, nil
}

// uncap turns m from the capped closure of the reweighted a into that of a.
func uncap(ctx context.Context, m, a *Matrix, potential []int64) error {
	n := m.raw.Rows
	dist, far := make([]int64, n), make([]int, 0, n)
	for i := range n {
		row := m.raw.Row(i)
		far = far[:0]
		for j, d := range row {
			switch d {
			case Inf:
				dist[j] = Inf64
			case cappedFar:
				dist[j], far = Inf64, append(far, j)
			default:
				dist[j] = int64(d) + cappedBias - potential[i] + potential[j]
			}
		}
		if err := settleFar(ctx, a, potential, dist, far); err != nil {
			return err
		}
		for j, d := range dist {
			switch {
			case d == Inf64:
			case d < raw.Least || d > raw.Greatest:
				return &OverflowError{Row: i, Col: j, Value: d}
			default:
				row[j] = int16(d)
			}
		}
	}
	return nil
}

// settleFar finishes Dijkstra's algorithm for one source: dist is final except
// at the far vertices, which are all reachable. It reorders far.
func settleFar(ctx context.Context, a *Matrix, potential, dist []int64, far []int) error {
	if err := ctx.Err(); err != nil || len(far) == 0 {
		return err
	}
	relaxFrom := func(u int) {
		row, toU := a.raw.Row(u), dist[u]
		for _, v := range far {
			if row[v] != Inf {
				dist[v] = min(dist[v], toU+int64(row[v]))
			}
		}
	}
	for u := range dist { // some far vertices too, which does no harm
		if dist[u] != Inf64 {
			relaxFrom(u)
		}
	}
	for len(far) > 0 {
		nearest, least := 0, Inf64
		for k, v := range far {
			if dist[v] != Inf64 && dist[v]-potential[v] < least {
				nearest, least = k, dist[v]-potential[v]
			}
		}
		u := far[nearest]
		far[nearest] = far[0]
		far = far[1:]
		relaxFrom(u)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
