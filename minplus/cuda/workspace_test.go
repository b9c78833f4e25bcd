//go:build cuda

package cuda

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

// eachLayout gives a test matrices of 300×300 that span several panels, and
// several devices.
func eachLayout(t *testing.T, test func(t *testing.T, space raw.Workspace, n int)) {
	for name, devices := range map[string][]Device{"panels": usableDevices(t)[:1], "stripes": severalDevices(t)} {
		t.Run(name, func(t *testing.T) {
			const n = 300
			be := openOn(t, 0, devices...)
			for _, d := range be.devices {
				d.limits.panel = smallLimits.panel
			}
			space, err := be.Reserve(t.Context(), n, 4)
			succeed(t, err)
			test(t, space, n)
			succeed(t, space.Close())
		})
	}
}

func expectDiff(t *testing.T, space raw.Workspace, x, y, want int, wantOK bool) {
	t.Helper()
	if got, ok, err := space.ConstantDiff(t.Context(), x, y); got != want || ok != wantOK || err != nil {
		t.Fatalf("ConstantDiff(%d, %d) = %d, %t, %v; want %d, %t", x, y, got, ok, err, want, wantOK)
	}
}

func TestWorkspaceSeesOperandsChange(t *testing.T) {
	eachLayout(t, func(t *testing.T, space raw.Workspace, n int) {
		ctx, random := t.Context(), rand.New(rand.NewPCG(1, 1))
		a := randomMatrix(random, n, n, 1000)
		succeed(t, space.Load(ctx, 0, a.Raw()))
		for _, span := range []int{1000, 50000} {
			b := randomMatrix(random, n, n, span)
			want, err := minplus.Mul(a, b)
			succeed(t, err)
			succeed(t, space.Load(ctx, 1, b.Raw()))
			succeed(t, space.Load(ctx, 3, want.Raw()))
			succeed(t, space.Mul(ctx, 2, 0, 1))
			expectDiff(t, space, 2, 3, 0, true)
			succeed(t, space.Scale(ctx, 1, -5))
			succeed(t, space.Mul(ctx, 2, 0, 1))
			expectDiff(t, space, 2, 3, -5, true)
		}
	})
}

func TestWorkspaceScansEveryPart(t *testing.T) {
	eachLayout(t, func(t *testing.T, space raw.Workspace, n int) {
		ctx := t.Context()
		expectDiff(t, space, 0, 1, 0, true)
		summarize := func(x int, m *minplus.Matrix) raw.Summary {
			succeed(t, space.Load(ctx, x, m.Raw()))
			summary, err := space.Summarize(ctx, x)
			succeed(t, err)
			return summary
		}
		a := randomMatrix(rand.New(rand.NewPCG(2, 2)), n, n, 100)
		a.Set(1, n-1, raw.Least)
		a.Set(n-1, 1, raw.Greatest)
		for _, i := range []int{0, 127, 128, n - 1} {
			a.Set(i, i, int16(-100-i))
			before := summarize(0, a)
			if want := (raw.Summary{Least: raw.Least, Greatest: raw.Greatest, Trace: a.At(i, i), Hash: before.Hash}); before != want {
				t.Fatalf("got %+v, want %+v", before, want)
			}
			for _, v := range []int16{a.At(i, i) + 1, raw.Inf} {
				b := a.Clone()
				b.Set(i, i, v)
				if summarize(1, b).Hash == before.Hash {
					t.Errorf("the hash misses a change to %d in row %d", v, i)
				}
				expectDiff(t, space, 0, 1, 0, false)
			}
		}
	})
}

func TestWorkspaceOverflow(t *testing.T) {
	eachLayout(t, func(t *testing.T, space raw.Workspace, n int) {
		a := minplus.New(n, n)
		a.Set(200, 7, 20000)
		a.Set(n-1, 7, 20001)
		a.Set(7, 290, 20002)
		succeed(t, space.Load(t.Context(), 0, a.Raw()))
		expectOverflow(t, space.Mul(t.Context(), 1, 0, 0), raw.OverflowError{Row: 200, Col: 290, Value: 40002})
	})
}

func TestWorkspaceRefusesMisuse(t *testing.T) {
	ctx, be := t.Context(), openOn(t, 1e6, severalDevices(t)...)
	for _, size := range [][2]int{{1000, 2}, {math.MaxInt, 1}, {1 << 24, math.MaxInt}} {
		if _, err := be.Reserve(ctx, size[0], size[1]); !errors.Is(err, minplus.ErrMemory) {
			t.Errorf("reserving %v: got %v, want ErrMemory", size, err)
		}
	}
	_, err := be.Reserve(ctx, 0, 1)
	expectMessage(t, err, "cannot reserve")
	space, err := be.Reserve(ctx, 3, 2)
	succeed(t, err)
	expectMessage(t, space.Load(ctx, 0, minplus.New(3, 4).Raw()), "cannot load 3×4")
	expectMessage(t, space.Mul(ctx, 2, 0, 1), "not all in a workspace of 2")
	expectMessage(t, space.Scale(ctx, -1, 0), "not all in a workspace of 2")
	expectMessage(t, space.Mul(ctx, 1, 0, 1), "both the destination and an operand")
	succeed(t, space.Close())
	succeed(t, space.Close())
	expectMessage(t, space.Load(ctx, 0, minplus.New(3, 3).Raw()), "workspace is closed")
	_, err = space.Summarize(ctx, 0)
	expectMessage(t, err, "workspace is closed")
	_, _, err = space.ConstantDiff(ctx, 0, 1)
	expectMessage(t, err, "workspace is closed")
}

// cycles has a period of 2, reached after a few powers.
func cycles(n int) *minplus.Matrix {
	a := randomMatrix(rand.New(rand.NewPCG(3, 3)), n, n, 20)
	a.Set(0, n-1, -70)
	a.Set(n-1, 0, -81)
	return a
}

func expectPeriod(t *testing.T, be *Backend, a *minplus.Matrix) *minplus.Period {
	t.Helper()
	want, err := minplus.FindPeriod(a)
	succeed(t, err)
	got, err := minplus.FindPeriodContext(t.Context(), be, a, minplus.PeriodOptions{})
	succeed(t, err)
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %+v, want %+v", got, want)
	}
	return got
}

func TestFindPeriod(t *testing.T) {
	for name, memoryLimit := range map[string]int64{"on the devices": 0, "in tiles": 150_000} {
		t.Run(name, func(t *testing.T) { expectPeriod(t, openOn(t, memoryLimit, severalDevices(t)...), cycles(140)) })
	}
}
