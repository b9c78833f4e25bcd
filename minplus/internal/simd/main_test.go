package simd

import (
	"log"
	"os"
	"testing"
)

// A run under an emulator sets EXPECT_KERNEL, and tests only that instruction set. The
// others are slow there, and are tested natively.
func TestMain(m *testing.M) {
	if name := os.Getenv("EXPECT_KERNEL"); name != "" {
		if Best().Name != name {
			log.Fatalf("the best instruction set is %s, want %s", Best().Name, name)
		}
		available = available[:1]
	}
	m.Run()
}
