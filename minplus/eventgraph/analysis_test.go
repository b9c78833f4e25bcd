package eventgraph_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/wide"
)

// checkAgainstBruteForce returns the kind of case that it met.
func checkAgainstBruteForce[T wide.Element](t *testing.T, in eventgraph.Algebra, n int, arcs []eventgraph.Arc[T]) string {
	t.Helper()
	cycles := simpleCycles(n, arcs)
	isCycle := func(c []int) bool {
		return slices.ContainsFunc(cycles, func(d []int) bool { return slices.Equal(c, d) })
	}
	g, err := eventgraph.New(in, n, arcs)
	if slices.ContainsFunc(cycles, func(c []int) bool { return ratioOf(arcs, c) == nil }) {
		e, ok := errors.AsType[*eventgraph.DeadlockError](err)
		if !ok || !isCycle(e.Arcs) || ratioOf(arcs, e.Arcs) != nil || e.Events[0] != arcs[e.Arcs[0]].From {
			t.Fatalf("%v has a deadlock, but the error is %v", arcs, err)
		}
		return "deadlock"
	}
	if err != nil {
		t.Fatal(err)
	}
	ratio, cycle, ratioErr := g.CycleRatio(t.Context())
	a, err := g.Analyze(t.Context())
	if len(cycles) == 0 && errors.Is(ratioErr, wide.ErrAcyclic) && errors.Is(err, wide.ErrAcyclic) {
		return "acyclic"
	}
	if err := errors.Join(ratioErr, err); err != nil {
		t.Fatalf("%v: %v", arcs, err)
	}
	if !isCycle(cycle) || ratioOf(arcs, cycle).Cmp(ratio) != 0 || a.Period.Cmp(ratio) != 0 || !slices.Equal(a.Cycle, cycle) {
		t.Fatalf("%v: got %v on %v, and %v on %v", arcs, ratio, cycle, a.Period, a.Cycle)
	}
	var critical []int
	cycleTimes := make([]*big.Rat, n)
	for _, c := range cycles {
		r := ratioOf(arcs, c)
		switch r.Cmp(ratio) * direction(in) {
		case 1:
			t.Fatalf("%v: %v on %v beats %v", arcs, r, c, ratio)
		case 0:
			critical = append(critical, c...)
		}
		for v, reached := range reachable(n, arcs, arcs[c[0]].From) {
			if reached && (cycleTimes[v] == nil || r.Cmp(cycleTimes[v]) == direction(in)) {
				cycleTimes[v] = r
			}
		}
	}
	slices.Sort(critical)
	if !slices.Equal(a.Critical, slices.Compact(critical)) || !slices.EqualFunc(a.CycleTime, cycleTimes, same) {
		t.Fatalf("%v: got %v and %v, want %v and %v", arcs, a.Critical, a.CycleTime, critical, cycleTimes)
	}
	checkSchedule(t, in, arcs, a)
	if slices.ContainsFunc(cycleTimes, func(r *big.Rat) bool { return !same(r, ratio) }) {
		return "several paces"
	}
	return "one pace"
}

func same(x, y *big.Rat) bool { return x == y || x != nil && y != nil && x.String() == y.String() }

func checkSchedule[T wide.Element](t *testing.T, in eventgraph.Algebra, arcs []eventgraph.Arc[T], a *eventgraph.Analysis) {
	t.Helper()
	hasTightArc := make([]bool, len(a.Start))
	for i, arc := range arcs {
		slack := new(big.Rat).Mul(a.Period, big.NewRat(int64(arc.Tokens), 1))
		slack.Add(slack, a.Start[arc.To]).Sub(slack, a.Start[arc.From]).Sub(slack, rat(arc.Time))
		slack.Mul(slack, big.NewRat(int64(direction(in)), 1))
		if slack.Sign() < 0 || !same(slack, a.Slack[i]) {
			t.Fatalf("%v: arc %d has the slack %v under %v, given as %v", arcs, i, slack, a.Start, a.Slack[i])
		}
		hasTightArc[arc.To] = hasTightArc[arc.To] || slack.Sign() == 0
	}
	for v, tight := range hasTightArc {
		if !tight && same(a.CycleTime[v], a.Period) {
			t.Fatalf("%v: event %d waits for nothing under %v", arcs, v, a.Start)
		}
	}
	if slices.MinFunc(a.Start, (*big.Rat).Cmp).Sign() != 0 {
		t.Fatalf("%v: the schedule %v does not start at 0", arcs, a.Start)
	}
}

func testAnalysis[T wide.Element](t *testing.T, random *rand.Rand, times ...func() T) {
	met := map[string]int{}
	for trial := range trials(1200) {
		n, arcs := randomArcs(random, times[trial%len(times)])
		met[checkAgainstBruteForce(t, eventgraph.Algebra(random.IntN(2)), n, arcs)]++
	}
	if min(met["deadlock"], met["acyclic"], met["one pace"], met["several paces"]) < 30 {
		t.Errorf("too few cases of some kind: %v", met)
	}
}

func TestAnalysisAgreesWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(21, 5))
	sign := func() int64 { return 1 - 2*r.Int64N(2) }
	testAnalysis(t, r, func() int16 { return int16(r.IntN(3)) }, func() int16 { return int16(r.IntN(65533) - 32766) })
	testAnalysis(t, r, func() int32 { return r.Int32N(5) - 2 }, func() int32 { return r.Int32N(math.MaxInt32) })
	testAnalysis(t, r,
		func() int64 { return math.MaxInt64 - 1 - r.Int64N(3) },
		func() int64 { return sign() * (math.MaxInt64 - 1 - r.Int64N(3)) })
	testAnalysis(t, r, func() float32 { return float32(r.IntN(5)) / 10 }, func() float32 { return float32(r.NormFloat64()) })
	testAnalysis(t, r,
		func() float64 { return float64(r.IntN(5)) / 10 },
		func() float64 { return math.Ldexp(r.NormFloat64(), r.IntN(60)) }, // on both sides of 128 bits
		func() float64 { return float64(sign()) * []float64{5e-324, 1, math.MaxFloat64}[r.IntN(3)] })
}

// A schedule without negative slack proves that no cycle is worse than the one returned.
func TestLargerGraphsComeWithAProof(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 6))
	for trial := range trials(30) {
		n, in := 100+random.IntN(400), eventgraph.Algebra(trial%2)
		reach := []int{3, 20, n}[trial%3]
		var arcs []eventgraph.Arc[float64]
		for k := range n * (2 + random.IntN(3)) {
			from, to := k%n, (k+n+random.IntN(reach)-reach/3)%n
			a := eventgraph.Arc[float64]{From: from, To: to, Time: float64(random.IntN(1000)) / 10, Tokens: random.IntN(3)}
			if k%50 == 0 {
				a.To, arcs = 0, append(arcs, eventgraph.Arc[float64]{From: 0, To: from, Time: 50, Tokens: 1})
			}
			if a.To <= a.From {
				a.Tokens++
			}
			arcs = append(arcs, a)
		}
		a, err := newGraph(t, in, n, arcs).Analyze(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for i, arc := range a.Cycle {
			if arcs[arc].To != arcs[a.Cycle[(i+1)%len(a.Cycle)]].From || !slices.Contains(a.Critical, arc) {
				t.Fatalf("trial %d: %v is not a cycle of critical arcs", trial, a.Cycle)
			}
		}
		if r := ratioOf(arcs, a.Cycle); !same(r, a.Period) {
			t.Fatalf("trial %d: the period is %v, and its cycle has %v", trial, a.Period, r)
		}
		checkSchedule(t, in, arcs, a)
	}
}

func newGraph[T wide.Element](t *testing.T, in eventgraph.Algebra, n int, arcs []eventgraph.Arc[T]) *eventgraph.Graph[T] {
	t.Helper()
	g, err := eventgraph.New(in, n, arcs)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func errorOfNew[T wide.Element](n int, arcs ...eventgraph.Arc[T]) error {
	_, err := eventgraph.New(eventgraph.MaxPlus, n, arcs)
	return err
}

func TestNewNamesTheFault(t *testing.T) {
	type arc = eventgraph.Arc[float64]
	var longLoop []arc
	for v := range 25 {
		longLoop = append(longLoop, arc{From: v, To: (v + 1) % 25})
	}
	for _, c := range []struct {
		err, want error
		text      string
	}{
		{errorOfNew(2, arc{Tokens: 1}, arc{To: 1, Tokens: -1}), eventgraph.ErrTokens, "arc 1 (0 → 1)"},
		{errorOfNew(2, arc{From: 2}), wide.ErrVertex, "event 2"},
		{errorOfNew(2, arc{To: -1}), wide.ErrVertex, "event -1"},
		{errorOfNew(2, arc{Time: math.NaN()}), wide.ErrValue, "NaN"},
		{errorOfNew(2, arc{Time: math.Inf(1)}), wide.ErrValue, "+Inf"},
		{errorOfNew(2, eventgraph.Arc[int16]{Time: -32767}), wide.ErrOverflow, "int16"},
		{errorOfNew[int32](-1), wide.ErrShape, "-1 events"},
		{errorOfNew(3, arc{From: 2, To: 1}, arc{From: 1, To: 2}), eventgraph.ErrDeadlock, "cycle 1 → 2 → 1"},
		{errorOfNew(25, longLoop...), eventgraph.ErrDeadlock, "19 → (5 more) → 0"},
	} {
		if !errors.Is(c.err, c.want) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v, want %v with %q", c.err, c.want, c.text)
		}
	}
	if _, err := eventgraph.New[int32](2, 0, nil); err == nil {
		t.Error("an unknown algebra was accepted")
	}
	if _, err := new(eventgraph.Graph[int32]).Analyze(t.Context()); !errors.Is(err, wide.ErrAcyclic) {
		t.Errorf("the zero value gives %v", err)
	}
}

func TestCancellation(t *testing.T) {
	g := newGraph(t, eventgraph.MaxPlus, 1, []eventgraph.Arc[int32]{{Time: 1, Tokens: 1}})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, ratioErr := g.CycleRatio(ctx)
	_, analyzeErr := g.Analyze(ctx)
	_, simulateErr := g.Simulate(ctx, 1, [][]int32{{0}})
	for _, err := range []error{ratioErr, analyzeErr, simulateErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
