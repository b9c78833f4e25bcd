package main

import (
	"cmp"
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

// cell is one comparison: the times of all the programs for one task, on some number of threads.
type cell struct {
	Section string
	Input   input
	Element string
	Shape   shape
	Threads int
	Ours    timing
	Peers   map[string]timing
}

func (c cell) String() string { return fmt.Sprintf("%s, %s, %v", c.Input, c.Element, c.Shape) }

// fastestPeer returns the peer with the least time, and how many times as fast we are.
// That is 0 if no peer ran.
func (c cell) fastestPeer() (fastest peer, speedUp float64) {
	entrants := peersIn(c)
	if len(entrants) == 0 {
		return peer{}, 0
	}
	fastest = slices.MinFunc(entrants, func(a, b peer) int { return bySeconds(c.Peers[a.name], c.Peers[b.name]) })
	return fastest, c.Peers[fastest.name].Seconds / c.Ours.Seconds
}

// peersIn lists the peers that ran in any of the cells.
func peersIn(cells ...cell) []peer {
	return filter(peers, func(p peer) bool {
		return slices.ContainsFunc(cells, func(c cell) bool { return c.Peers[p.name].Seconds > 0 })
	})
}

func (r *results) cellsOf(section, element string) []cell {
	return filter(r.Cells, func(c cell) bool { return c.Section == section && c.Element == element })
}

// filter returns a copy of a list with only the elements to keep.
func filter[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(x T) bool { return !keep(x) })
}

// pipelineRow holds the times of the four ways to compute the formula for one m.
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
	for i, c := range r.Cells { // the first release measured only int16, and saved no type
		r.Cells[i].Element = cmp.Or(c.Element, "int16")
	}
	return r, nil
}
