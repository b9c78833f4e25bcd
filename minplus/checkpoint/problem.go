package checkpoint

import (
	"bufio"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
)

// Problem identifies what a sweep, or [Prune], computes. A directory holds the records of
// only one problem.
type Problem struct {
	// Name tells people which problem this is. It may change between runs.
	Name string
	// Digest must differ whenever the matrix or the list of rows does. A program
	// that can tell that without building the matrix may supply its own.
	Digest [sha256.Size]byte
	// Stripes is [sweep.Sweep.Stripes]. Prune ignores it.
	Stripes int

	identified bool // Digest comes from Identify, so a matrix can be checked against it
}

// Identify returns the problem of a matrix and the Rows of the sweep's options,
// where nil means all. It reads every entry of the factors.
func Identify(name string, matrix *minplus.Factored, rows []int) Problem {
	hash := sha256.New()
	out := bufio.NewWriter(hash)
	write := func(numbers ...int) {
		for _, n := range numbers {
			_, _ = out.Write(binary.AppendVarint(out.AvailableBuffer(), int64(n))) // a hash never fails
		}
	}
	factors := matrix.Factors()
	write(len(factors))
	for _, factor := range factors {
		height, width := factor.Dims()
		write(height, width, factor.NumEntries())
		for e := range factor.All() {
			write(e.Row, e.Col, int(e.Value))
		}
	}
	if rows == nil {
		states, _ := matrix.Dims()
		rows = ints.UpTo[int](states)
	}
	write(rows...)
	_ = out.Flush()
	return Problem{name, [sha256.Size]byte(hash.Sum(nil)), ints.CeilDiv(len(rows), sweep.StripeRows), true}
}

// ProblemOf returns the problem that a directory's files name, so that it can be
// opened without the matrix. That is the sweep's if there are stripes, and otherwise
// that of [Prune]. It is the zero Problem if no file has a valid first line.
func ProblemOf(dir string) (Problem, error) {
	found := map[kind]Problem{}
	err := eachFile(dir, func(path string, k kind) error {
		if _, known := found[k]; known {
			return nil
		}
		line := firstLine(path)
		if p, valid := parseHeader(line, k); valid {
			found[k] = p
		}
		return k.checkVersion(path, line)
	})
	if err != nil {
		return Problem{}, err
	}
	return cmp.Or(found[stripeFiles], found[rowFiles]), nil
}

// prepare returns the sweep of a matrix. It fails if it can tell that the matrix belongs
// to another problem.
func (p Problem) prepare(ctx context.Context, matrix *minplus.Factored, opts sweep.Options) (*sweep.Sweep, error) {
	if p.identified && Identify("", matrix, opts.Rows).Digest != p.Digest {
		return nil, fmt.Errorf("checkpoint: the matrix or the rows are not those of %q", p.Name)
	}
	sw, err := sweep.New(ctx, matrix, opts)
	if err == nil && sw.Stripes() != p.Stripes {
		return nil, fmt.Errorf("checkpoint: the sweep has %d stripes, but %q has %d", sw.Stripes(), p.Name, p.Stripes)
	}
	return sw, err
}
