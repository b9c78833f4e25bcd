package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"syscall"
)

func systemAvailable() float64 {
	root := os.DirFS("/")
	free := availableIn(root)
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) == nil {
		mapped, _ := number(root, "proc/self/status", "VmSize:")
		free = min(free, float64(limit.Cur)-1024*mapped)
	}
	return free
}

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
			free = min(free, headroom(root, "sys/fs/cgroup", group, "memory.max", "anon"))
		case "memory":
			free = min(free, headroom(root, "sys/fs/cgroup/memory", group, "memory.limit_in_bytes", "total_rss"))
		}
	}
	return free
}

// headroom is the least unused allowance of a group and its ancestors. Cached
// files do not count as used, since the kernel gives them up.
func headroom(root fs.FS, mount, group, limitFile, usedKey string) float64 {
	free := math.Inf(1)
	for dir := path.Join(mount, group); strings.HasPrefix(dir, mount); dir = path.Dir(dir) {
		if limit, ok := number(root, path.Join(dir, limitFile), ""); ok {
			used, _ := number(root, path.Join(dir, "memory.stat"), usedKey+" ")
			free = min(free, limit-used)
		}
	}
	return free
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
