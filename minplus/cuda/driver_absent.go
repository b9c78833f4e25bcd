//go:build !cuda || !cgo

package cuda

import "errors"

var errNotBuilt = errors.New("cuda: this program was built without CUDA: " +
	"install the CUDA 12 toolkit and build with CGO_ENABLED=1 go build -tags cuda (see docs/cuda.md)")

func listDevices() ([]Device, error) { return nil, errNotBuilt }

func openDriver(Device) (driver, error) { return nil, errNotBuilt }
