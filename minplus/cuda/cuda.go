// Package cuda is a [minplus.Backend] for NVIDIA GPUs.
package cuda

import (
	"context"
	"errors"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/raw"
)

var errNotBuilt = errors.New("cuda: this program was built without CUDA: install the CUDA 12 toolkit and build with `go build -tags cuda` (see docs/cuda.md)")

// Options configures [Open]. The zero value means all devices.
type Options struct{}

// Backend computes products on one or more GPUs.
type Backend struct{}

var _ minplus.DeviceBackend = (*Backend)(nil)

// Open returns a backend on the chosen devices.
func Open(Options) (*Backend, error) { return nil, errNotBuilt }

// Close frees everything that the backend holds.
func (*Backend) Close() error { return errNotBuilt }

// Product implements [minplus.Backend].
func (*Backend) Product(context.Context, raw.Matrix, raw.Matrix, raw.Matrix, bool) error {
	return errNotBuilt
}

// Reserve implements [minplus.DeviceBackend].
func (*Backend) Reserve(context.Context, int, int) (minplus.Workspace, error) {
	return nil, errNotBuilt
}
