package parallel

import (
	"runtime"
	"sync/atomic"
)

// Waking a thread takes longer than a 128×128 product. So a helper that has
// finished a job lingers for some 100 µs, in case another follows, and then exits.
var (
	lingering atomic.Int64 // helpers that no job has claimed
	claimed   = make(chan *job, 1024)
)

// recruit gives a job one helper.
func recruit(j *job) {
	if claimOne() {
		claimed <- j
	} else {
		go help(j)
	}
}

func claimOne() bool {
	for n := lingering.Load(); n > 0; n = lingering.Load() {
		if lingering.CompareAndSwap(n, n-1) {
			return true
		}
	}
	return false
}

func help(j *job) {
	for j != nil {
		j.busy.RLock()
		j.work(int(j.helpers.Add(1)))
		lingering.Add(1) // before the caller can return and look for a helper
		j.busy.RUnlock()
		j = nextJob()
	}
}

func nextJob() (j *job) {
	arrived := func() bool {
		select {
		case j = <-claimed:
		default:
		}
		return j != nil
	}
	if spinUntil(arrived) || claimOne() { // to leave, a helper claims itself
		return j
	}
	return <-claimed
}

// spinUntil polls for a short while, making way for any other goroutine.
func spinUntil(done func() bool) bool {
	for range 200 {
		for range 100 {
			if done() {
				return true
			}
		}
		runtime.Gosched()
	}
	return false
}
