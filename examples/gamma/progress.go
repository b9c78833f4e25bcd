package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// progress shows how far a run is: as a bar on a terminal, and elsewhere as a
// plain line now and then, which suits a log.
type progress struct {
	out      io.Writer
	label    string
	terminal bool
	now      func() time.Time

	start     time.Time // of the first report
	startDone int       // work from before this run says nothing of its speed
	due       time.Time
	width     int // of the bar on the screen
}

func newProgress(out io.Writer, label string) *progress {
	file, ok := out.(*os.File)
	return &progress{out: out, label: label, terminal: ok && term.IsTerminal(int(file.Fd())), now: time.Now}
}

// pause grows with the run, so that a day's log stays short.
func (p *progress) pause(elapsed time.Duration) time.Duration {
	if p.terminal {
		return 200 * time.Millisecond
	}
	return min(max(10*time.Second, elapsed/2), 10*time.Minute)
}

func (p *progress) update(done, total int) {
	now := p.now()
	if p.start.IsZero() {
		p.start, p.startDone, p.due = now, done, now.Add(p.pause(0))
	}
	if now.Before(p.due) || done <= p.startDone {
		return
	}
	elapsed := now.Sub(p.start)
	p.due = now.Add(p.pause(elapsed))
	line := fmt.Sprintf("%s: step %d, %v so far", p.label, done, elapsed.Round(time.Second))
	if total > 0 {
		left := time.Duration(float64(elapsed) * float64(total-done) / float64(done-p.startDone))
		line = fmt.Sprintf("%s: %s%d%%, about %v left", p.label, p.bar(done, total), 100*done/total, left.Round(time.Second))
	}
	if !p.terminal {
		fmt.Fprintln(p.out, line)
		return
	}
	fmt.Fprintf(p.out, "\r%-*s", p.width, line)
	p.width = len(line)
}

func (p *progress) bar(done, total int) string {
	const cells = 24
	if !p.terminal {
		return ""
	}
	return fmt.Sprintf("[%-*s] ", cells, strings.Repeat("#", cells*done/total))
}

// clear takes the bar off the screen.
func (p *progress) clear() {
	if p.width > 0 {
		fmt.Fprintf(p.out, "\r%*s\r", p.width, "")
	}
}
