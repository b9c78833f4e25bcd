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

// shardFor returns the share of a problem that this process does. That is j.shard,
// unless its job array resubmits some tasks of an earlier array. If tasks 4 and
// 10 of 12 took shards 0/2 and 1/2, the first would get all that is missing, so they
// take 4/12 and 10/12. Slurm does not report the 12, so it is inferred from the missing stripes.
//
// An error here leaves j.shard, and the work itself will report it.
func (j *job) shardFor(p domination.Problem, getenv func(string) string) checkpoint.Shard {
	a, _ := launchedArray(getenv)
	if !j.autoShard || a.count < 2 || (a.first <= 1 && a.step == 1) {
		return j.shard
	}
	quiet := j.opts
	quiet.Method, quiet.Warn = domination.Sweep, nil
	if done, total, err := domination.Recorded(j.ctx, p, quiet); err != nil || done == total {
		return j.shard
	}
	missing := missingStripes(j.opts.Checkpoint)
	jobID, _ := strconv.ParseUint(getenv("SLURM_ARRAY_JOB_ID"), 10, 64)
	note := filepath.Join(j.opts.Checkpoint, fmt.Sprintf(".array-%d-%d-%d-%d", jobID, a.first, a.last, a.step))
	shards := agreedCount(note, a.earlierShards(missing))
	if !a.covers(missing, shards) {
		return j.shard
	}
	rank, _ := launchedRank(getenv)
	shard, err := divide(checkpoint.Shard{Index: a.id, Count: shards}, rank)
	if err != nil {
		return j.shard
	}
	return shard
}

// missingStripes lists what a directory lacks, ascending, or nothing if it cannot tell.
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

// covers reports whether n is above the ids, and their shards id/n hold some stripes.
func (a array) covers(stripes []int, n int) bool {
	return n > a.last && !slices.ContainsFunc(stripes, func(stripe int) bool { return !a.has(stripe % n) })
}

// earlierShards returns the least n for which the array covers the missing stripes,
// or 0. Every n beyond the last of them leaves the same remainders.
func (a array) earlierShards(missing []int) int {
	if len(missing) == 0 {
		return 0
	}
	for below := a.last; below <= max(a.last, missing[len(missing)-1]); below++ {
		if a.covers(missing, below+1) {
			return below + 1
		}
	}
	return 0
}

// agreedCount returns the number that the first task to ask has left in a file, or
// this task's own if the file cannot be used.
//
// A task that starts late finds less missing, and might divide it another way. After
// task 1 of the array 1,3 has done shard 0/2, task 3 would take 3/4 and leave 1/4 undone.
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
