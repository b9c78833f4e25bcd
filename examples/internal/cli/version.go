package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version returns the module's version, or failing that its commit, with the
// toolchain and platform: "v1.2.0 (go1.26.0 linux/amd64)".
func version() string {
	info, _ := debug.ReadBuildInfo()
	return fmt.Sprintf("%s (%s %s/%s)", release(info), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

func release(info *debug.BuildInfo) string {
	if info == nil {
		return "devel"
	}
	if v := info.Main.Version; v != "" && v != "(devel)" {
		return v
	}
	var commit, dirty string
	for _, s := range info.Settings {
		switch {
		case s.Key == "vcs.revision":
			commit = fmt.Sprintf("-%.12s", s.Value)
		case s.Key == "vcs.modified" && s.Value == "true":
			dirty = "+dirty"
		}
	}
	return "devel" + commit + dirty
}
