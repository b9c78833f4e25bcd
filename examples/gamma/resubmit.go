// This file handles -shard auto in a job array that resubmits some failed tasks.
//
// A sweep consists of numbered *stripes*, and shard I/N is those whose number is I modulo N.
// Suppose that tasks 4 and 10 of an array of 12 have failed, and the user submits
// --array=4,10. As an array of two, they would take the shards 0/2 and 1/2. But every
// missing stripe is even, so the first would get all the work. They should take 4/12 and
// 10/12 again. Slurm does not report the 12, so it is inferred from the missing stripes.

package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/checkpoint"
)

// shardFor returns the share of a problem that this process does. That is j.shard, unless
// its job array is a resubmission. After any error it is j.shard too, and the work
// itself will report the error.
func (j *job) shardFor(p domination.Problem) checkpoint.Shard {
	a, dir := j.launch.array, j.opts.Checkpoint
	looksComplete := a.first <= 1 && a.step == 1 // such as 0-11 or 1-12
	if a.count < 2 || looksComplete {
		return j.shard
	}
	opts := j.silentOptions(dir)
	opts.Method = domination.Sweep
	if done, total, err := domination.Recorded(j.ctx, p, opts); err != nil || done == total {
		return j.shard
	}
	missing := missingStripes(dir)
	jobID, _ := strconv.ParseUint(os.Getenv("SLURM_ARRAY_JOB_ID"), 10, 64)
	file := filepath.Join(dir, fmt.Sprintf(".array-%d-%d-%d-%d", jobID, a.first, a.last, a.step))
	count := agreedCount(file, a.originalCount(missing))
	shard, err := divide(checkpoint.Shard{Index: a.id, Count: count}, j.launch.rank)
	if err != nil || !a.covers(missing, count) {
		return j.shard
	}
	return shard
}

// missingStripes returns the stripes that a directory lacks, in ascending order, or
// nil if it cannot tell.
func missingStripes(dir string) (missing []int) {
	p, _ := checkpoint.ProblemOf(dir)
	store, err := checkpoint.Open(dir, p)
	if err != nil {
		return nil
	}
	for stripe := range p.Stripes {
		if done, _ := store.Done(checkpoint.Shard{Index: stripe, Count: p.Stripes}); done == 0 {
			missing = append(missing, stripe)
		}
	}
	return missing
}

// covers reports whether the tasks would do all the given stripes, if each took the
// shard id/n. For that to be a shard, n must exceed every id.
func (a array) covers(stripes []int, n int) bool {
	return n > a.last && !slices.ContainsFunc(stripes, func(stripe int) bool { return !a.has(stripe % n) })
}

// originalCount returns the least n for which the array covers the missing stripes, or 0
// if there is none. Once n exceeds a stripe, the stripe is its own remainder. So the search
// can stop at the first n that exceeds them all.
func (a array) originalCount(missing []int) int {
	if len(missing) == 0 {
		return 0
	}
	limit := max(a.last, missing[len(missing)-1]) + 1
	for n := a.last + 1; n <= limit && n > 0; n++ { // n > 0 in case a 32-bit int overflows
		if a.covers(missing, n) {
			return n
		}
	}
	return 0
}

// agreedCount makes all the tasks of an array use the same n. The first to arrive saves its
// own in a file, and the others read it. If the file cannot be used, each keeps its own.
//
// Without this, a task that starts late would find fewer stripes missing, and might infer
// another n. In the array 1,3, task 1 might find no n, and so do its ordinary shard, 0/2.
// Task 3 would then infer n = 4, and do 3/4. Nobody would do 1/4.
func agreedCount(path string, own int) int {
	_ = os.MkdirAll(filepath.Dir(path), 0o777) // OpenFile fails if this does
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		defer file.Close()
		fmt.Fprintln(file, own)
	}
	const tries, pause = 20, 100 * time.Millisecond // the first task may still be writing
	for try := 0; errors.Is(err, fs.ErrExist) && try < tries; try++ {
		text, _ := os.ReadFile(path)
		if line, whole := strings.CutSuffix(string(text), "\n"); whole {
			first, _ := strconv.Atoi(line)
			return first
		}
		time.Sleep(pause)
	}
	return own
}
