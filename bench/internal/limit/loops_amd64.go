//go:build !purego

package limit

import "github.com/tropical/tropical/minplus/cpu"

var loops = map[cpu.Kernel]loop{cpu.AVX2: {limitPlainAVX2, limitAVX2, 16}, cpu.AVX512: {limitPlainAVX512, limitAVX512, 32}}
