package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tropical/tropical/domination"
)

// printTheorem states what is proved for all m. Mere bounds are shown only on request.
func (j *job) printTheorem() error {
	j.progress.begin("all m", "setting up")
	theorem, err := domination.ProveOn(j.ctx, parameters[j.param].rule, graphs[j.graph], j.opts)
	if err != nil {
		return err
	}
	shown := theorem
	if !j.bounds {
		shown = theorem.ExactPart()
	}
	if len(shown.Cases) == 0 {
		return fmt.Errorf("%s for all m and n: %w", theorem.Symbol, domination.ErrGap)
	}
	j.printer.(theoremPrinter).theorem(shown)
	err = j.out.Flush()
	if len(shown.Cases) < len(theorem.Cases) {
		j.warn(fmt.Errorf("for other sizes, %w", domination.ErrGap))
	}
	return err
}

func (j *job) printBounds(p domination.Problem) error {
	if !j.hasN {
		lower, upper, err := domination.SolveBounds(j.ctx, p, j.opts)
		if err == nil {
			j.printer.formulaBounds(lower, upper)
		}
		return err
	}
	for n := j.firstN; n <= j.lastN; n++ {
		v, err := j.boundsAt(p, n)
		if err != nil {
			return err
		}
		j.printer.value(v)
		if err := j.out.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func (j *job) boundsAt(p domination.Problem, n int64) (v value, err error) {
	v = value{problem: p, n: n}
	if v.lower, v.gamma, err = domination.Bounds(j.ctx, p, n, j.opts); errors.Is(err, domination.ErrNoSet) {
		v.lower, v.gamma, err = domination.NoSet, domination.NoSet, nil
	}
	return v, err
}

// readCertificate reads a limited amount, since the file might be an endless device.
func readCertificate(path string) ([]byte, error) {
	const mostBytes = 64 << 20
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, mostBytes))
	if err == nil && (len(data) == 0 || len(data) == mostBytes) {
		err = fmt.Errorf("%s is not a certificate: it is empty, or has 64 MiB or more", path)
	}
	return data, err
}
