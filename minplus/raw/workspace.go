package raw

import "context"

// Workspace is a set of square matrices on a device, numbered from 0. One
// goroutine uses it at a time.
type Workspace interface {
	// Load copies m into matrix dst.
	Load(ctx context.Context, dst int, m Matrix) error
	// Mul sets matrix dst, which is neither a nor b, to a ⊗ b, with the errors
	// of a backend's Product.
	Mul(ctx context.Context, dst, a, b int) error
	// Scale adds s to the finite entries of matrix x. The caller ensures
	// that they stay in range.
	Scale(ctx context.Context, x int, s int16) error
	// Summarize describes matrix x.
	Summarize(ctx context.Context, x int) (Summary, error)
	// ConstantDiff is minplus.ConstantDiff of matrices x and y.
	ConstantDiff(ctx context.Context, x, y int) (diff int, ok bool, err error)
	// Close frees the matrices.
	Close() error
}

// Summary describes a matrix in a [Workspace].
type Summary struct {
	// Least and Greatest are the extreme finite entries; both are Inf if
	// there is none.
	Least, Greatest int16
	// Trace is the least diagonal entry.
	Trace int16
	// Hash is the same for matrices of one workspace that differ by a
	// constant, and seldom otherwise. A collision costs time, not exactness.
	Hash uint64
}
