// Package paper implements the five algorithms of Garzón, Martínez, Moreno and Puertas,
// "HPC acceleration of large (min,+) matrix products to compute domination-type
// parameters in graphs" (J. Supercomputing 2022, doi 10.1007/s11227-022-04574-5),
// one function each, for 2-domination of P_m □ C_n.
//
// They hold every power in memory, as the paper's do. For the results alone,
// domination.Solve is far quicker.
package paper

import (
	"context"
	"fmt"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/memory"
)

// Words returns the states of a column of m vertices, as words over 0, 1 and 2,
// in the order of the matrix's rows.
func Words(ctx context.Context, m int) ([]string, error) {
	transfer, err := domination.NewTransfer(ctx, domination.Problem{M: m})
	if err != nil {
		return nil, err
	}
	if err := memory.Check(float64(transfer.States()) * float64(m+24)); err != nil {
		return nil, fmt.Errorf("%d words: %w", transfer.States(), err)
	}
	words, letters := make([]string, transfer.States()), make([]byte, m)
	for state := range words {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i, digit := range transfer.Word(state) {
			letters[i] = '0' + byte(digit)
		}
		words[state] = string(letters)
	}
	return words, nil
}

// Matrix is Algorithm 1: entry (q, p) is the number of zeros of word p if p can
// follow q, and Inf if not.
func Matrix(ctx context.Context, m int) (*minplus.Matrix, error) {
	transfer, err := domination.NewTransfer(ctx, domination.Problem{M: m})
	if err != nil {
		return nil, err
	}
	return transfer.Dense(ctx)
}

// Powers is Algorithm 2: it returns A^0 to A^k, each at the index of its
// exponent. A nil backend means the default.
func Powers(ctx context.Context, be minplus.Backend, a *minplus.Matrix, k int) ([]*minplus.Matrix, error) {
	n, cols := a.Dims()
	if n != cols || k < 1 {
		return nil, fmt.Errorf("%w: %d powers of a %d×%d matrix", domination.ErrInvalid, k, n, cols)
	}
	if err := memory.Check((2*float64(n)*float64(n) + 64) * (float64(k) + 1)); err != nil {
		return nil, fmt.Errorf("%d powers of a %d×%[2]d matrix: %w", k, n, err)
	}
	powers := []*minplus.Matrix{minplus.Identity(n), a.Clone()}
	for i := 2; i <= k; i++ {
		powers = append(powers, minplus.New(n, n))
		if err := minplus.MulInto(ctx, be, powers[i], a, powers[i-1]); err != nil {
			return nil, fmt.Errorf("power %d: %w", i, err)
		}
	}
	return powers, nil
}

// Recurrence says that power n + A of the matrix is power n with B added to every entry, for
// every n ≥ From. A and B are the paper's a and b.
type Recurrence struct{ From, A, B int }

// FindRecurrence is Algorithm 3: it scans down from the last power for two that
// differ by a constant. From is the paper's r0, which depends on how many powers
// there are. If they are too few the error is [minplus.ErrNoPeriod].
func FindRecurrence(powers []*minplus.Matrix) (Recurrence, error) {
	for i := len(powers) - 1; i >= 1; i-- {
		for j := i - 1; j >= 1; j-- {
			if b, ok := minplus.ConstantDiff(powers[i], powers[j]); ok {
				return Recurrence{From: j, A: i - j, B: b}, nil
			}
		}
	}
	return Recurrence{}, fmt.Errorf("%w among %d powers", minplus.ErrNoPeriod, max(0, len(powers)-1))
}

// LowerRecurrence is Algorithm 4: it lowers From to the paper's n0, the least
// power from which a recurrence found among these powers holds.
func LowerRecurrence(powers []*minplus.Matrix, r Recurrence) (Recurrence, error) {
	if err := r.check(powers); err != nil {
		return Recurrence{}, err
	}
	for r.From > 1 {
		if b, ok := minplus.ConstantDiff(powers[r.From-1+r.A], powers[r.From-1]); !ok || b != r.B {
			break
		}
		r.From--
	}
	return r, nil
}

func (r Recurrence) check(powers []*minplus.Matrix) error {
	if r.From >= 1 && r.A >= 1 && r.A < len(powers)-r.From {
		if b, ok := minplus.ConstantDiff(powers[r.From+r.A], powers[r.From]); ok && b == r.B {
			return nil
		}
	}
	return fmt.Errorf("%w: the recurrence %+v is not among these %d powers", domination.ErrInvalid, r, max(0, len(powers)-1))
}

// BoundaryValues is Algorithm 5: it returns γ2(P_m □ C_n), by n, for 3 ≤ n <
// From + A. The recurrence, found among these powers, gives all the rest.
func BoundaryValues(powers []*minplus.Matrix, r Recurrence) (map[int]int, error) {
	if err := r.check(powers); err != nil {
		return nil, err
	}
	values := map[int]int{}
	for n := 3; n < r.From+r.A; n++ {
		trace, err := minplus.Trace(powers[n])
		if err != nil {
			return nil, err
		}
		values[n] = int(trace)
	}
	return values, nil
}
