package cuda

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus"
)

func expectMessage(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestChoose(t *testing.T) {
	all := []Device{{Index: 0, Name: "old", Major: 6, Minor: 1}, {Index: 1, Major: 7}, {Index: 2, Major: 12}}
	if got, err := choose(all, nil); err != nil || !slices.Equal(got, all[1:]) {
		t.Errorf("by default: got %v, %v", got, err)
	}
	for want, indices := range map[string][]int{
		"no device 3": {1, 3}, "no device -1": {-1}, "1 is named twice": {1, 2, 1}, "(old) has compute capability 6.1": {0},
	} {
		_, err := choose(all, indices)
		expectMessage(t, err, want)
	}
	_, err := choose(all[:1], nil)
	expectMessage(t, err, "7.0 is needed")
	_, err = choose(nil, nil)
	expectMessage(t, err, "there is no device")
	_, err = Open(Options{MemoryLimit: -1})
	expectMessage(t, err, "cannot be negative")
}

func TestSplit(t *testing.T) {
	be := &Backend{devices: []*device{{Device: Device{Multiprocessors: 120}}, {Device: Device{Multiprocessors: 40}}}}
	for n, want := range map[int][]int{
		1: {0, 1}, 128: {0, 128}, 129: {0, 128, 129}, 4096: {0, 3072, 4096}, math.MaxInt32: {0, 3 << 29, math.MaxInt32},
	} {
		if devices, got := be.split(n); !slices.Equal(got, want) || len(devices) != len(want)-1 {
			t.Errorf("%d: got %v on %d devices, want %v", n, got, len(devices), want)
		}
	}
}

func TestFitTile(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	size := func() int { return 1 + random.IntN(1<<random.IntN(31)) }
	smallest := tile{padding, padding, padding}
	for range 10000 {
		rows, cols, depth, room := size(), size(), size()-1, random.Int64N(1<<random.IntN(40))
		got := fitTile(rows, cols, depth, room)
		if got.bytes() > room && got != smallest || got.rows%padding+got.cols%padding+got.depth%padding != 0 ||
			min(got.rows, got.cols, got.depth) < padding {
			t.Fatalf("%d×%d×%d in %d bytes: got %+v", rows, cols, depth, room, got)
		}
	}
	if got, want := fitTile(1000, 2000, 3000, 1e9), (tile{1008, 2000, 3008}); got != want {
		t.Errorf("a product that fits: got %+v, want %+v", got, want)
	}
	if got := fitTile(131562, 131562, 131562, 32e9); min(got.rows, got.cols) < 32000 {
		t.Errorf("a product of three times the memory: got %+v, which sends the operands too often", got)
	}
}

func TestProductChecksShapes(t *testing.T) {
	a := minplus.New(2, 3).Raw()
	if err := new(Backend).Product(t.Context(), a, a, a, false); !errors.Is(err, minplus.ErrShape) {
		t.Errorf("got %v, want ErrShape", err)
	}
}

func TestZeroBackendIsClosed(t *testing.T) {
	var be Backend
	a := minplus.Identity(2)
	err := be.Product(t.Context(), minplus.New(2, 2).Raw(), a.Raw(), a.Raw(), false)
	if !errors.Is(err, errClosed) || be.Close() != nil {
		t.Errorf("got %v, want %v", err, errClosed)
	}
}
