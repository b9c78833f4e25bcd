package main

import (
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/wide"
)

// fileStudy is the row for a user's graph, in any format that matfile reads.
func fileStudy(path string, opts matfile.Options) study {
	return study{name: "file", sources: 1000, graph: func() (*graph, error) {
		table, err := matfile.ReadTableFile(path, opts)
		if err != nil {
			return nil, err
		}
		for _, note := range table.Notes {
			log.Print(note)
		}
		g, err := matfile.Sparse[float64](table, 0)
		if err != nil {
			return nil, err
		}
		if g.NumEntries() == 0 || slices.Min(g.Raw().Value) < 0 {
			return nil, fmt.Errorf("%s: the peers need a graph with arcs, none of them negative", path)
		}
		return g, nil
	}}
}

// wholeWeights returns a graph with weights of 32 bits. Unless they are whole already,
// they are counted in thousandths. With random, each arc gets a weight from 1 to 1,000.
func wholeWeights(g *graph, random bool) (*wide.Sparse[int32], error) {
	scale, b := 1.0, newBuilder()
	if slices.ContainsFunc(g.Raw().Value, func(w float64) bool { return w != math.Round(w) }) {
		scale = 1000
	}
	var arcs []wide.Entry[int32]
	for arc := range g.All() {
		w := math.Round(scale * arc.Value)
		if random {
			w = float64(1 + b.IntN(1000))
		}
		if w >= 1<<30 {
			return nil, fmt.Errorf("the weight %v is too large for RoutingKit", arc.Value)
		}
		arcs = append(arcs, wide.Entry[int32]{Row: arc.Row, Col: arc.Col, Value: int32(w)})
	}
	return wide.NewSparse(g.Raw().Rows, g.Raw().Cols, slices.Values(arcs))
}
