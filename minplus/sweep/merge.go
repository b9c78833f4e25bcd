package sweep

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/internal/repeat"
)

// Result is the period of a matrix, and where each trace is attained.
type Result struct {
	minplus.Period
	// TraceRows[k] is the first row whose diagonal entry in power k is Traces[k], or
	// −1 if that is infinite.
	TraceRows []int
}

// TraceRow returns the first row with the least diagonal entry of power k ≥ 0, or −1
// if the whole diagonal is Inf or r has no data for that power, like the
// zero Result. It panics if k is negative.
func (r *Result) TraceRow(k int64) int {
	if k < int64(len(r.TraceRows)) {
		return r.TraceRows[k]
	}
	if r.N0 < 0 || r.A < 1 || len(r.TraceRows)-r.A < r.N0 {
		return -1
	}
	return r.TraceRows[int64(r.N0)+(k-int64(r.N0))%int64(r.A)]
}

// Stripe is the [Result] for the rows of one stripe: up to [StripeRows] rows that are
// computed together.
//
// Its N0 is a power from which those rows repeat, but to save work it may not be the first.
// It is never later than the matrix's N0, and at least one stripe has exactly that.
type Stripe struct {
	// Index is the number of the stripe, from 0.
	Index int
	Result
	// Vanishes says that the rows end up Inf everywhere, and so are consistent with any B.
	Vanishes bool
}

// Merge combines all the stripes of a sweep, each once and in any order. They may
// come from other processes with the same matrix and Options.Rows. It takes the
// sweep's number of stripes and its Options.MaxPower, where 0 means the default.
func Merge(stripes []Stripe, count, maxPower int) (*Result, error) {
	if len(stripes) != count {
		return nil, fmt.Errorf("sweep: %d stripes are given of %d", len(stripes), count)
	}
	sorted := slices.SortedFunc(slices.Values(stripes), func(a, b Stripe) int { return cmp.Compare(a.Index, b.Index) })
	for i, stripe := range sorted {
		if stripe.Index != i {
			return nil, fmt.Errorf("sweep: stripe %d was given where stripe %d was expected", stripe.Index, i)
		}
	}
	merged, err := merge(sorted, cmp.Or(maxPower, minplus.DefaultMaxPower))
	if err != nil {
		return nil, err
	}
	return &merged.Result, nil
}

// merge returns the period of the union of some stripes. Its N0 is the greatest of theirs,
// and its A the least common multiple. They must all grow at the same rate B/A.
func merge(stripes []Stripe, maxPower int) (Stripe, error) {
	all := Stripe{Vanishes: true}
	all.N0, all.A = 1, 1
	rate := new(big.Rat)
	for _, s := range stripes {
		if s.N0 < 1 || s.A < 1 || len(s.Traces) != s.N0+s.A || len(s.TraceRows) != len(s.Traces) {
			return all, fmt.Errorf("sweep: stripe %d is malformed", s.Index)
		}
		all.N0, all.A = max(all.N0, s.N0), all.A/ints.GCD(all.A, s.A)*s.A
		if all.N0+all.A > maxPower {
			return all, repeat.ErrBound(maxPower)
		}
		if s.Vanishes {
			continue
		}
		own := big.NewRat(s.B, int64(s.A))
		if !all.Vanishes && own.Cmp(rate) != 0 {
			return all, errRates(rate, own)
		}
		all.Vanishes, rate = false, own
	}
	all.B = rate.Mul(rate, big.NewRat(int64(all.A), 1)).Num().Int64()
	err := all.gatherTraces(stripes, all.N0+all.A)
	return all, err
}

// gatherTraces sets the first count traces to the least of those of stripes.
func (r *Result) gatherTraces(stripes []Stripe, count int) error {
	for k := range int64(count) {
		best := noDiagonal
		for i := range stripes {
			found, err := stripes[i].diagonal(k)
			if err != nil {
				return err
			}
			best = best.least(found)
		}
		r.append(best)
	}
	return nil
}

func (r *Result) append(d diagonal) {
	r.Traces, r.TraceRows = append(r.Traces, d.value), append(r.TraceRows, d.row)
}

// diagonal is an entry on the diagonal of a power.
type diagonal struct {
	value int64
	row   int
}

var noDiagonal = diagonal{minplus.Inf64, -1}

// least returns the lesser entry, or the one in the first row if they are equal.
func (d diagonal) least(other diagonal) diagonal {
	if other.value < d.value || (other.value == d.value && other.row < d.row) {
		return other
	}
	return d
}

func (r *Result) diagonal(k int64) (diagonal, error) {
	value, err := r.Trace(k)
	return diagonal{value, r.TraceRow(k)}, err
}

func errRates(one, other *big.Rat) error {
	return fmt.Errorf("%w: rows grow at different rates, %s and %s for each power", minplus.ErrNoPeriod, one.RatString(), other.RatString())
}
