package simd

import (
	"log"
	"os"
	"testing"
)

// The run under Bochs sets ONLY_KERNEL, and tests only that instruction set. Its others
// are the very code that is tested natively.
func TestMain(m *testing.M) {
	if name := os.Getenv("ONLY_KERNEL"); name != "" {
		if Best().Name != name {
			log.Fatalf("the best instruction set is %s, want %s", Best().Name, name)
		}
		available = available[:1]
	}
	m.Run()
}
