package main

import (
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/wide"
)

// peer computes as many of a task's first rows as the budget allows.
type peer func(t task, budget time.Duration) (answer, error)

type answer struct {
	seconds   float64
	distances []float64 // row after row
}

// agrees fails if a distance differs from ours by more than the rounding of a sum in another order.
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
	whole := theirs.seconds * float64(rows) / float64(done)
	return seconds(whole) + mark + ", " + ratio(whole, ours.seconds), theirs.agrees(ours.table)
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
	targets := t.targets
	if targets == nil {
		targets = ints.UpTo[int](n)
	}
	for _, source := range t.sources {
		start := time.Now()
		tree := path.DijkstraFrom(simple.Node(source), g)
		a.seconds += time.Since(start).Seconds()
		for _, v := range targets {
			a.distances = append(a.distances, tree.WeightTo(int64(v)))
		}
		if a.seconds > budget.Seconds() {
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

// scipyPeer runs dijkstra.py, which describes its input and output.
func scipyPeer(python string) peer {
	return func(t task, budget time.Duration) (answer, error) {
		a, wantTrees := t.graph.Raw(), 0.0
		if t.route != nil {
			wantTrees = 1
		}
		input := slices.Concat(encode([]float64{budget.Seconds(), wantTrees}),
			encode(a.Start), encode(a.Col), encode(a.Value), encode(t.sources), encode(t.targets))
		output, err := harness.Run(input, python, "-c", script)
		if err != nil {
			return answer{}, err
		}
		numbers := make([]float64, len(output)/8)
		if _, err := binary.Decode(output, binary.LittleEndian, numbers); err != nil || len(numbers) < 2 {
			return answer{}, errors.New("it gave no distances")
		}
		return answer{numbers[0], numbers[1:]}, nil
	}
}

// encode writes the length of a list and then its elements, all as float64.
func encode[T int | uint32 | float64](list []T) []byte {
	data := binary.LittleEndian.AppendUint64(nil, math.Float64bits(float64(len(list))))
	for _, x := range list {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(x)))
	}
	return data
}
