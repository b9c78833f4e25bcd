//go:build !linux && !darwin

package backendtest

func guarded(n int, _ bool) (data []int16, free func()) { return make([]int16, n), func() {} }
