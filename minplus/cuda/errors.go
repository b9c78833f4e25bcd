package cuda

import (
	"errors"
	"fmt"

	"github.com/tropical/tropical/minplus"
)

var errClosed = errors.New("cuda: the backend is closed")

// DriverError is a failure that the CUDA driver reported, for [errors.As]. After
// a fault in a kernel the driver fails every later call on that device.
type DriverError struct {
	// Device is the index of the device, or −1 if none was concerned.
	Device int
	// Call names the driver's function and, after a launch, the kernel.
	Call string
	// Code is the CUresult, and Name its name, such as "OutOfMemory".
	Code int
	Name string
}

// Error names the device, the call and the result.
func (e *DriverError) Error() string {
	if e.Device < 0 {
		return fmt.Sprintf("cuda: %s: %s (%d)", e.Call, e.Name, e.Code)
	}
	return fmt.Sprintf("cuda: device %d: %s: %s (%d)", e.Device, e.Call, e.Name, e.Code)
}

// Is makes the driver's OutOfMemory match [minplus.ErrMemory].
func (e *DriverError) Is(target error) bool {
	const outOfMemory = 2
	return e.Code == outOfMemory && target == minplus.ErrMemory
}
