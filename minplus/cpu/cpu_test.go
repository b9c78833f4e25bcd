package cpu_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/backendtest"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/wide"
)

var longTests = os.Getenv("TROPICAL_LONG") == "1"

// testedKernels is every kernel, unless ONLY_KERNEL names one. The run under Bochs sets that,
// because its other kernels are the very code that is tested natively.
func testedKernels() []cpu.Kernel {
	if kernel := os.Getenv("ONLY_KERNEL"); kernel != "" {
		return []cpu.Kernel{cpu.Kernel(kernel)}
	}
	return cpu.Kernels()
}

func backend(t *testing.T, opts cpu.Options) *cpu.Backend {
	t.Helper()
	be, err := cpu.New(opts)
	if err != nil {
		t.Fatal(err)
	}
	return be
}

func randomMatrix(rows, cols, limit int) *minplus.Matrix {
	random, m := rand.New(rand.NewPCG(uint64(rows), uint64(cols))), minplus.New(rows, cols)
	for i := range rows {
		for j := range cols {
			m.Set(i, j, int16(random.IntN(limit)))
		}
	}
	return m
}

func TestConformance(t *testing.T) {
	for _, kernel := range testedKernels() {
		t.Run(string(kernel), func(t *testing.T) {
			t.Parallel()
			be := backend(t, cpu.Options{Kernel: kernel, Threads: 3})
			if be.Kernel() != kernel || be.Threads() != 3 {
				t.Fatalf("got kernel %s and %d threads", be.Kernel(), be.Threads())
			}
			t.Run("int16", func(t *testing.T) { backendtest.Run(t, be) })
			if kernel == cpu.Portable && kernel != cpu.Kernels()[0] && !longTests {
				return // it is slow, and TestLimits runs it in every type
			}
			t.Run("int32", func(t *testing.T) { backendtest.RunOf(t, cpu.Of[int32](be)) })
			t.Run("int64", func(t *testing.T) { backendtest.RunOf(t, cpu.Of[int64](be)) })
			t.Run("float32", func(t *testing.T) { backendtest.RunOf(t, cpu.Of[float32](be)) })
			t.Run("float64", func(t *testing.T) { backendtest.RunOf(t, cpu.Of[float64](be)) })
		})
	}
}

func TestLoopConformance(t *testing.T) {
	backendtest.Run(t, cpu.Loop{Threads: 3})
	if longTests {
		backendtest.Run(t, cpu.Loop{})
	}
}

// Runs under emulators set this, so that they cannot pass by testing another kernel.
func TestExpectedKernelIsChosen(t *testing.T) {
	want := cpu.Kernel(os.Getenv("EXPECT_KERNEL"))
	if want == "" {
		want = cpu.Kernels()[0]
	}
	if got := new(cpu.Backend).Kernel(); got != want {
		t.Errorf("the default kernel is %s, want %s", got, want)
	}
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []cpu.Options{{Threads: -1}, {Kernel: "mmx"}} {
		if _, err := cpu.New(opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
	if kernels := cpu.Kernels(); !slices.Contains(kernels, cpu.Portable) {
		t.Errorf("no portable kernel in %v", kernels)
	}
}

func TestEveryWayOfSharingGivesOneResult(t *testing.T) {
	skipIfShort(t)
	for n, s := range [][3]int{{310, 290, 330}, {13, 600, 4100}, {2100, 600, 19}, {1, 1500, 3000}, {3000, 1500, 2}, {530, 40, 2100}, {50, 130, 8300}} {
		limits := []int{1000, 20000}
		if !longTests {
			limits = limits[n%2:][:1]
		}
		for _, limit := range limits {
			a, b := randomMatrix(s[0], s[1], limit), randomMatrix(s[1], s[2], limit)
			want, got := minplus.New(s[0], s[2]), minplus.New(s[0], s[2])
			if err := minplus.MulInto(t.Context(), cpu.Loop{Threads: 2}, want, a, b); err != nil {
				t.Fatal(err)
			}
			for _, threads := range []int{1, 2, 5, 64} {
				err := minplus.MulInto(t.Context(), backend(t, cpu.Options{Threads: threads}), got, a, b)
				if err != nil || !got.Equal(want) {
					t.Errorf("shape %v, values below %d, %d threads: wrong result (%v)", s, limit, threads, err)
				}
			}
		}
	}
}

func TestFirstOverflowIsReportedAcrossBlocks(t *testing.T) {
	a, b := minplus.New(600, 2), minplus.New(2, 2100)
	a.Set(550, 0, 20000)
	b.Set(0, 2099, 20001)
	a.Set(551, 1, -20000)
	b.Set(1, 0, -20000)
	_, err := minplus.Mul(a, b)
	want := minplus.OverflowError{Row: 550, Col: 2099, Value: 40001}
	if got, ok := errors.AsType[*minplus.OverflowError](err); !ok || *got != want {
		t.Errorf("got %v, want %v", err, &want)
	}
}

// fuse is a context that is cancelled once it has been asked often enough.
type fuse struct {
	context.Context
	left atomic.Int64
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationInMidProduct(t *testing.T) {
	skipIfShort(t)
	a, whole, c := randomMatrix(1500, 1500, 1000), minplus.New(1500, 1500), minplus.New(1500, 1500)
	ctx, be := &fuse{Context: t.Context()}, backend(t, cpu.Options{Threads: 1})
	const plenty = 1 << 30
	ctx.left.Store(plenty)
	if err := minplus.MulInto(ctx, be, whole, a, a); err != nil {
		t.Fatal(err)
	}
	ctx.left.Store(plenty - ctx.left.Load() - 2)
	if err := minplus.MulInto(ctx, be, c, a, a); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if c.At(0, 0) == minplus.Inf || c.Equal(whole) {
		t.Error("the product did not stop part of the way through")
	}
}

func TestMulIntoDoesNotAllocate(t *testing.T) {
	if raceDetector {
		t.Skip("sync.Pool drops items on purpose under the race detector")
	}
	for _, s := range [][3]int{{2, 2, 2}, {8, 8, 8}, {60, 60, 60}, {1, 99, 99}, {99, 99, 1}} {
		a, b, c := randomMatrix(s[0], s[1], 100), randomMatrix(s[1], s[2], 100), minplus.New(s[0], s[2])
		allocations := testing.AllocsPerRun(20, func() {
			if err := minplus.MulInto(t.Context(), nil, c, a, b); err != nil {
				t.Fatal(err)
			}
		})
		if allocations > 0 {
			t.Errorf("shape %v: %v allocations", s, allocations)
		}
	}
}

func ExampleOf() {
	be, err := cpu.New(cpu.Options{Threads: 1})
	if err != nil {
		panic(err)
	}
	a, _ := wide.FromSlice(2, 2, []float64{0, 4.5, 1.25, 7})
	square := wide.New[float64](2, 2)
	if err := wide.MulInto(context.Background(), cpu.Of[float64](be), square, a, a); err != nil {
		panic(err)
	}
	fmt.Println(square.Row(1))
	// Output: [1.25 5.75]
}

func ExampleNew() {
	be, err := cpu.New(cpu.Options{Threads: 1, Kernel: cpu.Portable})
	if err != nil {
		panic(err)
	}
	a, _ := minplus.FromSlice(2, 2, []int16{0, 4, 1, 7})
	square := minplus.New(2, 2)
	if err := minplus.MulInto(context.Background(), be, square, a, a); err != nil {
		panic(err)
	}
	fmt.Println(be.Kernel())
	fmt.Println(square)
	// Output:
	// portable
	// [0 4]
	// [1 5]
}
