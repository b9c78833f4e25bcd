package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"time"

	"github.com/tropical/tropical/minplus/cpu"
)

// peer describes a program to compare with.
type peer struct {
	name, title string
	closure     bool   // it finds shortest paths, not products
	viaPython   bool   // the time of a call includes Python's
	lacks       string // an element type
}

var peers = []peer{
	{name: "c", title: "C loop"},
	{name: "tropical-gemm", title: "tropical-gemm", viaPython: true, lacks: "int16"},
	{name: "graphblas", title: "GraphBLAS", viaPython: true},
	{name: "scipy", title: "SciPy", closure: true, viaPython: true},
	{name: "gonum", title: "gonum", closure: true},
}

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

// study is a plan under way.
type study struct {
	plan
	*results
	scratch   string
	installed *installation
	workers   map[string]*worker
}

func (p plan) measure(complete bool) (_ *results, err error) {
	s := &study{plan: p, results: newResults(complete, p.effort), workers: map[string]*worker{}}
	if s.scratch, err = os.MkdirTemp("", "tropical-operands"); err != nil {
		return nil, err
	}
	defer func() {
		for w := range maps.Values(s.workers) {
			err = errors.Join(err, w.close())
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
		backend, err := cpu.New(cpu.Options{Threads: c.Threads})
		if err != nil {
			return err
		}
		runtime.GC()
		got, err := ours{backend}.run(t, t.shape, "", 1.5*s.effort.Final)
		if err != nil {
			return err
		}
		if got.Checksum != checksum(t.result) {
			return fmt.Errorf("our result changes on %s", threadCount(c.Threads))
		}
		c.Ours, c.Peers = timing{Seconds: got.Seconds}, map[string]timing{}
		for _, p := range peers {
			if p.closure == c.Input.closure() && p.lacks != c.Element && slices.Contains(s.peers, p.name) {
				if c.Peers[p.name], err = s.timePeer(p, t, c.Threads); err != nil {
					return fmt.Errorf("%s: %w", p.name, err)
				}
			}
		}
		if err := s.alternate(&c, t, ours{backend}); err != nil {
			return err
		}
		name, lead := c.rival()
		log.Printf("%v, %s: %s, lead %.2f× %s %s", c, threadCount(c.Threads), duration(c.Ours.Seconds), lead, name, c.Peers[name].Variant)
		s.Cells = append(s.Cells, c)
	}
	return nil
}

// alternate times us and the fastest peer anew, in short turns, and keeps the round
// with the median ratio. On a shared machine, speed drifts within a second by more than
// two close rivals differ. A time that is extrapolated from a part stays as it is.
func (s *study) alternate(c *cell, t *task, us ours) error {
	name, _ := c.rival()
	if name == "" || name == "gonum" || c.Peers[name].extrapolated() {
		return nil
	}
	rival, err := s.worker(peer{name: name}, c.Threads)
	if err != nil {
		return err
	}
	type round struct{ ours, theirs timing }
	var rounds []round
	call := us.prepare(t, t.shape).call
	// Long calls get only three rounds.
	for start := time.Now(); len(rounds) < 3 || len(rounds)%2 == 0 || time.Since(start).Seconds() < s.effort.Alternate; {
		var r round
		if r.theirs, err = (contest{rival, t, s.effort}).time(c.Peers[name].Variant, t.shape, turnSeconds); err != nil {
			return err
		}
		if c.Threads > 1 {
			time.Sleep(spinTime)
		}
		if r.ours.Seconds, err = bestTime(turnSeconds, call); err != nil {
			return err
		}
		rounds = append(rounds, r)
	}
	slices.SortFunc(rounds, func(a, b round) int {
		return cmp.Compare(a.theirs.Seconds/a.ours.Seconds, b.theirs.Seconds/b.ours.Seconds)
	})
	c.Ours, c.Peers[name] = rounds[len(rounds)/2].ours, rounds[len(rounds)/2].theirs
	return nil
}

const turnSeconds = 0.015

// spinTime lets the threads of a peer go to sleep, which spin for a while first.
const spinTime = 10 * time.Millisecond

func (s *study) timePeer(p peer, t *task, threads int) (timing, error) {
	if p.name == "gonum" {
		return contest{gonum{}, t, s.effort}.best()
	}
	w, err := s.worker(p, threads)
	if err != nil {
		return timing{}, err
	}
	best, err := contest{w, t, s.effort}.best()
	if err == nil && p.viaPython && s.Overheads[p.name] == 0 {
		var tiny outcome
		tiny, err = w.run(t, square(2), best.Variant, s.effort.Final)
		s.Overheads[p.name] = tiny.Seconds
	}
	time.Sleep(spinTime)
	return best, err
}

// worker installs and starts a peer when it is first needed.
func (s *study) worker(p peer, threads int) (w *worker, err error) {
	key := fmt.Sprint(p.name, threads)
	if w, ok := s.workers[key]; ok {
		return w, nil
	}
	if err := s.install(); err != nil {
		return nil, err
	}
	if w, err = s.installed.start(p.name, threads); err == nil {
		s.workers[key] = w
	}
	return w, err
}

func (s *study) install() (err error) {
	if s.installed != nil {
		return nil
	}
	if s.installed, err = install(s.scratch, slices.Contains(s.peers, "c")); err != nil {
		return err
	}
	s.Versions = append(s.Versions, s.installed.versions...)
	return nil
}
