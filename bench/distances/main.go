// Command distances times package shortest beside SciPy's and gonum's Dijkstra,
// checks that all three agree, and prints a table in Markdown.
//
//	go run ./bench/distances                      graphs of its own
//	go run ./bench/distances -only roads,lattice  some of them
//	go run ./bench/distances -edges 2,3,4 -undirected roads.txt
//
// Weights are float64, as SciPy's always are. Each program starts from the graph
// in its own sparse form and has one thread. Our time includes the preparation
// and the table's allocation. A peer that would overrun -budget gets only the
// first sources, and its time is scaled up and marked with a star.
//
// Two other studies take one graph each, a file or the row named by -only:
//
//	go run ./bench/distances -service roads.gr    a routing service, beside RoutingKit
//	go run ./bench/distances -zones 1790 net.tntp a traffic assignment, beside SciPy
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/tropical/tropical/minplus/matfile"
)

type settings struct {
	only, row, python string
	file              matfile.Options
	budget            time.Duration
	service, random   bool
	zones             int
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("distances: ")
	s := settings{file: matfile.Options{Graph: true}}
	flag.StringVar(&s.only, "only", "", "run just these `rows`, separated by commas")
	flag.StringVar(&s.row, "row", "", "print the `row` alone, without a heading")
	flag.StringVar(&s.python, "python", "python3", "a Python `program` that has SciPy")
	flag.StringVar(&s.file.Edges, "edges", "", "the `columns` of the edge list, as for tropical -edges")
	flag.BoolVar(&s.file.Undirected, "undirected", false, "the file's edges go both ways")
	flag.DurationVar(&s.budget, "budget", 2*time.Second, "the `time` for each program in each row; 0 leaves out the peers")
	flag.BoolVar(&s.service, "service", false, "time a routing service beside RoutingKit")
	flag.BoolVar(&s.random, "random-weights", false, "with -service, replace the weights by seeded random ones")
	flag.IntVar(&s.zones, "zones", 0, "time a traffic assignment among the first `count` vertices")
	flag.Parse()
	if err := s.run(context.Background(), flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(ctx context.Context, files []string) error {
	if len(files) > 1 {
		return errors.New("give at most one file, after the flags")
	}
	studies := ownStudies
	if len(files) == 1 {
		studies = []study{fileStudy(files[0], s.file)}
	}
	var names []string
	for _, st := range studies {
		names = append(names, st.name)
	}
	chosen := names
	if list := cmp.Or(s.row, s.only); list != "" {
		chosen = strings.Split(list, ",")
	}
	for _, name := range chosen {
		if !slices.Contains(names, name) {
			return fmt.Errorf("no row %q; there are %s", name, strings.Join(names, ", "))
		}
	}
	switch first := studies[slices.Index(names, chosen[0])]; {
	case s.row == "" && !s.service && s.zones <= 0:
		return s.printTable(ctx, chosen)
	case len(chosen) > 1:
		return fmt.Errorf("give a file, or -only and one of %s", strings.Join(names, ", "))
	case s.row != "":
		return first.run(ctx, os.Stdout, s.python, s.budget)
	default:
		return s.runOnOneGraph(ctx, first)
	}
}

// runOnOneGraph runs the study of -service or of -zones.
func (s settings) runOnOneGraph(ctx context.Context, st study) error {
	g, err := st.graph()
	if err != nil {
		return err
	}
	if !s.service {
		return runZones(ctx, os.Stdout, g, s.zones, s.python)
	}
	arcs, err := wholeWeights(g, s.random)
	if err != nil {
		return err
	}
	return runService(ctx, os.Stdout, arcs, s.budget)
}

// printTable gives each row a process of its own, so that its memory can be measured.
func (s settings) printTable(ctx context.Context, rows []string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	version, err := scipyVersion(ctx, s.python)
	if err != nil {
		log.Printf("skipping SciPy, which %s cannot import (%v); name another Python with -python", s.python, err)
	}
	fmt.Print(heading(version))
	for _, row := range rows {
		cmd := exec.CommandContext(ctx, self, append([]string{"-row", row}, os.Args[1:]...)...)
		cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
		if err := cmd.Run(); err != nil {
			return fmt.Errorf("row %s: %w", row, err)
		}
	}
	fmt.Print(legend)
	return nil
}
