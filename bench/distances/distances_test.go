package main

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tropical/tropical/minplus/matfile"
	"github.com/tropical/tropical/minplus/shortest"
	"github.com/tropical/tropical/minplus/wide"
)

// A row fails unless gonum agrees with us; SciPy is left out.
func TestRowsWithoutSciPy(t *testing.T) {
	file := filepath.Join(t.TempDir(), "roads.csv")
	if err := os.WriteFile(file, []byte("from,to,weight\na,b,1.5\nb,c,2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for size, st := range map[string]study{
		"3 × 3":    fileStudy(file, matfile.Options{}),
		"100 × 50": {"roads", func() (*graph, error) { return roads(12) }, 100, 50},
		"60 × 405": {"hubs", func() (*graph, error) { return hubs(20) }, 60, 0},
	} {
		var row strings.Builder
		if err := st.run(t.Context(), &row, "no such Python", 20*time.Millisecond); err != nil || !strings.Contains(row.String(), size) {
			t.Errorf("%s: %q, %v", st.name, row.String(), err)
		}
	}
}

func TestServiceWithoutRoutingKit(t *testing.T) {
	g, err := roads(8)
	if err != nil {
		t.Fatal(err)
	}
	arcs, err := wholeWeights(g, false)
	if err != nil {
		t.Fatal(err)
	}
	defer func(all []job) { jobs = all }(jobs)
	jobs = slices.DeleteFunc(slices.Clone(jobs), func(j job) bool { return j.count > 50 })
	var table strings.Builder
	if err := runService(t.Context(), &table, arcs, 0); err != nil || !strings.Contains(table.String(), "| Reweight |") {
		t.Errorf("%q, %v", table.String(), err)
	}
	differing := func(sum int64) router {
		return func(job) (float64, int64, error) { return 1, sum, nil }
	}
	if _, err := takeTurns(jobs[0], []router{differing(1), differing(2)}, 0); err == nil {
		t.Error("different distances went unnoticed")
	}
}

var (
	graphFile = flag.String("graph", "", "a DIMACS `file` for TestReferencePairs")
	pairsFile = flag.String("pairs", "", "its reference answers: a header, then lines of from, to and distance")
)

func TestReferencePairs(t *testing.T) {
	if *graphFile == "" {
		t.Skip("needs -args -graph FILE -pairs FILE")
	}
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	a, err := fileStudy(*graphFile, matfile.Options{Graph: true}).graph()
	check(err)
	whole, err := wholeWeights(a, false)
	check(err)
	text, err := os.ReadFile(*pairsFile)
	check(err)
	floats, err := shortest.Prepare(t.Context(), a, shortest.Options{})
	check(err)
	integers, err := shortest.Prepare(t.Context(), whole, shortest.Options{})
	check(errors.Join(err, floats.Factor(t.Context()), integers.Factor(t.Context())))
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")[1:]
	for _, line := range lines {
		var from, to int
		var want float64
		_, err := fmt.Sscan(line, &from, &to, &want)
		d, floatErr := floats.Distance(t.Context(), from-1, to-1)
		path, weight, pathErr := floats.Path(t.Context(), from-1, to-1)
		wholePath, _, wholePathErr := integers.Path(t.Context(), from-1, to-1)
		wholeD, wholeErr := integers.Distance(t.Context(), from-1, to-1)
		check(errors.Join(err, floatErr, pathErr, wholePathErr, wholeErr))
		if d != want || weight != want || float64(wholeD) != min(want, math.MaxInt32) || !slices.Equal(path, wholePath) {
			t.Errorf("%s: got %v, %v and %v, or else the paths differ", line, d, weight, wholeD)
		}
	}
	t.Log(len(lines), "pairs")
}

func TestDisagreementIsNoticed(t *testing.T) {
	inf := wide.Inf[float64]()
	table, err := wide.FromSlice(1, 2, []float64{1, inf})
	if err != nil {
		t.Fatal(err)
	}
	for theirs, agrees := range map[[2]float64]bool{{1, inf}: true, {1 + 1e-15, inf}: true, {1 + 1e-9, inf}: false, {1, 1e300}: false, {inf, inf}: false} {
		if err := (answer{distances: theirs[:]}).agrees(table); (err == nil) != agrees {
			t.Errorf("%v: %v", theirs, err)
		}
	}
}
