package main

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/tropical/tropical/domination"
)

// play has a progress hear each status at a time, in seconds, and returns what it wrote.
func play(width int, statuses map[int]domination.Status, seconds int) string {
	var out strings.Builder
	start := time.Unix(0, 0)
	p := newProgress(&out, start)
	p.width, p.advice = width, "take a book"
	p.begin("m = 9")
	for second := range seconds {
		if status, ok := statuses[second]; ok {
			p.report(status)
		}
		p.tick(start.Add(time.Duration(second) * time.Second))
	}
	p.erase()
	return out.String()
}

func TestALogTellsOfSilentStagesAndOfHours(t *testing.T) {
	got := play(0, map[int]domination.Status{
		5:  {Stage: "sweeping", Done: 1, Total: 100, Left: 8 * time.Hour},
		20: {Stage: "checking", Done: 7},
	}, 30)
	const want = `m = 9: setting up, 2s so far
gamma: m = 9 has about 8.0 h to go; take a book
m = 9: sweeping, 1%, 5s so far, about 8.0 h left
m = 9: sweeping, 1%, 15s so far, about 8.0 h left
m = 9: checking, step 7, 25s so far
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
	if got := play(0, map[int]domination.Status{0: {Stage: "sweeping", Left: time.Second}}, 2); got != "" {
		t.Errorf("a short run wrote %q", got)
	}
	if lines := strings.Count(play(0, nil, 24*3600), "\n"); lines > 200 {
		t.Errorf("a day's log has %d lines", lines)
	}
}

func TestATerminalHasOneLineThatFitsAndIsErased(t *testing.T) {
	got := play(25, map[int]domination.Status{3: {Stage: "x"}}, 4)
	if want := "\rm = 9: setting up, 2s so\rm = 9: x, 3s so far     \r" + strings.Repeat(" ", 19) + "\r"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMoreThreadsThanCPUsAreWarnedOf(t *testing.T) {
	for settings, says := range map[string]string{
		"":                                      "gain nothing",
		"SLURM_JOB_ID=7":                        "--cpus-per-task=8",
		"SLURM_JOB_ID=7 OMPI_COMM_WORLD_SIZE=2": "--map-by slot:PE=8",
	} {
		c := &config{threads: 8}
		if err := c.tooManyThreads(1, environment(settings)); err == nil || !strings.Contains(err.Error(), says) || c.tooManyThreads(8, environment(settings)) != nil {
			t.Errorf("%q: got %v, want %q", settings, err, says)
		}
	}
	if code, _, stderr := gamma(t.Context(), "-m", "2", "-threads", "5000"); code != 0 || !strings.Contains(stderr, "-threads 5000, but") {
		t.Errorf("exit code %d and %q", code, stderr)
	}
}

// cancelling ends a context at its first write, and counts the bytes.
type cancelling struct {
	cancel  context.CancelFunc
	written int
}

func (w *cancelling) Write(data []byte) (int, error) {
	w.cancel()
	w.written += len(data)
	return len(data), nil
}

func TestASignalStopsALongOutput(t *testing.T) {
	for _, line := range []string{"-m 3 -n 3..1e15", "-m 3 -n 1e5 -set", "-m 3 -n 1e5 -set -format json"} {
		c, err := parse(strings.Fields(line))
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		out := &cancelling{cancel: cancel}
		if err := execute(ctx, c, out, io.Discard); !errors.Is(err, context.Canceled) || out.written > 1e4 {
			t.Errorf("gamma %s wrote %d bytes (%v)", line, out.written, err)
		}
	}
}

func TestASignalEndsWorkThatDoesNotLook(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := (&job{ctx: ctx, progress: newProgress(io.Discard, time.Now())}).supervise(func() error {
		cancel()
		<-t.Context().Done()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
