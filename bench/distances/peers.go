package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"time"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/tropical/tropical/minplus/wide"
)

// peer computes as many of a task's first rows as the budget allows.
type peer func(t task, budget time.Duration) (answer, error)

type answer struct {
	took      time.Duration
	distances []float64 // row after row
}

// agrees allows only for the rounding of sums made in another order.
func (a answer) agrees(table *wide.Matrix[float64]) error {
	_, cols := table.Dims()
	for k, theirs := range a.distances {
		ours := table.At(k/cols, k%cols)
		near := math.Abs(ours-theirs) <= 1e-12*min(ours, theirs)
		if ours != theirs && !near {
			return fmt.Errorf("entry (%d, %d) is %v, but ours is %v", k/cols, k%cols, theirs, ours)
		}
	}
	return nil
}

// compare returns the peer's cell in the table.
func compare(p peer, t task, ours result, budget time.Duration) (string, error) {
	theirs, err := p(t, budget)
	if err != nil {
		return "", err
	}
	rows, cols := ours.table.Dims()
	done, mark := len(theirs.distances)/cols, ""
	if done < rows {
		mark = "*"
	}
	whole := theirs.took * time.Duration(rows) / time.Duration(done)
	return seconds(whole) + mark + ", " + ratio(whole, ours.took), theirs.agrees(ours.table)
}

func gonumPeer(t task, budget time.Duration) (a answer, err error) {
	n, _ := t.graph.Dims()
	g := simple.NewWeightedDirectedGraph(0, math.Inf(1))
	for v := range n {
		g.AddNode(simple.Node(v))
	}
	for arc := range t.graph.All() {
		if arc.Row != arc.Col {
			g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(arc.Row), T: simple.Node(arc.Col), W: arc.Value})
		}
	}
	for _, source := range t.sources {
		start := time.Now()
		tree := path.DijkstraFrom(simple.Node(source), g)
		a.took += time.Since(start)
		for _, v := range t.targets {
			a.distances = append(a.distances, tree.WeightTo(int64(v)))
		}
		for v := 0; t.targets == nil && v < n; v++ {
			a.distances = append(a.distances, tree.WeightTo(int64(v)))
		}
		if a.took > budget {
			break
		}
	}
	return a, nil
}

//go:embed dijkstra.py
var script string

func scipyVersion(ctx context.Context, python string) (string, error) {
	text, err := exec.CommandContext(ctx, python, "-c", "import scipy; print(scipy.__version__)").Output()
	return strings.TrimSpace(string(text)), err
}

// scipyPeer speaks to dijkstra.py, which describes the format.
func scipyPeer(ctx context.Context, python string) peer {
	return func(t task, budget time.Duration) (answer, error) {
		a := t.graph.Raw()
		var input []byte
		settings := []float64{budget.Seconds(), 0}
		if t.predecessors {
			settings[1] = 1
		}
		input = appendList(input, settings)
		input = appendList(appendList(appendList(input, a.Start), a.Col), a.Value)
		input = appendList(appendList(input, t.sources), t.targets)
		cmd := exec.CommandContext(ctx, python, "-c", script)
		cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
		cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
		output, err := cmd.Output()
		if err != nil {
			return answer{}, err
		}
		numbers := make([]float64, len(output)/8)
		if _, err := binary.Decode(output, binary.LittleEndian, numbers); err != nil || len(numbers) < 2 {
			return answer{}, errors.New("it gave no distances")
		}
		return answer{time.Duration(numbers[0] * float64(time.Second)), numbers[1:]}, nil
	}
}

func appendList[T int | uint32 | float64](data []byte, list []T) []byte {
	data = binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(len(list))))
	for _, x := range list {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(x)))
	}
	return data
}
