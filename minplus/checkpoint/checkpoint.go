// Package checkpoint records the work of a [sweep.Sweep], or of [walk.Matrix.Traces],
// in a directory. A run can then resume after any interruption, and processes on
// many machines can share a sweep.
//
// A sweep is recorded one stripe at a time. A stripe is 64 rows of the matrix's powers,
// which are computed independently of all the others:
//
//	store, err := checkpoint.Open(dir, checkpoint.Identify("my matrix", matrix, nil))
//	…
//	err = store.Run(ctx, checkpoint.Shard{}, sweep.Options{}, build) // computes the missing stripes
//	…
//	result, err := store.Result(0)
//
// For package walk, whose method is called pruning, [Prune] does all three steps:
//
//	traces, err := checkpoint.Prune(ctx, dir, problem, matrix, 10, walk.Options{}, nil) // from power 10 on
//
// Each run appends to a file of its own and changes no other, so there are no
// locks. Every record has a checksum, and a tag that identifies the
// problem. Nothing in the files depends on the processor, the threads or the
// shards. docs/cluster.md gives the format.
package checkpoint

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/sweep"
)

var (
	// ErrMismatch means that a directory belongs to another problem, or to a
	// newer version of the format. It has been left untouched.
	ErrMismatch = errors.New("the checkpoint does not match")
	// ErrIncomplete means that a result was asked for while stripes are missing.
	ErrIncomplete = errors.New("the checkpoint is incomplete")
)

// Shard is one share of the stripes: those whose number leaves the remainder
// Index when divided by Count, so 0 ≤ Index < Count. The zero Shard is all of them.
type Shard struct {
	Index, Count int
}

func (s Shard) check() error {
	if s != (Shard{}) && (s.Index < 0 || s.Index >= s.Count) {
		return fmt.Errorf("checkpoint: there is no shard %d of %d; they count from 0", s.Index, s.Count)
	}
	return nil
}

// size returns how many of a problem's stripes belong to the shard. They have the numbers
// Index, Index + Count, Index + 2·Count and so on.
func (s Shard) size(stripes int) int {
	if s.check() != nil || s.Index >= stripes {
		return 0
	}
	return (stripes-1-s.Index)/max(1, s.Count) + 1
}

// Store is what a directory held when it was opened, and what [Store.Run] has
// added since. It is not safe for concurrent use, but any number of stores may
// share a directory.
type Store struct {
	directory
	records map[int]record
}

// record is a stripe, and the file that holds it.
type record struct {
	sweep.Stripe
	path string
}

// Open reads a directory, which need not exist yet, and writes nothing. Damaged
// records count as missing, and are listed by [Store.Damage].
func Open(dir string, p Problem) (*Store, error) {
	if p.Stripes < 0 {
		return nil, fmt.Errorf("checkpoint: a problem cannot have %d stripes", p.Stripes)
	}
	s := &Store{records: map[int]record{}}
	if err := s.open(dir, stripeFiles, p, s.load); err != nil {
		return nil, err
	}
	return s, nil
}

// load is the [loader] for stripes.
func (s *Store) load(path, text string, sameProblem bool) (valid bool, err error) {
	stripe, valid := parseStripe(text)
	if !valid || !sameProblem {
		return valid, nil
	}
	if stripe.Index >= s.problem.Stripes {
		return false, nil
	}
	if other, twice := s.records[stripe.Index]; twice && !agree(stripe, other.Stripe) {
		return false, fmt.Errorf("checkpoint: %s and %s disagree on stripe %d, so one was computed wrongly; remove both files to compute them again",
			other.path, path, stripe.Index)
	}
	s.records[stripe.Index] = record{stripe, path}
	return true, nil
}

// agree reports whether two computations of a stripe are consistent. Their N0 may differ,
// and with it the number of traces; see [sweep.Stripe].
func agree(a, b sweep.Stripe) bool {
	n := min(len(a.Traces), len(b.Traces))
	return a.A == b.A && a.B == b.B && a.Vanishes == b.Vanishes &&
		slices.Equal(a.Traces[:n], b.Traces[:n]) && slices.Equal(a.TraceRows[:n], b.TraceRows[:n])
}

// Damage describes the lines that Open had to ignore, with an error for each
// file that has some.
func (s *Store) Damage() []error { return slices.Clone(s.damage) }

// Done returns how many of a shard's stripes are recorded, and how many it has.
// A shard that does not exist has none. The time is proportional to that total.
func (s *Store) Done(shard Shard) (done, total int) {
	total = shard.size(s.problem.Stripes)
	return total - len(s.missing(shard)), total
}

func (s *Store) missing(shard Shard) (stripes []int) {
	for i := range shard.size(s.problem.Stripes) {
		index := shard.Index + i*max(1, shard.Count)
		if _, done := s.records[index]; !done {
			stripes = append(stripes, index)
		}
	}
	return stripes
}

// Run computes the stripes that a shard lacks. Each is written as soon as it is
// finished, and synced to the disk within two seconds. After any error, the
// stripes already recorded are kept.
//
// Building a large matrix is slow, so Run calls build only if there is work and
// the directory can be written. The matrix and opts.Rows must be those of the
// problem. Run checks that in full if the problem came from [Identify].
func (s *Store) Run(ctx context.Context, shard Shard, opts sweep.Options, build func() (*minplus.Factored, error)) error {
	if err := shard.check(); err != nil {
		return err
	}
	missing := s.missing(shard)
	if len(missing) == 0 {
		return nil
	}
	return s.withJournal(ctx, len(s.records), func(out *journal) error {
		matrix, err := build()
		if err != nil {
			return err
		}
		sw, err := s.problem.prepare(ctx, matrix, opts)
		if err != nil {
			return err
		}
		return sw.Run(ctx, missing, func(stripe sweep.Stripe) error {
			err := out.add(formatStripe(stripe), 1)
			if err == nil {
				s.records[stripe.Index] = record{stripe, out.file.Name()}
			}
			return err
		})
	})
}

// Result merges the stripes. If some are missing, it gives [ErrIncomplete]. It takes the
// MaxPower of the sweep's options, where 0 means the default.
func (s *Store) Result(maxPower int) (*sweep.Result, error) {
	if len(s.records) < s.problem.Stripes {
		return nil, fmt.Errorf("%w: %s has %d of %d stripes", ErrIncomplete, s.dir, len(s.records), s.problem.Stripes)
	}
	stripes := make([]sweep.Stripe, 0, len(s.records))
	for _, r := range s.records {
		stripes = append(stripes, r.Stripe)
	}
	return sweep.Merge(stripes, s.problem.Stripes, maxPower)
}
