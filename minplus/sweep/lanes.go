package sweep

import (
	"context"
	"errors"
	"slices"

	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// worker is the memory in which one goroutine sweeps.
type worker struct {
	arena    []uint64 // for the program; it starts with one cache line for each state
	snapshot []uint64 // a copy of those lines at an earlier power
}

// errNarrow says that the next step might overflow lanes of this type.
var errNarrow = errors.New("sweep: the lanes are too narrow")

// lanes holds some rows of one power. Entry j of the i-th row is lane i of line j, plus
// offsets[i]. The least lane of each row is 0, so two powers are stored identically exactly
// when each of their rows differs by a constant.
type lanes[T simd.Lane] struct {
	*worker
	sweep *Sweep
	rows  []int

	power   int
	offsets []int64 // what has been subtracted from each row
	tally   simd.Tally
}

// reset returns to power 0, where each row is 0 on the diagonal and Inf elsewhere.
func (l *lanes[T]) reset() {
	if l.arena == nil {
		l.arena = simd.Make[uint64](l.sweep.program.Lines * simd.LineWords)
	}
	simd.FillInf(l.entries())
	l.power, l.offsets, l.tally = 0, make([]int64, len(l.rows)), simd.Tally{}
	simd.FillInf(l.tally.Next[:])
	for lane, row := range l.rows {
		l.line(row)[lane] = 0
		simd.Lanes[T](l.tally.Top[:])[lane] = 1
		simd.Lanes[T](l.tally.Next[:])[lane] = T(l.sweep.rowMinima[row])
	}
}

func (l *lanes[T]) entries() []uint64  { return l.arena[:l.sweep.program.States*simd.LineWords] }
func (l *lanes[T]) line(state int) []T { return simd.Lanes[T](l.arena[state*simd.LineWords:]) }

func (l *lanes[T]) hasFiniteEntry(lane int) bool { return simd.Lanes[T](l.tally.Top[:])[lane] > 0 }

// step goes to the next power, and subtracts each new row's least entry as it stores the
// row. That entry is known in advance: it is the least of x(j) + (the least entry of row j
// of the matrix), which the step before has gathered in tally.Next.
func (l *lanes[T]) step(ctx context.Context) error {
	p, inf := l.sweep.program, ^T(0)
	// Top is the greatest finite lane plus 1, and no path adds more than Spread to a lane.
	if top := slices.Max(simd.Lanes[T](l.tally.Top[:])); int64(top)+p.Spread > int64(inf) {
		return errNarrow
	}
	l.tally = simd.Tally{Shift: l.tally.Next}
	simd.FillInf(l.tally.Next[:])
	if err := circuit.Run[T](ctx, l.sweep.set, p, l.arena, &l.tally); err != nil {
		return err
	}
	for lane, shift := range simd.Lanes[T](l.tally.Shift[:])[:len(l.rows)] {
		l.offsets[lane] += p.Base + int64(shift)
	}
	l.power++
	return nil
}

// fingerprint is a checksum of the stored lanes, which the program computes as it goes.
type fingerprint [2][simd.LineWords]uint64

func (l *lanes[T]) fingerprint() fingerprint { return fingerprint{l.tally.Sum, l.tally.SumOfSums} }

// diagonal returns the least diagonal entry among the rows.
func (l *lanes[T]) diagonal() diagonal {
	best := noDiagonal
	for lane, row := range l.rows {
		if v := l.line(row)[lane]; v != ^T(0) {
			best = best.least(diagonal{l.offsets[lane] + int64(v), row})
		}
	}
	return best
}
