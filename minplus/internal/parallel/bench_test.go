package parallel

import (
	"fmt"
	"testing"
	"time"
)

// BenchmarkEach runs two tasks of a fixed length. With two idle processors, the time
// beyond that length is the cost of sharing.
func BenchmarkEach(b *testing.B) {
	for _, length := range []time.Duration{10 * time.Microsecond, 100 * time.Microsecond} {
		b.Run(fmt.Sprint(length), func(b *testing.B) {
			for b.Loop() {
				_ = Each(b.Context(), 2, 2, func(_, _ int) error {
					for start := time.Now(); time.Since(start) < length; {
						continue
					}
					return nil
				})
			}
		})
	}
}
