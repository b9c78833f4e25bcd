package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/matfile"
)

func (j *job) period() error {
	dense, err := matfile.Dense[int16](j.a, j.Decimals)
	if err != nil {
		return err
	}
	rows, cols := dense.Dims()
	// A file written for a program that reads with scanf may have all n² entries on one
	// line, or one on each line.
	isList := min(rows, cols) == 1 && rows != cols
	if n := int(math.Sqrt(float64(rows * cols))); isList && n*n == rows*cols {
		j.note("the list of %d entries is read as the rows of a %d×%[2]d matrix", n*n, n)
		rows, cols = n, n
	}
	a, err := minplus.FromSlice(rows, cols, dense.Raw().Data)
	if err != nil {
		return err
	}
	p, err := minplus.FindPeriodContext(j.ctx, nil, a, minplus.PeriodOptions{
		MaxPower: cmp.Or(j.k, minplus.DefaultMaxPower),
		Progress: j.progress(),
	})
	if errors.Is(err, minplus.ErrNoPeriod) {
		return fmt.Errorf("%w (-k sets the bound)", err)
	} else if err != nil {
		return err
	}
	fmt.Fprintf(j.report, "n0 %d\na %d\nb %s\n", p.N0, p.A, j.formatExact(big.NewRat(p.B, 1)))
	for k := 1; k < len(p.Traces); k++ {
		fmt.Fprintln(j.report, "trace", k, formatWith(p.Traces[k], j.Decimals, j.options.Max))
	}
	return nil
}

// progress returns a function that reports the current power every few seconds.
func (j *job) progress() func(power int) {
	const interval = 5 * time.Second
	lastReport := time.Now()
	return func(power int) {
		if time.Since(lastReport) >= interval {
			fmt.Fprintln(j.stderr, "tropical: at power", power)
			lastReport = time.Now()
		}
	}
}
