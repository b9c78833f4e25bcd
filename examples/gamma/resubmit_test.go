package main

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The tasks run one after another, so each finds less missing than the one before.
func TestAnArraySubmittedAgainKeepsItsShards(t *testing.T) {
	const problem = "-m 9"
	twelfths := func(but ...string) string {
		shards := " 0/12 1/12 2/12 3/12 4/12 5/12 6/12 7/12 8/12 9/12 10/12 11/12"
		for _, shard := range but {
			shards = strings.Replace(shards, " "+shard, "", 1)
		}
		return shards
	}
	for name, c := range map[string]struct {
		before, flag string
		ids          []int
		ranks        int
		want         string
	}{
		"two of twelve":        {before: twelfths("4/12", "10/12"), ids: []int{4, 10}, want: "4/12 10/12"},
		"the other first":      {before: twelfths("4/12", "10/12"), ids: []int{10, 4}, want: "10/12 4/12"},
		"a lesser N serves":    {before: twelfths("2/12", "3/12", "4/12"), ids: []int{2, 3, 4}, want: "2/6 3/6 4/6"},
		"with ranks":           {before: twelfths("4/12", "10/12"), ids: []int{4, 10}, ranks: 2, want: "4/24 16/24 10/24 22/24"},
		"others are missing":   {before: twelfths("4/12", "7/12", "10/12"), ids: []int{10, 4}, want: "1/2 0/2"},
		"nothing is done":      {ids: []int{1, 3}, want: "0/2 1/2"},
		"an array from 1":      {before: "0/3", ids: []int{1, 2}, want: "0/2 1/2"},
		"one task":             {before: twelfths("4/12", "10/12"), ids: []int{4}, want: "0/1"},
		"a shard that is told": {before: twelfths("4/12", "10/12"), flag: "0/2", ids: []int{4, 10}, want: "0/2 0/2"},
	} {
		t.Run(name, func(t *testing.T) {
			if !long() && name != "two of twelve" {
				t.Skip("set TROPICAL_LONG=1")
			}
			dir := t.TempDir()
			for shard := range strings.FieldsSeq(c.before) {
				output(t, problem+" -shard "+shard+" -checkpoint", dir)
			}
			for name, value := range map[string]int{"MIN": slices.Min(c.ids), "MAX": slices.Max(c.ids), "STEP": 1, "COUNT": len(c.ids)} {
				t.Setenv("SLURM_ARRAY_TASK_"+name, fmt.Sprint(value))
			}
			t.Setenv("OMPI_COMM_WORLD_SIZE", fmt.Sprint(max(1, c.ranks)))
			var taken []string
			for _, id := range c.ids {
				t.Setenv("SLURM_ARRAY_TASK_ID", fmt.Sprint(id))
				for rank := range max(1, c.ranks) {
					t.Setenv("OMPI_COMM_WORLD_RANK", fmt.Sprint(rank))
					_, _, log := gamma(t.Context(), "-m", "9", "-checkpoint", dir, "-shard", cmp.Or(c.flag, "auto"))
					taken = append(taken, regexp.MustCompile(`\d+/\d+`).FindString(log))
				}
			}
			if done, stripes := recorded(t, problem, dir); strings.Join(taken, " ") != c.want || done != stripes {
				t.Errorf("the tasks took %v and left %d of %d stripes done, want %s and all", taken, done, stripes, c.want)
			}
		})
	}
}
