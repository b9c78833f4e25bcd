// Package checkpoint records the finished stripes of a [sweep.Sweep] in a
// directory, so that a run can go on after any interruption, and so that
// processes on many machines can share it.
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

func (s Shard) has(stripe int) bool {
	return s == Shard{} || (s.Count > 0 && stripe%s.Count == s.Index)
}

// Store is what a directory held when it was opened, and what [Store.Run] has
// added since. It serves one goroutine, but any number of stores may share a
// directory.
type Store struct {
	dir     string
	problem Problem
	tag     string // of the problem, which every record carries
	records map[int]record
	damage  []error
}

// record is a stripe, and the file that holds it.
type record struct {
	sweep.Stripe
	path string
}

// Open reads a directory, which need not exist yet, and writes nothing. Damaged
// records count as missing, and are listed by [Store.Damage].
func Open(dir string, p Problem) (*Store, error) {
	switch {
	case dir == "":
		return nil, errors.New("checkpoint: the directory has no name")
	case p.Stripes < 0:
		return nil, fmt.Errorf("checkpoint: a problem cannot have %d stripes", p.Stripes)
	case p.Digest == Problem{}.Digest:
		return nil, errors.New("checkpoint: the problem has no digest; Identify gives one")
	}
	s := &Store{dir: dir, problem: p, tag: p.tag(), records: map[int]record{}}
	if err := s.readAll(); err != nil {
		return nil, err
	}
	return s, nil
}

// Damage describes the lines that Open had to ignore, with an error for each
// file that has some.
func (s *Store) Damage() []error { return slices.Clone(s.damage) }

// Done returns how many of a shard's stripes are recorded, and how many it has.
// A shard that does not exist has none.
func (s *Store) Done(shard Shard) (done, total int) {
	for index := range s.problem.Stripes {
		if shard.has(index) {
			total++
		}
	}
	return total - len(s.missing(shard)), total
}

func (s *Store) missing(shard Shard) (stripes []int) {
	for index := range s.problem.Stripes {
		if _, done := s.records[index]; !done && shard.has(index) {
			stripes = append(stripes, index)
		}
	}
	return stripes
}

// Run computes the stripes that a shard lacks. Each is handed to the system as
// it ends, and forced to the disk within two seconds. Whatever the error, the
// stripes recorded before it stay.
//
// Building a large matrix is slow, so Run calls build only if there is work and
// the directory can be written. The matrix and opts.Rows must be those of the
// problem. Run checks that in full if the problem came from [Identify].
func (s *Store) Run(ctx context.Context, shard Shard, opts sweep.Options, build func() (*minplus.Factored, error)) (err error) {
	if err := shard.check(); err != nil {
		return err
	}
	missing := s.missing(shard)
	if len(missing) == 0 {
		return nil
	}
	if err := ctx.Err(); err != nil { // before a header claims the directory
		return err
	}
	out, err := createJournal(s.dir, seal(s.problem.header()))
	if err != nil {
		return s.errWriting(err)
	}
	defer func() {
		if closeErr := out.close(); closeErr != nil && (err == nil || errors.Is(err, ctx.Err())) {
			err = s.errWriting(closeErr)
		}
	}()
	matrix, err := build()
	if err != nil {
		return err
	}
	sw, err := s.problem.prepare(ctx, matrix, opts)
	if err != nil {
		return err
	}
	return sw.Run(ctx, missing, func(stripe sweep.Stripe) error {
		if err := out.append(seal(formatStripe(stripe) + " " + s.tag)); err != nil {
			return s.errWriting(err)
		}
		s.records[stripe.Index] = record{stripe, out.file.Name()}
		return nil
	})
}

func (s *Store) errWriting(err error) error {
	if len(s.records) == 0 {
		return fmt.Errorf("cannot write the checkpoint: %w", err)
	}
	return fmt.Errorf("cannot write the checkpoint, which keeps the %d stripes recorded so far: %w", len(s.records), err)
}

// Result merges the stripes, or fails with [ErrIncomplete]. It takes the
// MaxPower of the sweep's options.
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
