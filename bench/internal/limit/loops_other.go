//go:build purego || !(amd64 || arm64)

package limit

import "github.com/tropical/tropical/minplus/cpu"

var loops map[cpu.Kernel]loop
