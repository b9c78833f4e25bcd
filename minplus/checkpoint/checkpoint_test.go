package checkpoint_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tropical/tropical/minplus"
	"github.com/tropical/tropical/minplus/checkpoint"
	"github.com/tropical/tropical/minplus/cpu"
	"github.com/tropical/tropical/minplus/sweep"
)

var all checkpoint.Shard

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// job is a sweep to be recorded, and its period as dense products find it.
type job struct {
	matrix  *minplus.Factored
	problem checkpoint.Problem
	want    *minplus.Period
}

// newJob has negative weights, infinite traces, and a last stripe that vanishes.
func newJob(seed uint64, stripes int) job {
	random, living := rand.New(rand.NewPCG(seed, 0)), (stripes-1)*sweep.StripeRows
	var arcs []minplus.Entry
	for i := range living {
		for _, step := range []int{1, 1 + random.IntN(living-1), 1 + random.IntN(living-1)} {
			arcs = append(arcs, minplus.Entry{Row: i, Col: (i + step) % living, Value: int16(random.IntN(3) - 1)})
		}
	}
	return jobOf(living+5, arcs)
}

func jobOf(states int, arcs []minplus.Entry) job {
	factor := must(minplus.NewSparse(states, states, slices.Values(arcs)))
	matrix := must(minplus.NewFactored(factor))
	return job{matrix, checkpoint.Identify("a \"test\"\né", matrix, nil), must(minplus.FindPeriod(must(factor.Dense())))}
}

func (j job) open(dir string) *checkpoint.Store { return must(checkpoint.Open(dir, j.problem)) }

func (j job) run(ctx context.Context, store *checkpoint.Store, shard checkpoint.Shard, opts sweep.Options) error {
	return store.Run(ctx, shard, opts, func() (*minplus.Factored, error) { return j.matrix, nil })
}

// finish completes a directory, checks what is then on the disk, and returns the
// number of stripes that it had to compute.
func (j job) finish(t *testing.T, dir string) (computed int) {
	t.Helper()
	succeed(t, j.run(t.Context(), j.open(dir), all, sweep.Options{Progress: func(done, _ int) { computed = done }}))
	if got, err := j.open(dir).Result(0); err != nil || !reflect.DeepEqual(&got.Period, j.want) {
		t.Fatalf("got %+v (%v), want %+v", got, err, j.want)
	}
	return computed
}

func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return files
}

func TestShardsOfAnyCountKernelAndThreadsMix(t *testing.T) {
	for seed := range uint64(6) {
		j, dir, random := newJob(seed, 7), filepath.Join(t.TempDir(), "new", "folder"), rand.New(rand.NewPCG(seed, 1))
		covered := map[int]bool{}
		var wait sync.WaitGroup
		for _, kernel := range slices.Repeat(cpu.Kernels(), 2) {
			count := 2 + random.IntN(8)
			shard := checkpoint.Shard{Index: random.IntN(count), Count: count}
			for i := shard.Index; i < j.problem.Stripes; i += count {
				covered[i] = true
			}
			be := must(cpu.New(cpu.Options{Kernel: kernel, Threads: 1 + random.IntN(3)}))
			for range 2 {
				wait.Go(func() {
					if err := j.run(t.Context(), j.open(dir), shard, sweep.Options{CPU: be}); err != nil {
						t.Error(err)
					}
				})
			}
		}
		wait.Wait()
		if computed := j.finish(t, dir); computed != j.problem.Stripes-len(covered) {
			t.Errorf("seed %d: %d stripes were left after the shards did %v", seed, computed, covered)
		}
	}
}

func TestAnInterruptedRunKeepsItsStripesAndGivesNoResult(t *testing.T) {
	j, dir := newJob(1, 6), t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := j.run(ctx, j.open(dir), all, sweep.Options{CPU: must(cpu.New(cpu.Options{Threads: 1})), Progress: func(done, _ int) {
		if done == 4 {
			cancel()
		}
	}})
	if _, resultErr := j.open(dir).Result(0); !errors.Is(err, context.Canceled) || !errors.Is(resultErr, checkpoint.ErrIncomplete) {
		t.Errorf("got %v and %v", err, resultErr)
	}
	if unused := t.TempDir(); j.run(ctx, j.open(unused), all, sweep.Options{}) == nil || len(contents(unused)) > 0 {
		t.Error("a run that was cancelled beforehand claimed its directory")
	}
	if done, total := j.open(dir).Done(checkpoint.Shard{Index: 1, Count: 2}); done != 2 || total != 3 {
		t.Errorf("the odd shard has %d of %d", done, total)
	}
	if computed := j.finish(t, dir); computed != 2 {
		t.Errorf("%d stripes were computed, want 2", computed)
	}
	before := contents(dir)
	succeed(t, j.open(dir).Run(t.Context(), all, sweep.Options{}, func() (*minplus.Factored, error) { return nil, errors.New("there is nothing to build for") }))
	if !maps.Equal(contents(dir), before) {
		t.Error("a finished directory was written to")
	}
}

func TestAnotherProblemOrVersionIsRefusedUntouched(t *testing.T) {
	j, dir := newJob(1, 3), t.TempDir()
	succeed(t, j.run(t.Context(), j.open(dir), checkpoint.Shard{Count: 2}, sweep.Options{}))
	refused := func(p checkpoint.Problem, says string) {
		t.Helper()
		before := contents(dir)
		if _, err := checkpoint.Open(dir, p); !errors.Is(err, checkpoint.ErrMismatch) || !strings.Contains(err.Error(), says) || !maps.Equal(contents(dir), before) {
			t.Errorf("got %v, want a refusal that says %q", err, says)
		}
	}
	refused(newJob(2, 3).problem, "order of its states")
	refused(checkpoint.Identify("b", j.matrix, []int{0}), `"a \"test\"\né" and not "b"`)
	if done, _ := must(checkpoint.Open(dir, checkpoint.Identify("renamed", j.matrix, nil))).Done(all); done != 2 {
		t.Errorf("under another name, %d stripes are left of 2", done)
	}
	succeed(t, os.WriteFile(filepath.Join(dir, "z.stripes"), []byte("minplus-checkpoint 2 \x00 anything"), 0o666))
	refused(j.problem, "version 2")
}

func TestTheIdentityCoversEntriesFactorsAndRows(t *testing.T) {
	factor := func(entries ...minplus.Entry) *minplus.Sparse {
		return must(minplus.NewSparse(3, 3, slices.Values(entries)))
	}
	digest := func(rows []int, factors ...*minplus.Sparse) [32]byte {
		return checkpoint.Identify("", must(minplus.NewFactored(factors...)), rows).Digest
	}
	a, b := factor(minplus.Entry{}), factor(minplus.Entry{Value: 1})
	seen := map[[32]byte]bool{}
	for i, d := range [][32]byte{
		digest(nil, a), digest(nil, b), digest(nil, factor(minplus.Entry{Row: 1})), digest(nil, factor(minplus.Entry{Col: 1})),
		digest(nil, a, b), digest(nil, b, a), digest([]int{}, a), digest([]int{0, 1}, a), digest([]int{1, 0}, a),
	} {
		if seen[d] {
			t.Errorf("case %d has the digest of an earlier one", i)
		}
		seen[d] = true
	}
	if digest(nil, a) != digest([]int{0, 1, 2}, a) {
		t.Error("all rows differ from the list of all rows")
	}
}

func TestWrongCalls(t *testing.T) {
	j, file := newJob(1, 3), filepath.Join(t.TempDir(), "file")
	blocked := j.open(file)
	succeed(t, os.WriteFile(file, nil, 0o666))
	_, noName := checkpoint.Open("", j.problem)
	_, negative := checkpoint.Open(t.TempDir(), checkpoint.Problem{Stripes: -1})
	_, noDigest := checkpoint.Open(t.TempDir(), checkpoint.Problem{Stripes: 1})
	ownDigest := must(checkpoint.Open(t.TempDir(), checkpoint.Problem{Digest: [32]byte{1}, Stripes: 3}))
	_, twice := sweep.Merge(make([]sweep.Stripe, 2), 2, 0)
	_, few := sweep.Merge(nil, 2, 0)
	for says, err := range map[string]error{
		"no name":         noName,
		"-1 stripes":      negative,
		"was expected":    twice,
		"given of 2":      few,
		"no shard 2 of 2": j.run(t.Context(), j.open(t.TempDir()), checkpoint.Shard{Index: 2, Count: 2}, sweep.Options{}),
		"no shard 1 of 0": j.run(t.Context(), j.open(t.TempDir()), checkpoint.Shard{Index: 1}, sweep.Options{}),
		"has 1 stripes":   j.run(t.Context(), ownDigest, all, sweep.Options{Rows: []int{0}}),
		"not those of":    newJob(2, 3).run(t.Context(), j.open(t.TempDir()), all, sweep.Options{}),
		"no digest":       noDigest,
		"cannot write":    blocked.Run(t.Context(), all, sweep.Options{}, nil),
	} {
		if !strings.Contains(fmt.Sprint(err), says) {
			t.Errorf("got %v, want %q", err, says)
		}
	}
}
