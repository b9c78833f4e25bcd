// Command assignment times wide.Assign beside solvers from PyPI, checks that the totals
// agree, and prints a table in Markdown.
//
//	pip install scipy lapjv
//	go run ./bench/assignment -peers scipy,lapjv
//
// Every solver gets the same float64 matrix and one thread. Each round draws a new matrix,
// and a ratio is the median over the rounds of the peer's time over ours.
package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/binary"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/minplus/wide"
)

//go:embed peers.py
var peerScript string

var (
	size   = flag.Int("n", 2000, "the number of `rows` and of columns")
	rounds = flag.Int("rounds", 5, "the `number` of matrices of each kind")
	kinds  = flag.String("costs", "uniform,euclidean", "the `kinds` of costs: uniform, euclidean, shifted, product, line")
	peers  = flag.String("peers", "scipy", "the `solvers` to compare with: scipy, lapjv, and lap or lapx")
	python = flag.String("python", "python3", "a Python `program` that has those solvers")
)

// point is a row or a column, placed at random in the unit square.
type point struct{ x, y float64 }

var costOf = map[string]func(p, q point, random *rand.Rand) float64{
	"uniform":   func(_, _ point, random *rand.Rand) float64 { return random.Float64() },
	"euclidean": func(p, q point, _ *rand.Rand) float64 { return math.Hypot(p.x-q.x, p.y-q.y) },
	"shifted":   func(p, q point, _ *rand.Rand) float64 { return math.Hypot(p.x-q.x+0.5, p.y-q.y) },
	"product":   func(p, q point, _ *rand.Rand) float64 { return p.x * q.x },
	"line":      func(p, q point, _ *rand.Rand) float64 { return math.Abs(p.x - q.x) },
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("assignment: ")
	flag.Parse()
	names := strings.Split(*peers, ",")
	fmt.Print(harness.Heading(1, append([]string{"Costs", "Ours, ms"}, names...)...))
	for kind := range strings.SplitSeq(*kinds, ",") {
		if costOf[kind] == nil || *rounds < 1 || *size < 1 {
			log.Fatalf("cannot run %d rounds of %q costs with %d rows; see -help", *rounds, kind, *size)
		}
		columns := make([][]float64, 1+len(names)) // our seconds, and then each peer's ratios
		for round := range *rounds {
			figures, err := compare(draw(kind, round), names)
			if err != nil {
				log.Fatalf("%s: %v", kind, err)
			}
			for k, figure := range figures {
				columns[k] = append(columns[k], figure)
			}
		}
		fmt.Printf("| %s | %.0f |", kind, 1000*harness.Median(columns[0]))
		for _, ratios := range columns[1:] {
			fmt.Printf(" %.1f× |", harness.Median(ratios))
		}
		fmt.Println()
	}
}

func draw(kind string, seed int) *wide.Matrix[float64] {
	n, random, cost := *size, rand.New(rand.NewPCG(uint64(seed), 0)), costOf[kind]
	points, costs := make([]point, 2*n), wide.New[float64](n, n)
	for k := range points {
		points[k] = point{random.Float64(), random.Float64()}
	}
	for i, p := range points[:n] {
		for j, q := range points[n:] {
			costs.Set(i, j, cost(p, q, random))
		}
	}
	return costs
}

// compare returns our seconds, and then each peer's time over ours.
func compare(costs *wide.Matrix[float64], names []string) ([]float64, error) {
	start := time.Now()
	ours, err := wide.Assign(context.Background(), costs)
	if err != nil {
		return nil, err
	}
	figures := []float64{time.Since(start).Seconds()}

	entries, err := binary.Append(nil, binary.LittleEndian, costs.Raw().Data)
	if err != nil {
		return nil, err
	}
	output, err := harness.Run(entries, *python, append([]string{"-c", peerScript}, names...)...)
	if err != nil {
		return nil, err
	}
	answers := bytes.NewReader(output)
	for _, name := range names {
		var seconds, total float64
		if _, err := fmt.Fscan(answers, &seconds, &total); err != nil {
			return nil, fmt.Errorf("the answer of %s: %w", name, err)
		}
		tolerance := 1e-12
		if name == "lapjv" || name == "lapx" { // by default they round the costs to float32
			tolerance = 1e-5
		}
		if math.Abs(total-ours.Total) > tolerance*ours.Total {
			return nil, fmt.Errorf("%s found the total %v, and we found %v", name, total, ours.Total)
		}
		figures = append(figures, seconds/figures[0])
	}
	return figures, nil
}
