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

// quietPeriod is how long a run lasts before it shows any progress.
const quietPeriod = 1500 * time.Millisecond

// progress shows on standard error what a run is doing. On a terminal it rewrites one
// line in place. Elsewhere it adds a line now and then, which suits a log.
//
// The library calls report, which only stores the status. A timer calls tick, which does
// the printing, so the elapsed time advances even while the library reports nothing.
type progress struct {
	out   io.Writer
	width int // of the terminal, or 0 if out is not one
	start time.Time

	mutex         sync.Mutex // guards the screen, and the fields below
	label         string     // begins each line, as in "m = 9"
	status        domination.Status
	due           time.Time // when the next line should be printed
	shownEstimate bool      // some line has given the time left
	advice        string    // printed once, if the time left reaches an hour
	shown         int       // the length of the line that is now on the terminal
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

// begin starts a new part of the run, such as the next m.
func (p *progress) begin(label string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.label, p.status = label, domination.Status{Stage: "setting up"}
}

func (p *progress) report(status domination.Status) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.status = status
}

// aside erases the progress line, and calls a function that may write to the same screen.
func (p *progress) aside(write func()) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	write()
}

// note writes a line that is not erased.
func (p *progress) note(format string, args ...any) {
	p.aside(func() { fmt.Fprintf(p.out, format+"\n", args...) })
}

func (p *progress) erase() {
	if p.shown > 0 {
		fmt.Fprintf(p.out, "\r%*s\r", p.shown, "")
		p.shown = 0
	}
}

// tick prints the progress line if one is due. The first estimate of the time left is
// printed at once, since the user may want to stop the run.
func (p *progress) tick(now time.Time) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	elapsed, left := now.Sub(p.start), p.status.Left
	if left >= time.Hour && p.advice != "" {
		p.erase()
		fmt.Fprintf(p.out, "gamma: %s has about %s to go; %s\n", p.label, roughly(left.Seconds()), p.advice)
		p.advice = ""
	}
	firstEstimate := left > 0 && !p.shownEstimate && elapsed >= quietPeriod
	if now.Before(p.due) && !firstEstimate {
		return
	}
	p.shownEstimate = p.shownEstimate || left > 0
	if p.width == 0 {
		// The pause grows with the run, so that a day's log stays short.
		p.due = now.Add(min(max(10*time.Second, elapsed/2), 10*time.Minute))
		fmt.Fprintln(p.out, p.line(elapsed))
		return
	}
	line := fmt.Sprintf("%.*s", p.width-1, p.line(elapsed)) // a line that wrapped could not be erased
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

// sharedScreen is standard output on a terminal, which may also show the progress line.
type sharedScreen struct {
	progress *progress
	io.Writer
}

func (w sharedScreen) Write(data []byte) (n int, err error) {
	w.progress.aside(func() { n, err = w.Writer.Write(data) })
	return n, err
}
