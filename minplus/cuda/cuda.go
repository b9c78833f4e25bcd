// Package cuda is a [minplus.Backend] for NVIDIA GPUs of compute capability 7.0
// and later. It multiplies int16 matrices only. Its results and errors are exactly
// those of the CPU.
//
//	gpu, err := cuda.Open(cuda.Options{})
//	…
//	defer gpu.Close()
//	err = minplus.MulInto(ctx, gpu, dst, a, b)
//
// It has not yet run on real hardware. Its tests execute the shipped PTX in an
// interpreter; see docs/cuda.md.
//
// The driver is linked only under the build tag "cuda", which needs cgo and the
// CUDA 12 headers. Without the tag the package still compiles everywhere, and
// [Open] and [Devices] return an error that says how to build it. With the tag,
// gorgonia.org/cu ends the process as it starts if the driver finds no GPU.
package cuda

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/cuda/internal/kernel"
)

// Device describes a GPU.
type Device struct {
	// Index counts from 0 among the devices that CUDA_VISIBLE_DEVICES shows.
	Index int
	Name  string
	// Major and Minor are the compute capability.
	Major, Minor    int
	Multiprocessors int
	// Memory is the total, in bytes.
	Memory int64
}

func (d Device) capability() int { return 10*d.Major + d.Minor }

// Devices lists the GPUs, whether or not they are new enough for [Open].
func Devices() ([]Device, error) { return listDevices() }

// Options configures [Open]. The zero value is ready to use.
type Options struct {
	// Devices holds the indices of the GPUs to use. If it is empty, all those of
	// compute capability 7.0 and later are used.
	Devices []int
	// MemoryLimit bounds the bytes of matrices on each device. With 0, the bound
	// is what is free there.
	MemoryLimit int64
}

// Backend computes on one or more GPUs, which share each product. It is safe for
// concurrent use; a device does one call's work at a time.
type Backend struct {
	devices []*device
	calls   sync.RWMutex // each call holds it for reading, and Close for writing
	life    context.Context
	end     context.CancelFunc
}

var _ minplus.DeviceBackend = (*Backend)(nil)

// Open loads the kernels on the chosen devices, and refuses a device on which a
// trial of any kernel or copy differs from the CPU. The trials take a few
// megabytes of each device, whatever the MemoryLimit. The caller must close the result.
func Open(opts Options) (*Backend, error) {
	if opts.MemoryLimit < 0 {
		return nil, fmt.Errorf("cuda: the memory limit is %d; it cannot be negative", opts.MemoryLimit)
	}
	all, err := listDevices()
	if err != nil {
		return nil, err
	}
	chosen, err := choose(all, opts.Devices)
	if err != nil {
		return nil, err
	}
	return open(chosen, opts.MemoryLimit)
}

func choose(all []Device, indices []int) ([]Device, error) {
	if len(all) == 0 {
		return nil, errors.New("cuda: there is no device")
	}
	if len(indices) == 0 {
		if usable := slices.DeleteFunc(slices.Clone(all), tooOld); len(usable) > 0 {
			return usable, nil
		}
		indices = []int{0}
	}
	var chosen []Device
	for n, i := range indices {
		switch {
		case i < 0 || i >= len(all):
			return nil, fmt.Errorf("cuda: there is no device %d: the last is %d", i, len(all)-1)
		case slices.Contains(indices[:n], i):
			return nil, fmt.Errorf("cuda: device %d is named twice", i)
		case tooOld(all[i]):
			return nil, fmt.Errorf("cuda: device %d (%s) has compute capability %d.%d, and 7.0 is needed",
				i, all[i].Name, all[i].Major, all[i].Minor)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

func tooOld(d Device) bool { return d.capability() < kernel.LeastCapability }

func open(chosen []Device, memoryLimit int64) (*Backend, error) {
	if least := (tile{padding, padding, padding}).bytes(); memoryLimit > 0 && memoryLimit < least {
		return nil, fmt.Errorf("cuda: %w: the memory limit is %d bytes, and the least product takes %d", minplus.ErrMemory, memoryLimit, least)
	}
	be := new(Backend)
	be.life, be.end = context.WithCancel(context.Background())
	for _, info := range chosen {
		be.devices = append(be.devices, startDevice(info))
	}
	err := be.each(context.Background(), be.devices, func(_ context.Context, _ int, d *device) error { return d.open() })
	if err == nil {
		err = be.selfCheck(context.Background())
	}
	if err != nil {
		return nil, errors.Join(err, be.Close())
	}
	for _, d := range be.devices {
		d.memoryLimit = memoryLimit // only now: smaller tiles would leave part of a kernel untried
	}
	return be, nil
}

// Close stops the calls in progress, and frees everything that the backend
// holds, its open workspaces too. A second Close does nothing.
func (be *Backend) Close() error {
	if be.end == nil {
		return nil
	}
	be.end()
	be.calls.Lock()
	defer be.calls.Unlock()
	var errs []error
	for _, d := range be.devices {
		errs = append(errs, d.stop())
	}
	return errors.Join(errs...)
}

// each runs work on the threads of the given devices at once. A failure on one
// stops the rest.
func (be *Backend) each(parent context.Context, devices []*device, work func(ctx context.Context, i int, d *device) error) error {
	be.calls.RLock()
	defer be.calls.RUnlock()
	if be.life == nil || be.life.Err() != nil {
		return errClosed
	}
	if err := parent.Err(); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	defer context.AfterFunc(be.life, cancel)()

	errs := make([]error, len(devices))
	var wait sync.WaitGroup
	for i, d := range devices {
		wait.Go(func() {
			if errs[i] = d.do(ctx, func() error { return work(ctx, i, d) }); errs[i] != nil {
				cancel()
			}
		})
	}
	wait.Wait()

	interrupted := func(err error) bool { return err != nil && err == ctx.Err() } //nolint:errorlint // a joined error holds more
	if !slices.ContainsFunc(errs, interrupted) {
		return errors.Join(errs...)
	}
	return cmp.Or(errors.Join(slices.DeleteFunc(errs, interrupted)...), parent.Err(), errClosed)
}

// split shares n rows or columns, in whole tiles, among devices in proportion to
// their multiprocessors. Device i gets bounds[i]…bounds[i+1]−1, which is never
// empty: a small n leaves some devices out.
func (be *Backend) split(n int) (devices []*device, bounds []int) {
	var units int64
	for _, d := range be.devices {
		units += int64(d.Multiprocessors)
	}
	bounds = []int{0}
	for _, d := range be.devices {
		start := bounds[len(devices)]
		if start == n {
			break
		}
		share := ints.CeilDiv(int64(n-start)*int64(d.Multiprocessors), units*kernel.TileRows) * kernel.TileRows
		devices, bounds = append(devices, d), append(bounds, start+int(min(share, int64(n-start))))
		units -= int64(d.Multiprocessors)
	}
	return devices, bounds
}
