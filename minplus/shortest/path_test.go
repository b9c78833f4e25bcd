package shortest

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Path hides a failure to unpack by searching instead, so this calls Unpack itself. The
// lattice has dense blocks, ties, cycles of weight zero and negative arcs.
func TestUnpackingKeepsTheTieRule(t *testing.T) {
	const side = 72
	random := rand.New(rand.NewPCG(25, 26))
	for _, spread := range []int64{8, 20} {
		m, shift := &model{n: side * side}, random.Perm(side*side)
		for _, arc := range lattice(side).arcs {
			m.add(arc.Row, arc.Col, random.Int64N(spread)+int64(shift[arc.Row]-shift[arc.Col]))
		}
		a := sparseOf[int32](t, m, 1)
		unsolved, factors := hold(prepare(t, a)), factored(t, a, Options{}).state.Load().factors
		pairs, unpacked := rounds(60), 0
		for range pairs {
			from := random.IntN(m.n)
			to := (from + 1 + random.IntN(m.n-1)) % m.n
			e := factors.(*eliminated[int32, int32, int64])
			got, _ := e.Query().Unpack(patternOf(e.net.arcs), e.weights, from, to)
			want, _, err := unsolved.Path(t.Context(), from, to)
			must(t, err)
			if got == nil { // new labels end the pause that follows
				factors, err = e.withLabels(t.Context(), 1)
				must(t, err)
			} else if unpacked++; !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
		if unpacked < pairs/2 {
			t.Errorf("with weights below %d, only %d of %d paths were unpacked", spread, unpacked, pairs)
		}
	}
}
