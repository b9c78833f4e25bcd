package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
)

func systemAvailable() float64 { return availableIn(os.DirFS("/")) }

// availableIn reads the machine's free memory and the headroom of each control
// group that holds this process.
func availableIn(root fs.FS) float64 {
	free := math.Inf(1)
	if kB, ok := number(root, "proc/meminfo", "MemAvailable:"); ok {
		free = 1024 * kB
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // no file, no limit
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		switch controllers {
		case "":
			free = min(free, version2.headroom(root, group))
		case "memory":
			free = min(free, version1.headroom(root, group))
		}
	}
	return free
}

// controller describes the memory controller of one version of control groups.
type controller struct {
	mount  string
	limits []string // files, each with a number of bytes or "max"
	// used lists the keys in memory.stat for memory that the kernel cannot reclaim. It can
	// reclaim cached files, but not shared memory or tmpfs, which it also counts as cache.
	used []string
}

var (
	version1 = controller{"sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}, []string{"total_rss", "total_shmem"}}
	// Above memory.high, which Slurm sets, a process is not killed, but is slowed almost to a stop.
	version2 = controller{"sys/fs/cgroup", []string{"memory.max", "memory.high"}, []string{"anon", "shmem"}}
)

// headroom is the least unused allowance of a group and its ancestors.
func (c controller) headroom(root fs.FS, group string) float64 {
	free := math.Inf(1)
	for dir := path.Join(c.mount, group); strings.HasPrefix(dir, c.mount); dir = path.Dir(dir) {
		for _, file := range c.limits {
			if limit, ok := number(root, path.Join(dir, file), ""); ok {
				free = min(free, limit-c.inUse(root, dir))
			}
		}
	}
	return free
}

func (c controller) inUse(root fs.FS, dir string) (bytes float64) {
	for _, key := range c.used {
		part, _ := number(root, path.Join(dir, "memory.stat"), key+" ")
		bytes += part
	}
	return bytes
}

// number reads the figure that follows key at the start of a line.
func number(root fs.FS, file, key string) (float64, bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if rest, ok := strings.CutPrefix(line, key); ok {
			figure, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			value, err := strconv.ParseFloat(figure, 64)
			return value, err == nil
		}
	}
	return 0, false
}
