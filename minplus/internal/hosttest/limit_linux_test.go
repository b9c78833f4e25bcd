package hosttest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/sweep"
	"github.com/tropical/tropical/minplus/walk"
	"github.com/tropical/tropical/minplus/wide"
)

// errorOf drops the result of a call.
func errorOf[T any](_ T, err error) error { return err }

// largeCalls holds calls that need some hundreds of megabytes. Each function builds the
// operands, and returns the call.
var largeCalls = map[string]func(ctx context.Context) func() error{
	"Mul": func(context.Context) func() error {
		a, b := dense[float32](9000, 4), dense[float32](4, 9000)
		return func() error { return errorOf(wide.Mul(a, b)) }
	},
	"MulWitness": func(context.Context) func() error {
		a, b := dense[int32](5000, 4), dense[int32](4, 5000)
		return func() error {
			_, _, err := wide.MulWitness(a, b)
			return err
		}
	},
	"BottleneckMul": func(ctx context.Context) func() error {
		a, b := dense[float64](6000, 4), dense[float64](4, 6000)
		return func() error { return errorOf(wide.BottleneckMul(ctx, nil, a, b)) }
	},
	"Assign": func(ctx context.Context) func() error {
		a := dense[float64](2_500_000, 8)
		return func() error { return errorOf(wide.Assign(ctx, a)) }
	},
	"Eigen": func(context.Context) func() error {
		a := ring(700_000)
		return func() error { return errorOf(wide.Eigen(a)) }
	},
	"CycleRatio": func(ctx context.Context) func() error {
		g := timetable(900)
		return func() error {
			_, _, err := g.CycleRatio(ctx)
			return err
		}
	},
	"Analyze": func(ctx context.Context) func() error {
		g := timetable(500)
		return func() error { return errorOf(g.Analyze(ctx)) }
	},
	"Distances": func(ctx context.Context) func() error {
		g := must(shortest.Prepare(ctx, grid[int32](400, 1), shortest.Options{}))
		return func() error { return errorOf(g.Distances(ctx, ints.UpTo[int](300), nil)) }
	},
	"Factor and Reweight": func(ctx context.Context) func() error {
		g, jams := must(shortest.Prepare(ctx, grid[int32](450, 1), shortest.Options{})), grid[int32](450, 2)
		return func() error {
			if err := g.Factor(ctx); err != nil {
				return err
			}
			next, err := g.Reweight(ctx, jams)
			if err != nil {
				return err
			}
			return errors.Join(next.Factor(ctx), errorOf(next.Distance(ctx, 0, 200_000)))
		}
	},
	"Sweep": func(ctx context.Context) func() error {
		states := shiftRegister(1 << 20)
		return func() error {
			s, err := sweep.New(ctx, states, sweep.Options{Rows: ints.UpTo[int](128)})
			if err != nil {
				return err
			}
			return errorOf(s.Period(ctx))
		}
	},
	"Walk": func(ctx context.Context) func() error {
		states := shiftRegister(1 << 19)
		return func() error {
			m, err := walk.FromFactored(ctx, nil, states)
			if err != nil {
				return err
			}
			_, _, err = m.Trace(ctx, 3, walk.Options{})
			return err
		}
	},
}

// Under a limit on address space, an estimate that is too low kills the process. So each
// call runs in new processes, with more and more room until it is no longer refused. The
// least room that it accepts is the hardest case.
func TestLargeCallsAreRefusedOrFit(t *testing.T) {
	const roomVariable, step, most = "TROPICAL_TEST_ROOM", 50e6, 3e9
	info, _ := debug.ReadBuildInfo()
	if !long() || strconv.IntSize == 32 || slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("it needs TROPICAL_LONG=1, 64 bits and no race detector")
	}
	for name, prepare := range largeCalls {
		t.Run(name, func(t *testing.T) {
			if room, err := strconv.ParseUint(os.Getenv(roomVariable), 10, 64); err == nil {
				callWithRoom(t, prepare(t.Context()), room)
				return
			}
			for room := uint64(3 * step); room <= most; room += max(step, room/5) {
				child := exec.Command(os.Args[0], "-test.v", "-test.run="+strings.ReplaceAll(t.Name(), "/", "/^")+"$")
				child.Env = append(os.Environ(), fmt.Sprint(roomVariable, "=", room))
				out, err := child.CombinedOutput()
				if child.ProcessState == nil { // an emulator may not start it
					t.Skip(err)
				}
				if err != nil {
					t.Fatalf("with %d MB: %v\n%.3000s", room/1e6, err, out)
				}
				if !bytes.Contains(out, []byte("--- SKIP")) {
					t.Logf("it fits in %d MB", room/1e6)
					return
				}
			}
			t.Error("it was always refused")
		})
	}
}

// callWithRoom makes a call that may map only so many more bytes, and skips the test if
// the call is refused.
func callWithRoom(t *testing.T, call func() error, room uint64) {
	var pages uint64
	must(fmt.Sscan(string(must(os.ReadFile("/proc/self/statm"))), &pages))
	limit := pages*uint64(os.Getpagesize()) + room
	if err := syscall.Setrlimit(syscall.RLIMIT_AS, &syscall.Rlimit{Cur: limit, Max: limit}); err != nil {
		t.Fatal(err)
	}
	if err := call(); errors.Is(err, minplus.ErrMemory) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
}
