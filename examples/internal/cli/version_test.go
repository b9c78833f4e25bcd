package cli

import (
	"runtime/debug"
	"testing"
)

func TestRelease(t *testing.T) {
	checkout := []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.modified", Value: "true"}}
	for want, info := range map[string]*debug.BuildInfo{
		"devel":                    nil,
		"v1.2.0":                   {Main: debug.Module{Version: "v1.2.0"}, Settings: checkout},
		"devel-0123456789ab+dirty": {Main: debug.Module{Version: "(devel)"}, Settings: checkout},
	} {
		if got := release(info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
