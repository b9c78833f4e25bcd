package domination

import (
	"slices"
	"testing"
	"time"
)

func TestAnExtrapolationSaysSoAndCountsExactly(t *testing.T) {
	for _, c := range []struct {
		manyEntries float64
		measured    int
	}{{1e9, 8}, {1000, 5}, {0, 1}} {
		request, err := newCall(t.Context(), Problem{M: 8}, 0, Options{})
		if err != nil {
			t.Fatal(err)
		}
		cost, err := request.estimate(c.manyEntries)
		if err != nil || cost.MeasuredM != c.measured || cost.States != 1386 || cost.Stripes != 12 || cost.Memory < 64*1386 {
			t.Errorf("up to %g entries: got %+v (%v)", c.manyEntries, cost, err)
		}
	}
}

func TestAnEstimateOfPruningHasNoStripes(t *testing.T) {
	cost, err := Estimate(t.Context(), Problem{M: 6}, Options{Method: Prune})
	if err != nil || cost.MeasuredM != 6 || cost.States != 225 || cost.Stripes != 0 || cost.PerStripe != 0 || cost.Memory < 225 {
		t.Errorf("got %+v (%v)", cost, err)
	}
}

func TestAnEstimateOfOneGraphTakesItsCheaperSide(t *testing.T) {
	cost, err := EstimateValue(t.Context(), Problem{Graph: Grid, M: 1000}, 6, Options{})
	if err != nil || cost.Height != 6 || cost.MeasuredM != 6 || cost.Proved || cost.Stripes != 0 {
		t.Errorf("got %+v (%v)", cost, err)
	}
	if cost, err = EstimateValue(t.Context(), Problem{Graph: Torus, M: 1001}, 1500, Options{}); err != nil || !cost.Proved {
		t.Errorf("got %+v (%v)", cost, err)
	}
}

func TestRoughTime(t *testing.T) {
	for seconds, want := range map[float64]string{0.2: "under a second", 34: "roughly 30 s", 200: "roughly 3 min", 1e5: "roughly 30 h", 1e8: "roughly 1000 days"} {
		if got := roughTime(seconds); got != want {
			t.Errorf("%g seconds: got %s, want %s", seconds, got, want)
		}
	}
}

func TestTheTimeLeftIgnoresASlowStartAndWaitsUntilItIsSteady(t *testing.T) {
	p, start := stepTimer{together: 2, warmUp: 2}, time.Now()
	p.mark(start)
	var got []time.Duration
	for _, end := range []time.Duration{25, 31, 35, 41, 65, 71, 75, 81} { // two are slow later, too
		p.mark(start.Add(end))
		got = append(got, p.timeFor(100))
	}
	if want := []time.Duration{0, 0, 0, 0, 0, 500, 500, 500}; !slices.Equal(got, want) {
		t.Errorf("got %d, want %d", got, want)
	}
}
