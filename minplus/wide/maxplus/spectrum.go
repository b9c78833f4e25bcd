package maxplus

import (
	"context"

	"github.com/tropical/tropical/minplus/wide"
)

// Spectrum returns every finite eigenvalue of a square matrix, dense or sparse, with a
// basis of its eigenvectors. There is one pair for each basis vector, in descending order of
// Value and then ascending order of Cycle[0]. The first has the value that [Eigen] gives.
//
// Every eigenvector of a value is an entrywise maximum of that value's basis vectors, each
// with a constant added. See [wide.Spectrum] for the costs and the errors.
func Spectrum[T wide.Element](ctx context.Context, a Graph[T]) ([]*wide.Eigenpair, error) {
	pairs, err := wide.Spectrum(ctx, a.negated())
	if err != nil {
		return nil, mirrorError[T](err)
	}
	for _, e := range pairs {
		mirrorEigenpair(e)
	}
	return pairs, nil
}
