//go:build !purego

package limit

import "github.com/tropical/tropical/minplus/cpu"

var loops = map[cpu.Kernel]loop{cpu.NEON: {limitPlainNEON, limitNEON, 8}}
