package bench

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tropical/tropical/domination"
)

// BenchmarkCheckpoint reports the time that recording adds at m = 12. The runs
// alternate, since the clock drifts by more than that.
func BenchmarkCheckpoint(b *testing.B) {
	elapsed := map[bool]float64{}
	for b.Loop() {
		for _, recording := range []bool{false, true, true, false} {
			var opts domination.Options
			if recording {
				opts.Checkpoint = b.TempDir()
			}
			runtime.GC()
			start := time.Now()
			_, err := domination.Solve(b.Context(), domination.Problem{M: 12}, opts)
			succeed(b, err)
			elapsed[recording] += time.Since(start).Seconds()
		}
	}
	b.ReportMetric(elapsed[false]/float64(2*b.N), "plain-s")
	b.ReportMetric(100*(elapsed[true]/elapsed[false]-1), "%more")
}

// BenchmarkShards compares the CPU time of four shards and the call that gathers
// them with that of one process, at m = 13. Both keep the same number of cores busy.
func BenchmarkShards(b *testing.B) {
	const shards = 4
	gamma, cores := filepath.Join(b.TempDir(), "gamma.exe"), min(shards, runtime.GOMAXPROCS(0))
	succeed(b, exec.CommandContext(b.Context(), "go", "build", "-o", gamma, "../examples/gamma").Run())
	run := func(threads int, args ...string) (output string, seconds float64) {
		cmd := exec.CommandContext(b.Context(), gamma, append(args, "-m", "13", "-threads", fmt.Sprint(threads))...)
		var stderr strings.Builder
		cmd.Stderr = &stderr
		stdout, err := cmd.Output()
		if err != nil {
			b.Errorf("%v: %v: %s", cmd, err, &stderr)
			return "", 0
		}
		return string(stdout), (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	}
	var single, sharded float64
	for b.Loop() {
		want, seconds := run(cores)
		single += seconds
		dir, free := b.TempDir(), make(chan struct{}, cores)
		var wait sync.WaitGroup
		var each [shards]float64
		for i := range shards {
			free <- struct{}{}
			wait.Go(func() {
				_, each[i] = run(1, "-checkpoint", dir, "-shard", fmt.Sprint(i, "/", shards))
				<-free
			})
		}
		wait.Wait()
		got, seconds := run(cores, "-checkpoint", dir)
		if got != want {
			b.Fatalf("the shards give %s, and one process %s", got, want)
		}
		sharded += seconds
		for _, seconds := range each {
			sharded += seconds
		}
	}
	b.ReportMetric(single/float64(b.N), "single-cpu-s")
	b.ReportMetric(100*(sharded/single-1), "%more")
}
