package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/tropical/tropical/domination"
)

const (
	quietPeriod = 1500 * time.Millisecond // a shorter run says nothing
	heartbeat   = 200 * time.Millisecond
)

// progress shows on standard error what a run is doing: as one line that changes
// on a terminal, and elsewhere as a plain line now and then, which suits a log.
// It runs on a timer, so it prints even while the library reports nothing.
type progress struct {
	out   io.Writer
	width int // of the terminal, or 0 if out is none

	mutex      sync.Mutex
	label      string
	status     domination.Status
	start, due time.Time
	hasTimed   bool   // a line has shown the time left
	advice     string // for a run of hours, until it is given
	shown      int    // the length of the line on the screen
}

func newProgress(out io.Writer, start time.Time) *progress {
	return &progress{out: out, width: terminalWidth(out), start: start, due: start.Add(quietPeriod)}
}

// terminalWidth returns 0 if out is not a terminal.
var terminalWidth = func(out io.Writer) int {
	file, ok := out.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0
	}
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}

// watch ticks until stop is called.
func (p *progress) watch() (stop func()) {
	ticker, stopped := time.NewTicker(heartbeat), make(chan struct{})
	var watching sync.WaitGroup
	watching.Go(func() {
		for {
			select {
			case now := <-ticker.C:
				p.tick(now)
			case <-stopped:
				return
			}
		}
	})
	return func() {
		ticker.Stop()
		close(stopped)
		watching.Wait()
		p.erase()
	}
}

// begin names the part of the run that the following reports are of.
func (p *progress) begin(label, stage string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.label, p.status = label, domination.Status{Stage: stage}
}

func (p *progress) report(status domination.Status) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.status = status
}

// aside runs something that may write to the same screen.
func (p *progress) aside(write func()) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	write()
}

// note writes a line that stays.
func (p *progress) note(format string, args ...any) {
	p.aside(func() { fmt.Fprintf(p.out, format+"\n", args...) })
}

func (p *progress) erase() {
	if p.shown > 0 {
		fmt.Fprintf(p.out, "\r%*s\r", p.shown, "")
		p.shown = 0
	}
}

func (p *progress) tick(now time.Time) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	elapsed, left := now.Sub(p.start), p.status.Left
	if left >= time.Hour && p.advice != "" {
		p.erase()
		fmt.Fprintf(p.out, "gamma: %s has about %s to go; %s\n", p.label, roughly(left.Seconds()), p.advice)
		p.advice = ""
	}
	firstEstimate := left > 0 && !p.hasTimed && elapsed >= quietPeriod
	if now.Before(p.due) && !firstEstimate {
		return
	}
	p.hasTimed = p.hasTimed || left > 0
	if p.width == 0 {
		// The pause grows with the run, so that a day's log stays short.
		p.due = now.Add(min(max(10*time.Second, elapsed/2), 10*time.Minute))
		fmt.Fprintln(p.out, p.line(elapsed))
		return
	}
	line := fmt.Sprintf("%.*s", p.width-1, p.line(elapsed)) // one that wrapped could not be erased
	fmt.Fprintf(p.out, "\r%-*s", p.shown, line)
	p.shown = utf8.RuneCountInString(line)
}

func (p *progress) line(elapsed time.Duration) string {
	s := p.status
	parts := []string{s.Stage}
	switch {
	case s.Total > 0:
		parts = append(parts, fmt.Sprintf("%d%%", 100*int64(s.Done)/int64(s.Total)))
	case s.Done > 0:
		parts = append(parts, fmt.Sprint("step ", s.Done))
	}
	parts = append(parts, fmt.Sprintf("%v so far", elapsed.Round(time.Second)))
	if s.Left > 0 {
		parts = append(parts, fmt.Sprintf("about %s left", roughly(max(s.Left, 2*time.Second).Seconds())))
	}
	return p.label + ": " + strings.Join(parts, ", ")
}

// beside is standard output, which may share the screen with the progress line.
type beside struct {
	progress *progress
	io.Writer
}

func (w beside) Write(data []byte) (n int, err error) {
	w.progress.aside(func() { n, err = w.Writer.Write(data) })
	return n, err
}
