//go:build !linux && !darwin && !windows

package memory

import "math"

func systemAvailable() float64 { return math.Inf(1) }
