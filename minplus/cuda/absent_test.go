//go:build !cuda || !cgo

package cuda

import "testing"

func TestErrorSaysHowToBuild(t *testing.T) {
	_, err := Open(Options{})
	expectMessage(t, err, "go build -tags cuda")
	_, err = Devices()
	expectMessage(t, err, "go build -tags cuda")
}
