package cuda

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/memory"
)

// device is a GPU and the thread that drives it: a context is current on one OS
// thread. Apart from do and stop, its methods run on that thread.
type device struct {
	Device
	jobs chan func()

	driver      driver
	limits      limits
	memoryLimit int64
	allocations map[pointer]int64
	report      pointer
	staging     []int16
}

// limits bound the pieces that work is cut into.
type limits struct {
	staging     int   // entries in one copy to or from the host
	launchDepth int   // the depth of one launch
	launchPairs int64 // add-and-min pairs for each resident block of one launch
	panel       int64 // bytes of a workspace's sums
	scanBlocks  int64 // blocks of a scanning kernel for each multiprocessor
}

// A launch cannot be interrupted, and the driver ends one that holds up a
// display for seconds. These limits keep it to a fraction of one.
var defaultLimits = limits{staging: 1 << 23, launchDepth: 1 << 16, launchPairs: 1 << 33, panel: 1 << 30, scanBlocks: 8}

func startDevice(info Device) *device {
	jobs := make(chan func())
	go func() {
		runtime.LockOSThread() // never unlocked: the thread ends with the goroutine
		for job := range jobs {
			job()
		}
	}()
	return &device{Device: info, jobs: jobs, limits: defaultLimits, allocations: map[pointer]int64{}}
}

// do runs work on the device's thread, unless ctx is done before its turn.
func (d *device) do(ctx context.Context, work func() error) error {
	result := make(chan error, 1)
	select {
	case d.jobs <- func() { result <- work() }:
		return <-result
	case <-ctx.Done():
		return ctx.Err()
	}
}

// stop frees everything and ends the thread. No call of do may be in progress.
func (d *device) stop() error {
	if d.jobs == nil {
		return nil
	}
	err := d.do(context.Background(), d.close)
	close(d.jobs)
	d.jobs = nil
	return err
}

func (d *device) open() (err error) {
	if d.driver, err = openDriver(d.Device); err != nil {
		return err
	}
	report, err := d.driver.allocate(reportBytes)
	if err == nil {
		d.report = report
	}
	return err
}

func (d *device) close() error {
	if d.driver == nil {
		return nil
	}
	var errs []error
	for p := range d.allocations {
		errs = append(errs, d.free(p))
	}
	if d.report != 0 {
		errs = append(errs, d.driver.free(d.report))
	}
	d.staging = nil
	return errors.Join(append(errs, d.driver.close())...)
}

// allocate tells plan how much room there is, and returns a block of the size that it asks
// for. Plan asks for more than the room only if it cannot do with less, which is an error. If
// the driver has less memory than it reported, plan is called again with less room.
func (d *device) allocate(plan func(room int64) (bytes float64)) (pointer, error) {
	room, err := d.room()
	if err != nil {
		return 0, err
	}
	for {
		bytes := plan(room)
		if bytes > float64(room) {
			return 0, errors.Join(err, fmt.Errorf("cuda: device %d: %w: needs %s, and %s is available",
				d.Index, minplus.ErrMemory, memory.Format(bytes), memory.Format(float64(room))))
		}
		var block pointer
		if block, err = d.driver.allocate(int64(bytes)); err == nil {
			d.allocations[block] = int64(bytes)
		}
		if !errors.Is(err, minplus.ErrMemory) {
			return block, err
		}
		room = int64(bytes) * 7 / 8
	}
}

func (d *device) room() (int64, error) {
	free, err := d.driver.freeMemory()
	free -= free / 64 // the driver needs some, to load and launch kernels
	if d.memoryLimit == 0 {
		return free, err
	}
	left := d.memoryLimit
	for _, bytes := range d.allocations {
		left -= bytes
	}
	return min(free, left), err
}

func (d *device) free(block pointer) error {
	delete(d.allocations, block)
	return d.driver.free(block)
}
