package minplus_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/raw"
)

func (a wide) constantDiff(b wide) (diff float64, ok bool) {
	diffs := map[float64]bool{}
	for i := range a {
		for j, x := range a[i] {
			if !math.IsInf(x, 1) || !math.IsInf(b[i][j], 1) {
				diff = x - b[i][j]
				diffs[diff] = true
			}
		}
	}
	return diff, len(diffs) <= 1 && !math.IsInf(diff, 0)
}

// periodByDefinition keeps every power and compares every pair.
func periodByDefinition(m *minplus.Matrix, maxPower int) *minplus.Period {
	powers, traces := []wide{nil, widen(m)}, []int64{0}
	for k := 1; k <= maxPower; k++ {
		for j := 1; j < k; j++ {
			if b, ok := powers[k].constantDiff(powers[j]); ok {
				return &minplus.Period{N0: j, A: k - j, B: int64(b), Traces: traces}
			}
		}
		trace := minplus.Inf64
		for i, row := range powers[k] {
			if !math.IsInf(row[i], 1) {
				trace = min(trace, int64(row[i]))
			}
		}
		powers, traces = append(powers, powers[k].times(powers[1])), append(traces, trace)
	}
	return nil
}

// collidingDevice gives every matrix the same hash.
type collidingDevice struct{ cpu.Loop }

func (collidingDevice) Reserve(ctx context.Context, n, count int) (raw.Workspace, error) {
	space, err := minplus.ReserveOnHost(ctx, nil, n, count)
	return collidingWorkspace{space}, err
}

type collidingWorkspace struct{ raw.Workspace }

func (w collidingWorkspace) Summarize(ctx context.Context, x int) (raw.Summary, error) {
	summary, err := w.Workspace.Summarize(ctx, x)
	summary.Hash = 0
	return summary, err
}

func TestFindPeriodAgainstTheDefinition(t *testing.T) {
	const maxPower = 40
	random, long := rand.New(rand.NewPCG(5, 5)), 0
	for trial := range 400 {
		n, centre := 1+random.IntN(9), []int{0, 30000, -32700}[trial%3]
		a := randomMatrix(random, n, n, centre-9, centre+9, []float64{0.2, 0.7, 0.8, 0.85}[trial%4])
		want := periodByDefinition(a, maxPower)
		for _, be := range []minplus.Backend{nil, collidingDevice{}} {
			got, err := minplus.FindPeriodContext(t.Context(), be, a, minplus.PeriodOptions{MaxPower: maxPower})
			if !reflect.DeepEqual(got, want) || (want == nil && !errors.Is(err, minplus.ErrNoPeriod)) {
				t.Fatalf("for\n%v\ngot %+v (%v), want %+v", a, got, err, want)
			}
		}
		if want != nil && want.A > 3 {
			long++
		}
	}
	if long == 0 {
		t.Error("no period was longer than the powers that are kept")
	}
}

func TestPeriodGivesEveryTrace(t *testing.T) {
	period := must(minplus.FindPeriod(matrixOf(2, 2, inf, 30000, 29000, inf)))
	for k, want := range map[int64]int64{0: 0, 1: minplus.Inf64, 2: 59000, 1e12: 295e14, 1e12 + 1: minplus.Inf64} {
		if got := must(period.Trace(k)); got != want {
			t.Errorf("power %d: got %d, want %d", k, got, want)
		}
	}
	if _, err := period.Trace(1e18); !errors.Is(err, minplus.ErrOverflow) {
		t.Errorf("beyond 64 bits: got %v", err)
	}
}
