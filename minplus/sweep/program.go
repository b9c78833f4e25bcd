package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/circuit"
)

// compile prepares the program that multiplies a stripe by the matrix. Given the row minima, the
// program also finds what the least entry of each row will be one power later; see [lanes.step].
func (s *Sweep) compile(ctx context.Context, matrix *minplus.Factored) (err error) {
	if s.program, err = circuit.Compile(ctx, circuit.Raw(matrix.Factors()), circuit.Row); err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("sweep: %w", err))
	}
	minima, err := rowMinima(ctx, matrix)
	if err != nil {
		return err
	}
	s.rowMinima = slices.Repeat([]uint32{circuit.InfWeight}, len(minima))
	for i, least := range minima {
		if least != minplus.Inf64 {
			s.rowMinima[i] = uint32(least - s.program.Base)
		}
	}
	s.program.SetOnward(s.rowMinima)
	return nil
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
