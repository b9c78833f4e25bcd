package memory

import (
	"encoding/binary"
	"math"
	"syscall"
)

func systemAvailable() float64 {
	size, err := syscall.Sysctl("hw.memsize")
	if err != nil {
		return math.Inf(1)
	}
	var word [8]byte // Sysctl drops a trailing zero byte
	copy(word[:], size)
	return float64(binary.LittleEndian.Uint64(word[:]))
}
