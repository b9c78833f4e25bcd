package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"time"

	"github.com/tropical/tropical/minplus"
)

// command makes either a matrix or a report.
type command struct {
	files  int
	needs  []string // flags
	matrix func(c *call, operands []*minplus.Matrix) (*minplus.Matrix, error)
	report func(c *call, w io.Writer, a *minplus.Matrix) error
}

var commands = map[string]command{
	"mul":     {files: 2, matrix: mul},
	"pow":     {files: 1, needs: []string{"k"}, matrix: pow},
	"closure": {files: 1, matrix: closure},
	"convert": {files: 1, matrix: convert},
	"path":    {files: 1, needs: []string{"from", "to"}, report: path},
	"eigen":   {files: 1, report: eigen},
	"period":  {files: 1, report: period},
}

func mul(_ *call, operands []*minplus.Matrix) (*minplus.Matrix, error) {
	return minplus.Mul(operands[0], operands[1])
}

func pow(c *call, operands []*minplus.Matrix) (*minplus.Matrix, error) {
	return minplus.Pow(operands[0], c.k)
}

func closure(_ *call, operands []*minplus.Matrix) (*minplus.Matrix, error) {
	return minplus.Closure(operands[0])
}

func convert(_ *call, operands []*minplus.Matrix) (*minplus.Matrix, error) {
	return operands[0], nil
}

func path(c *call, w io.Writer, a *minplus.Matrix) error {
	if n, cols := a.Dims(); n == cols && max(c.from, c.to) >= n {
		return fmt.Errorf("there is no vertex %d: the matrix has %d, counted from 0", max(c.from, c.to), n)
	}
	dist, err := minplus.Closure(a)
	if err != nil {
		return err
	}
	vertices, err := minplus.ShortestPath(a, dist, c.from, c.to)
	if err != nil {
		return err
	}
	if vertices == nil {
		fmt.Fprintln(w, "distance inf\npath none")
		return nil
	}
	fmt.Fprintln(w, "distance", dist.At(c.from, c.to))
	printList(w, "path", vertices)
	return nil
}

func eigen(_ *call, w io.Writer, a *minplus.Matrix) error {
	e, err := minplus.Eigen(a)
	if err != nil {
		return err
	}
	vector := make([]string, len(e.Vector))
	for i, numerator := range e.Vector {
		vector[i] = fraction(numerator, e.Den)
	}
	fmt.Fprintln(w, "eigenvalue", fraction(e.Num, e.Den))
	printList(w, "cycle", e.Cycle)
	printList(w, "eigenvector", vector)
	return nil
}

func period(c *call, w io.Writer, a *minplus.Matrix) error {
	if square := foldList(a); square != nil {
		n, _ := square.Dims()
		note(c.stderr, "the list of %d entries is read as the rows of a %d×%[2]d matrix", n*n, n)
		a = square
	}
	const quiet = 5 * time.Second
	lastHeard := time.Now()
	bound := cmp.Or(c.k, minplus.DefaultMaxPower)
	p, err := minplus.FindPeriodContext(context.Background(), nil, a, minplus.PeriodOptions{
		MaxPower: bound,
		Progress: func(power int) {
			if time.Since(lastHeard) >= quiet {
				fmt.Fprintln(c.stderr, "tropical: at power", power)
				lastHeard = time.Now()
			}
		},
	})
	if errors.Is(err, minplus.ErrNoPeriod) {
		return fmt.Errorf("%w (-k sets the bound)", err)
	} else if err != nil {
		return err
	}
	fmt.Fprintf(w, "n0 %d\na %d\nb %d\n", p.N0, p.A, p.B)
	for k := 1; k < len(p.Traces); k++ {
		fmt.Fprintln(w, "trace", k, fraction(p.Traces[k], 1))
	}
	return nil
}

// foldList returns the square matrix whose entries a lists in one row or one
// column, or nil. Programs that read with scanf need no line ends between rows.
func foldList(a *minplus.Matrix) *minplus.Matrix {
	rows, cols := a.Dims()
	if min(rows, cols) != 1 || rows == cols {
		return nil
	}
	n := int(math.Sqrt(float64(rows * cols)))
	square, _ := minplus.FromSlice(n, n, a.Raw().Data)
	return square
}

func fraction(numerator, denominator int64) string {
	if numerator == minplus.Inf64 {
		return "inf"
	}
	return big.NewRat(numerator, denominator).RatString()
}

func printList[T any](w io.Writer, name string, items []T) {
	fmt.Fprint(w, name)
	for _, item := range items {
		fmt.Fprint(w, " ", item)
	}
	fmt.Fprintln(w)
}
