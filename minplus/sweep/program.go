package sweep

import (
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
	"github.com/tropical/tropical/minplus/internal/simd"
)

// program multiplies a stripe by the matrix. It also finds what the least entry of each
// row will be one power later; see [lanes.step].
type program struct {
	*circuit.Program
	rowMinima []uint32 // the least entry of each row of the matrix, minus Base
}

// workerBytes returns the size of a [worker].
func (p *program) workerBytes() float64 { return 8 * simd.LineWords * float64(p.Lines+p.States) }

func compile(ctx context.Context, matrix *minplus.Factored) (*program, error) {
	compiled, err := circuit.Compile(ctx, circuit.Raw(matrix.Factors()), circuit.Row)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, fmt.Errorf("sweep: %w", err)
	}
	minima, err := rowMinima(ctx, matrix)
	if err != nil {
		return nil, err
	}
	p := &program{compiled, slices.Repeat([]uint32{circuit.InfWeight}, compiled.States)}
	for i, least := range minima {
		if least != minplus.Inf64 {
			p.rowMinima[i] = uint32(least - p.Base)
		}
	}
	p.SetOnward(p.rowMinima)
	return p, nil
}

// rowMinima returns the least entry of each row of the matrix, or Inf64.
func rowMinima(ctx context.Context, matrix *minplus.Factored) ([]int64, error) {
	_, states := matrix.Dims()
	after := make([]int64, states)
	for _, factor := range slices.Backward(matrix.Factors()) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		before := slices.Repeat([]int64{minplus.Inf64}, factor.Raw().Rows)
		for e := range factor.All() {
			if after[e.Col] != minplus.Inf64 {
				before[e.Row] = min(before[e.Row], int64(e.Value)+after[e.Col])
			}
		}
		after = before
	}
	return after, nil
}
