package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/cpu"
)

// peer describes a program to compare with.
type peer struct {
	name, title, colour string
	closure             bool   // it finds shortest paths, not products
	viaPython           bool   // the time of a call includes Python's
	lacks               string // an element type that it does not support
}

var peers = []peer{
	{name: "c", title: "C loop", colour: green},
	{name: "tropical-gemm", title: "tropical-gemm", colour: orange, viaPython: true, lacks: "int16"},
	{name: "graphblas", title: "GraphBLAS", colour: purple, viaPython: true},
	{name: "scipy", title: "SciPy", colour: orange, closure: true, viaPython: true},
	{name: "gonum", title: "gonum", colour: green, closure: true},
}

// supports reports whether the peer can do the task of a cell.
func (p peer) supports(c cell) bool { return p.closure == c.Input.closure() && p.lacks != c.Element }

var sections = []string{"squares", "shapes", "closure", "pipelines"}

// plan says what to measure.
type plan struct {
	sections, peers []string
	threads         []int
	match           *regexp.Regexp // of the names of the cells
	maxN, maxM      int
	effort          effort
}

// cells lists the comparisons with the peers, without their threads.
func (p plan) cells() []cell {
	var cells []cell
	add := func(section string, in input, element string, s shape) {
		c := cell{Section: section, Input: in, Element: element, Shape: s}
		if slices.Contains(p.sections, section) && s.pairs() <= square(p.maxN).pairs() && p.match.MatchString(c.String()) {
			cells = append(cells, c)
		}
	}
	const n = 4096
	orders := []int{16, 64, 256, 1024, 2048}
	for _, e := range elements {
		for _, order := range orders {
			add("squares", finite, e.name, square(order))
		}
	}
	for _, element := range []string{"int16", "float32"} {
		for _, s := range []shape{{1, n, n}, {n, n, 1}, {n, 1, n}, {8, n, n}, {n, n, 8}, {n, 8, n}, {32, 16 * n, 32}, square(100), square(1000)} {
			add("shapes", finite, element, s)
		}
		add("shapes", withInf, element, square(1024))
	}
	for _, order := range orders {
		add("closure", denseGraph, "float64", square(order)) // the one type of SciPy and gonum
	}
	return cells
}

// study carries out a plan.
type study struct {
	plan
	*results
	scratch   string             // a temporary directory
	installed *installation      // nil until a worker is needed
	workers   map[string]*worker // by name and number of threads
}

func (p plan) measure(complete bool) (_ *results, err error) {
	s := &study{plan: p, results: newResults(complete, p.effort), workers: map[string]*worker{}}
	if s.scratch, err = os.MkdirTemp("", "tropical-operands"); err != nil {
		return nil, err
	}
	defer func() {
		for _, w := range s.workers {
			err = errors.Join(err, w.Close())
		}
		err = errors.Join(err, os.RemoveAll(s.scratch))
	}()
	for _, c := range p.cells() {
		if err := s.compare(c); err != nil {
			return s.results, fmt.Errorf("%v: %w", c, err)
		}
	}
	if slices.Contains(p.sections, "pipelines") {
		err = s.measurePipelines()
	}
	return s.results, err
}

// compare measures a cell on each number of threads.
func (s *study) compare(c cell) error {
	threads := s.threads
	if c.Input.closure() {
		threads = []int{1} // as SciPy and gonum have
	}
	t := newTask(c.Input, elementNamed(c.Element), c.Shape)
	if err := t.save(s.scratch); err != nil {
		return err
	}
	for _, c.Threads = range threads {
		if err := s.timeAll(&c, t); err != nil {
			return err
		}
		p, speedUp := c.fastestPeer()
		log.Printf("%v, %s: %s, speed-up %.2f× %s %s", c, threadCount(c.Threads), harness.Duration(c.Ours.Seconds), speedUp, p.name, c.Peers[p.name].Variant)
		s.Cells = append(s.Cells, c)
	}
	return nil
}

// timeAll fills in the times of a cell.
func (s *study) timeAll(c *cell, t *task) error {
	backend, err := cpu.New(cpu.Options{Threads: c.Threads})
	if err != nil {
		return err
	}
	runtime.GC()
	if c.Ours, err = (contest{ours(backend), t, s.effort}).time("", t.shape, 1.5*s.effort.Final); err != nil {
		return fmt.Errorf("this library on %s: %w", threadCount(c.Threads), err)
	}
	c.Peers = map[string]timing{}
	for _, p := range peers {
		if p.supports(*c) && slices.Contains(s.peers, p.name) {
			if c.Peers[p.name], err = s.timePeer(p, t, c.Threads); err != nil {
				return fmt.Errorf("%s: %w", p.name, err)
			}
		}
	}
	return s.alternate(c, t, ours(backend))
}

const (
	turnSeconds = 0.015                 // how long a program runs in each round of an alternation
	spinTime    = 10 * time.Millisecond // how long a peer's threads may spin before they sleep
)

func (s *study) timePeer(p peer, t *task, threads int) (timing, error) {
	peerProgram, err := s.program(p, threads)
	if err != nil {
		return timing{}, err
	}
	best, err := contest{peerProgram, t, s.effort}.best()
	if err == nil && p.viaPython && s.Overheads[p.name] == 0 {
		var tiny outcome
		tiny, err = peerProgram.run(t, square(2), best.Variant, s.effort.Final)
		s.Overheads[p.name] = tiny.Seconds
	}
	time.Sleep(spinTime)
	return best, err
}

// alternate times this library and the fastest peer again, in short turns, and keeps the round
// with the median ratio. On a shared machine, the speed drifts within a second by more than two
// close rivals differ. A time that is extrapolated from a part stays as it is.
func (s *study) alternate(c *cell, t *task, us inProcess) error {
	p, speedUp := c.fastestPeer()
	best := c.Peers[p.name]
	if speedUp == 0 || p.name == "gonum" || best.extrapolated() {
		return nil
	}
	peerProgram, err := s.program(p, c.Threads)
	if err != nil {
		return err
	}
	theirTurn := func() (float64, error) {
		got, err := contest{peerProgram, t, s.effort}.time(best.Variant, t.shape, turnSeconds)
		if c.Threads > 1 {
			time.Sleep(spinTime)
		}
		return got.Seconds, err
	}
	call := us(t, t.shape).call
	ourTurn := func() (float64, error) { return bestTime(turnSeconds, call) }
	times, err := harness.Alternate(3, math.MaxInt, time.Duration(s.effort.Alternate*float64(time.Second)), theirTurn, ourTurn)
	if err != nil {
		return err
	}
	theirTimes, ourTimes := times[0], times[1]
	rounds := ints.UpTo[int](len(ourTimes))
	slices.SortFunc(rounds, func(i, j int) int { return cmp.Compare(theirTimes[i]/ourTimes[i], theirTimes[j]/ourTimes[j]) })
	median := rounds[(len(rounds)-1)/2] // of two in the middle, the one that favours the peer
	c.Ours, c.Peers[p.name] = timing{Seconds: ourTimes[median]}, timing{Seconds: theirTimes[median], Variant: best.Variant}
	return nil
}

// program returns a peer, which it installs and starts when it is first needed.
func (s *study) program(p peer, threads int) (_ program, err error) {
	if p.name == "gonum" {
		return gonum{}, nil
	}
	key := fmt.Sprint(p.name, threads)
	if w, running := s.workers[key]; running {
		return w, nil
	}
	if s.installed == nil {
		if s.installed, err = install(s.scratch, slices.Contains(s.peers, "c")); err != nil {
			return nil, err
		}
		s.Versions = append(s.Versions, s.installed.versions...)
	}
	w, err := s.installed.start(p.name, threads)
	if err == nil {
		s.workers[key] = w
	}
	return w, err
}
