package cycles

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/minplus/eventgraph"
	"github.com/tropical/tropical/minplus/wide"
)

var peersFile = flag.String("peers", "", "testdata/peers.cc, already compiled")

// compilePeers returns the path of the program that runs LEMON and Boost.
func compilePeers(b *testing.B) string {
	if *peersFile != "" {
		return *peersFile
	}
	path := filepath.Join(b.TempDir(), "peers")
	compiler := exec.CommandContext(b.Context(), "g++", "-O3", "-march=native", "-DNDEBUG", "-o", path, "testdata/peers.cc", "-llemon")
	if output, err := compiler.CombinedOutput(); err != nil {
		b.Skipf("cannot compile the peers: %v\n%s", err, output)
	}
	return path
}

// peer is a running copy of that program, which holds one graph.
type peer struct {
	requests *bufio.Writer
	answers  io.Reader
}

func startPeer[T wide.Element](b *testing.B, program string, n int, arcs []eventgraph.Arc[T]) *peer {
	cmd := exec.CommandContext(b.Context(), program)
	cmd.Stderr = os.Stderr
	in, err := cmd.StdinPipe()
	succeed(b, err)
	out, err := cmd.StdoutPipe()
	succeed(b, err)
	succeed(b, cmd.Start())
	b.Cleanup(func() { _ = cmd.Wait() }) // the end of the context has killed it
	p := &peer{bufio.NewWriter(in), bufio.NewReader(out)}
	fmt.Fprintln(p.requests, n, len(arcs))
	for _, a := range arcs {
		fmt.Fprintln(p.requests, a.From, a.To, a.Time, a.Tokens)
	}
	return p
}

// solve returns the time that the named solver took, and its result.
func (p *peer) solve(b *testing.B, solver string) (seconds, value float64) {
	fmt.Fprintln(p.requests, solver)
	succeed(b, p.requests.Flush())
	_, err := fmt.Fscan(p.answers, &seconds, &value)
	succeed(b, err)
	return seconds, value
}

// timeOf returns the seconds that work takes, starting from a collected heap.
func timeOf(work func()) float64 {
	runtime.GC()
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// samples collects figures from each turn of a benchmark, and reports their medians.
type samples map[string][]float64

func (s samples) add(unit string, value float64) { s[unit] = append(s[unit], value) }

func (s samples) report(b *testing.B) {
	b.ReportMetric(0, "ns/op")
	for unit, values := range s {
		b.ReportMetric(harness.Median(values), unit)
	}
}
