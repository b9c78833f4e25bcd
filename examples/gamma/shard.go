// A shard I/N is one of N equal shares of a sweep. This file reads it from -shard or, for
// -shard auto, from the environment of a launcher.
//
// There are two kinds of launcher, and they may be nested. A Slurm job array starts
// *tasks*, each with its own id. mpirun and srun start *ranks*, numbered from 0. The tasks
// divide the problem, and the ranks of a task divide that task's share.

package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tropical/tropical/minplus/checkpoint"
)

// launch describes how this process was started.
type launch struct {
	array array            // zero outside a job array
	rank  checkpoint.Shard // this rank and the number of ranks; zero without mpirun or srun
}

// array describes a job array with evenly spaced task ids: first, first + step, … last.
type array struct {
	first, last, step, count int
	id                       int // of this task
}

func (a array) has(id int) bool { return a.first <= id && id <= a.last && (id-a.first)%a.step == 0 }

// parseShard reads I/N, or for "auto" the variables that a launcher has set.
func parseShard(text string, getenv func(string) string) (shard checkpoint.Shard, l launch, err error) {
	if !strings.EqualFold(text, "auto") {
		index, count, _ := strings.Cut(text, "/")
		if shard, ok := shardOf(index, count); ok {
			return shard, l, nil
		}
		return shard, l, errors.New("must be auto, or I/N with I from 0 to N−1, such as 0/4")
	}
	a, arrayErr := launchedArray(getenv)
	rank, rankErr := launchedRank(getenv)
	var task checkpoint.Shard
	switch err := cmp.Or(arrayErr, rankErr); {
	case err != nil:
		return shard, l, err
	case a.count > 0:
		task = checkpoint.Shard{Index: (a.id - a.first) / a.step, Count: a.count}
	case rank.Count == 0:
		return shard, l, errors.New("this process is not in a Slurm job array, nor started by srun or mpirun; give I/N")
	}
	shard, err = divide(task, rank)
	return shard, launch{a, rank}, err
}

func shardOf(index, count string) (shard checkpoint.Shard, ok bool) {
	i, indexErr := strconv.ParseInt(index, 10, 32)
	n, countErr := strconv.ParseInt(count, 10, 32)
	return checkpoint.Shard{Index: int(i), Count: int(n)}, indexErr == nil && countErr == nil && 0 <= i && i < n
}

// divide returns a rank's part of a task's shard. Either may be the zero Shard, which
// stands for the whole. Shard I/N has the stripes whose number is I modulo N, so the three
// ranks of task 1/4 take 1/12, 5/12 and 9/12.
func divide(task, rank checkpoint.Shard) (checkpoint.Shard, error) {
	tasks, ranks := max(1, task.Count), max(1, rank.Count)
	if tasks > math.MaxInt32/ranks {
		return checkpoint.Shard{}, fmt.Errorf("%d tasks of %d ranks are too many shards", tasks, ranks)
	}
	return checkpoint.Shard{Index: task.Index + tasks*rank.Index, Count: tasks * ranks}, nil
}

// launchers lists the variables that give a rank and the number of ranks. MPI comes first,
// because under Slurm mpirun starts its own daemons with srun. SLURM_NTASKS is of no use
// here: the single process of a batch script has it too.
var launchers = [...]struct{ rank, size string }{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
	{"PMI_RANK", "PMI_SIZE"},
	{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
}

// launchedRank returns the zero Shard if there is no launcher.
func launchedRank(getenv func(string) string) (checkpoint.Shard, error) {
	for _, names := range launchers {
		if rank, size := getenv(names.rank), getenv(names.size); size != "" {
			shard, ok := shardOf(rank, size)
			if !ok {
				return shard, fmt.Errorf("%s=%q is not a rank among %s=%q", names.rank, rank, names.size, size)
			}
			return shard, nil
		}
	}
	return checkpoint.Shard{}, nil
}

// launchedArray returns the zero array outside a job array.
func launchedArray(getenv func(string) string) (a array, err error) {
	const prefix = "SLURM_ARRAY_TASK_"
	if getenv(prefix+"ID") == "" {
		return a, nil
	}
	number := func(name, fallback string) int { // keeps the first error in err
		text := cmp.Or(getenv(prefix+name), fallback)
		n, parseErr := strconv.ParseUint(text, 10, 31)
		if parseErr != nil && err == nil {
			err = fmt.Errorf("%s%s=%q is not a whole number", prefix, name, text)
		}
		return int(n)
	}
	a.count = number("COUNT", "")
	a.id, a.first = number("ID", ""), number("MIN", "0")
	a.last, a.step = number("MAX", strconv.Itoa(a.first+a.count-1)), max(1, number("STEP", "1"))
	if a.count == 2 { // any two ids are evenly spaced, but Slurm gives the step only of a range
		a.step = max(1, a.last-a.first)
	}
	isEvenlySpaced := a.has(a.id) && (a.last-a.first)/a.step == a.count-1
	if err == nil && !isEvenlySpaced {
		err = errors.New(`the tasks of this job array are not one range; give "$SLURM_ARRAY_TASK_ID/N"`)
	}
	return a, err
}
