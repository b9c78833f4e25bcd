package domination

import (
	"slices"
	"time"
)

// Status says what a call is doing.
type Status struct {
	// Stage is a phrase for people, such as "building the factors".
	Stage string
	// Done of the stage's Total steps are finished. Total may be an estimate, or 0
	// if there is none.
	Done, Total int
	// Left is about how long the stage has to go. It is 0 until enough steps have
	// been timed for a steady figure.
	Left time.Duration
}

// reporter passes the progress of a call to the functions of its options.
type reporter struct {
	progress func(done, total int)
	report   func(Status)
	part     string // a prefix for the stage, if the call has several parts
	stage    string
	timer    stepTimer
}

// silent returns a reporter that discards everything.
func silent() *reporter { return &reporter{progress: func(_, _ int) {}, report: func(Status) {}} }

// begin starts a stage whose steps, if it has any, come one after another.
func (r *reporter) begin(stage string) { r.beginAt(stage, stepTimer{together: 1}) }

// beginStripes starts a stage that sweeps on some threads. The first stripe of each
// is not typical of the rest: it also touches its memory, and may be swept twice to
// find out how late the rows repeat.
func (r *reporter) beginStripes(stage string, threads int) {
	r.beginAt(stage, stepTimer{together: threads, warmUp: threads})
}

func (r *reporter) beginAt(stage string, p stepTimer) {
	r.stage, r.timer = r.part+stage, p
	r.report(Status{Stage: r.stage})
}

// advance is called as the steps of a stage start, and as each ends.
func (r *reporter) advance(done, total int) {
	r.progress(done, total)
	r.reportOnly(done, total)
}

// reportOnly is advance for [Options.Report] alone.
func (r *reporter) reportOnly(done, total int) {
	r.timer.mark(time.Now())
	r.report(Status{r.stage, done, total, r.timer.timeFor(max(0, total-done))})
}

// stepTimer times steps of which several run together, each on its own thread.
type stepTimer struct {
	together int             // how many steps run at a time
	warmUp   int             // how many of the first steps are yet to be ignored
	starts   []time.Time     // of the steps that are running, oldest first
	took     []time.Duration // by the latest steps
}

// mark notes that the first steps start, or that a step ends and the next starts.
func (p *stepTimer) mark(now time.Time) {
	const remembered = 255
	if p.starts == nil {
		p.starts = slices.Repeat([]time.Time{now}, p.together)
		return
	}
	if p.warmUp > 0 {
		p.warmUp--
	} else {
		p.took = append(p.took, now.Sub(p.starts[0]))
		p.took = p.took[max(0, len(p.took)-remembered-2*p.together):]
	}
	p.starts = append(p.starts[1:], now)
}

// typical returns the median time of a step, which a few slow ones do not move.
func (p *stepTimer) typical() time.Duration {
	if len(p.took) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(p.took))[(len(p.took)-1)/2]
}

// timeFor returns how long some more steps take, or 0 until each thread has done
// two that count.
func (p *stepTimer) timeFor(steps int) time.Duration {
	if steps == 0 || len(p.took) < 2*p.together {
		return 0
	}
	return p.typical() * time.Duration(steps) / time.Duration(p.together)
}
