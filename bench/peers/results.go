package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/tropical/tropical/minplus/cpu"
)

// results is all that the page and the plots are made from.
type results struct {
	Complete  bool // false after -quick or a subset
	Date      string
	Machine   string
	Versions  []string
	Kernels   []cpu.Kernel // that the machine can run, fastest first
	Effort    effort
	Overheads map[string]float64 // the seconds of a call through Python at n = 2
	Cells     []cell
	Pipelines []pipelineRow
	// PipelineSetting says when and where the pipelines were measured. They are compared
	// only with each other, so it may be another machine.
	PipelineSetting string
}

// timing is the time of a whole task.
type timing struct {
	Seconds float64
	Variant string `json:",omitzero"`
	Part    shape  `json:",omitzero"` // what was timed, if Seconds is extrapolated
}

func (t timing) extrapolated() bool { return t.Part != shape{} }

// cell is one task on some number of threads.
type cell struct {
	Section string
	Input   input
	Element string
	Shape   shape
	Threads int
	Ours    timing
	Peers   map[string]timing
}

func (c cell) String() string {
	return fmt.Sprintf("%s, %s, %v", c.Input, elementNamed(c.Element).name, c.Shape)
}

// rival returns the fastest peer and how many times as fast we are, or "".
func (c cell) rival() (name string, lead float64) {
	for _, p := range peers {
		if t, ok := c.Peers[p.name]; ok && (name == "" || t.Seconds < c.Peers[name].Seconds) {
			name, lead = p.name, t.Seconds/c.Ours.Seconds
		}
	}
	return name, lead
}

// pipelineRow is the ways to the formula for one m.
type pipelineRow struct {
	M, States, Products, Threads        int
	Sequential, Multicore, Tuned, Sweep timing
}

func newResults(complete bool, e effort) *results {
	r := &results{
		Complete: complete, Date: time.Now().UTC().Format(time.DateOnly), Effort: e, Kernels: cpu.Kernels(),
		Machine:  fmt.Sprintf("%s, %s/%s", processor(), runtime.GOOS, runtime.GOARCH),
		Versions: []string{runtime.Version()}, Overheads: map[string]float64{},
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if module.Path == "gonum.org/v1/gonum" {
				r.Versions = append(r.Versions, "gonum "+module.Version)
			}
		}
	}
	return r
}

func processor() string {
	text, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	fields := map[string]string{}
	for line := range strings.Lines(string(text)) {
		key, value, _ := strings.Cut(line, ":")
		fields[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	if fields["model name"] == "" {
		return "an unnamed processor"
	}
	return fmt.Sprintf("%s (family %s, model %s, %s MHz)", fields["model name"], fields["cpu family"], fields["model"],
		strings.Split(fields["cpu MHz"], ".")[0])
}

// update replaces the cells and pipelines of r by those that fresh has too, and adds the
// others. It refuses to put cells from two machines into one table.
func (r *results) update(fresh *results) error {
	if len(fresh.Pipelines) > 0 {
		r.Pipelines, r.PipelineSetting = fresh.Pipelines, fresh.PipelineSetting
	}
	if len(fresh.Cells) == 0 {
		return nil
	}
	if len(r.Cells) > 0 && r.Machine != fresh.Machine {
		return fmt.Errorf("the saved cells are from another machine: %s", r.Machine)
	}
	r.Date, r.Machine, r.Versions, r.Kernels, r.Effort = fresh.Date, fresh.Machine, fresh.Versions, fresh.Kernels, fresh.Effort
	maps.Copy(fresh.Overheads, r.Overheads)
	r.Overheads = fresh.Overheads
	for _, c := range fresh.Cells {
		same := func(old cell) bool { return old.String() == c.String() && old.Threads == c.Threads }
		if i := slices.IndexFunc(r.Cells, same); i >= 0 {
			r.Cells[i] = c
		} else {
			r.Cells = append(r.Cells, c)
		}
	}
	return nil
}

func (r *results) save(path string) error {
	text, err := json.MarshalIndent(r, "", "\t")
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o644)
}

func loadResults(path string) (*results, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r := new(results)
	if err := json.Unmarshal(text, r); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(r.Kernels) == 0 {
		return nil, fmt.Errorf("%s holds no results of this study", path)
	}
	return r, nil
}
