package main

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tropical/tropical/minplus/checkpoint"
)

func filesIn(t *testing.T, dir string) (paths []string) {
	t.Helper()
	if err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		paths = append(paths, path)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return paths[1:]
}

func recorded(t *testing.T, problem, dir string) (done, stripes int) {
	t.Helper()
	var got struct{ Done, Stripes int }
	if err := json.Unmarshal([]byte(output(t, problem+" -status -format json -checkpoint", dir)), &got); err != nil {
		t.Fatal(err)
	}
	return got.Done, got.Stripes
}

func TestShardsPrintNothingAndTheGatheringCallPrintsAll(t *testing.T) {
	for _, problem := range []string{"-m 8", "-m 2..8", "-m 3..6 -graph torus -param roman", "-m 7 -n 100 -set", "-m 6..7 -n 1e9 -format csv"} {
		if !long() && strings.HasSuffix(problem, "8") { // the slowest two
			continue
		}
		dir := filepath.Join(t.TempDir(), "a b")
		for _, shard := range []string{"0/3", "1/2", "0/3", "99/100"} {
			if got := output(t, problem+" -shard "+shard+" -checkpoint", dir); got != "" {
				t.Errorf("gamma %s -shard %s printed %s", problem, shard, got)
			}
		}
		if got, want := output(t, problem+" -checkpoint", dir), output(t, problem); got != want {
			t.Errorf("gamma %s printed\n%s\nwant\n%s", problem, got, want)
		}
	}
}

// The file is shard 0/2 of m = 8, in version 1. It must stay as it is: if this
// fails, users' checkpoints no longer work.
func TestAVersion1CheckpointGoesOnAndItsDamageIsReported(t *testing.T) {
	file, err := os.ReadFile("testdata/version1.stripes")
	if err != nil {
		t.Fatal(err)
	}
	for says, data := range map[string][]byte{"6 of 12 stripes are recorded (50%)": file, "5 of 12": file[:len(file)-9]} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "old.stripes"), data, 0o666); err != nil {
			t.Fatal(err)
		}
		if got := output(t, "-m 8 -status -checkpoint", dir); !strings.Contains(got, says) {
			t.Errorf("got %s, want %s", got, says)
		}
		for _, warning := range []string{"old.stripes: line 7 is damaged", "nothing needs to be computed again"} {
			_, stdout, stderr := gamma(t.Context(), "-m", "8", "-checkpoint", dir)
			if stdout != output(t, "-m 8") || (len(data) < len(file)) != strings.Contains(stderr, warning) {
				t.Errorf("got %q and %q", stdout, stderr)
			}
		}
	}
}

// The file is the finished pruning of m = 8, as commit 2cf4e5e wrote it. It must stay as it is too.
func TestAVersion1PruningOpensAndResumes(t *testing.T) {
	file, err := os.ReadFile("testdata/version1.rows")
	if err != nil {
		t.Fatal(err)
	}
	lastRecord := strings.Index(string(file), "\n- ") + 1 // the one that finishes the run
	for _, data := range [][]byte{file, file[:lastRecord]} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "old.rows"), data, 0o666); err != nil {
			t.Fatal(err)
		}
		status := output(t, "-status", dir)
		if !strings.Contains(status, "5 rows") || strings.Contains(status, "(finished)") != (len(data) == len(file)) {
			t.Errorf("the status is %s", status)
		}
		if got, want := output(t, "-m 8 -method prune -checkpoint", dir), output(t, "-m 8 -method prune"); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestATableIsSharedWithItsRowsAndWithNoOtherProblem(t *testing.T) {
	table, single := t.TempDir(), t.TempDir()
	output(t, "-m 2..6 -checkpoint", table)
	for name, text := range map[string]string{"._copy.stripes": "not records", "empty.stripes": ""} {
		if err := os.WriteFile(filepath.Join(table, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	output(t, "-m 7 -checkpoint", table)
	output(t, "-m 7 -checkpoint", single)
	const want = "m,done,stripes,finished\n6,2,2,true\n7,5,5,true\n8,0,12,false\n"
	if got := output(t, "-m 6..8 -status -format csv -checkpoint", table); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for dir, others := range map[string][]string{
		table:  {"-m 1..3 -param dom", "-m 8 -param dom", "-m 8 -graph torus"},
		single: {"-m 6", "-m 6..7", "-m 7 -param dom -shard 0/2", "-m 7 -graph torus -status", "-m 8 -n 3", "-m 8 -estimate"},
	} {
		before := filesIn(t, dir)
		for _, other := range others {
			code, stdout, stderr := gamma(t.Context(), append(strings.Fields(other), "-checkpoint", dir)...)
			if code != 1 || stdout != "" || !strings.Contains(stderr, "does not match") || !slices.Equal(filesIn(t, dir), before) {
				t.Errorf("gamma %s: exit code %d, %q and %q", other, code, stdout, stderr)
			}
		}
	}
}

func TestUsageErrorsForLongRuns(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	for line, says := range map[string]string{
		"-m 5 -shard 0/2":                            "needs -checkpoint",
		"-m 5 -status":                               "needs -checkpoint",
		"-m 5 -checkpoint=":                          "name of a directory",
		"-m 5 -checkpoint -estimate":                 "name of a directory",
		"-m 5 -checkpoint d -shard 2/2":              "from 0",
		"-m 5 -checkpoint d -graph grid":             "one vector",
		"-m 5 -checkpoint d -method dense":           "whole matrices",
		"-m 5 -checkpoint d -backend cuda":           "-backend cpu",
		"-m 5 -checkpoint d -matrix a.npy":           "nothing to record",
		"-m 5 -checkpoint d -status -estimate":       "not both",
		"-m 5 -checkpoint d -shard 0/2 -n 2":         "n = 2",
		"-m 5 -estimate -graph tube -shard 0/2":      "one vector",
		"-m 5 -estimate -n 9 -set":                   "leave out -set",
		"-m 5 -checkpoint d -n 9 -set -method dense": "whole matrices",
	} {
		if code, stdout, stderr := gamma(t.Context(), strings.Fields(line)...); code != 2 || stdout != "" || !strings.Contains(stderr, says) {
			t.Errorf("gamma %s: exit code %d, %q and %q; want %q", line, code, stdout, stderr, says)
		}
	}
	if got := output(t, "-m 5 -status -checkpoint typo"); !strings.Contains(got, `no directory "typo"`) {
		t.Errorf("got %q", got)
	}
	if made := filesIn(t, dir); len(made) > 0 {
		t.Errorf("usage errors made %v", made)
	}
}

func TestEstimate(t *testing.T) {
	dir := t.TempDir()
	output(t, "-m 9 -shard 0/4 -checkpoint", dir)
	var got struct {
		States, Stripes, Done, Threads, Shards int
		Measured                               int `json:"measured_m"`
		Seconds, Bytes                         float64
	}
	if err := json.Unmarshal([]byte(output(t, "-m 9 -estimate -threads 3 -shard 0/2 -format json -checkpoint", dir)), &got); err != nil {
		t.Fatal(err)
	}
	if got.States != 3447 || got.Stripes != 28 || got.Done != 7 || got.Threads != 3 || got.Shards != 2 || got.Measured != 9 || got.Seconds <= 0 || got.Bytes < 3*64*3447 {
		t.Errorf("got %+v", got)
	}
	if done, _ := recorded(t, "-m 9", dir); done != 7 {
		t.Errorf("the estimate changed the checkpoint to %d stripes", done)
	}
	for seconds, want := range map[float64]string{0.0123: "13 ms", 2.54: "2.5 s", 119: "119 s", 600: "10 min", 3.6e6: "1000 h"} {
		if got := roughly(seconds); got != want {
			t.Errorf("%g seconds: got %s, want %s", seconds, got, want)
		}
	}
}

func TestEstimateOfOneGraph(t *testing.T) {
	for line, want := range map[string]string{
		"-m 5 -n 9":                            "γ2(P_5 □ C_9): an estimate, timed on this machine\n  states   90\n",
		"-m 5 -graph grid":                     "γ2(P_5 □ P_n): an estimate",
		"-m 5 -graph tube -n 3..90":            "γ2(C_5 □ P_n): an estimate",
		"-m 1000 -n 5 -graph grid":             "with columns of 5",
		"-m 1000 -n 1001 -graph grid":          "the check of a certificate",
		"-m 1000":                              "the check of a certificate",
		"-m 5 -n 9 -format csv":                "m,states,stripes,",
		"-m 5 -n 9 -shard 0/2":                 "for each of 2 shards",
		"-m 5 -n 9 -graph torus -method sweep": "γ2(C_5 □ C_9)",
	} {
		if got := output(t, line+" -estimate"); !strings.Contains(got, want) {
			t.Errorf("gamma %s -estimate printed\n%s\nwant\n%s", line, got, want)
		}
	}
}

func environment(settings string) func(string) string {
	values := map[string]string{}
	for _, setting := range strings.Fields(strings.ReplaceAll(settings, "~", "SLURM_ARRAY_TASK_")) {
		name, value, _ := strings.Cut(setting, "=")
		values[name] = value
	}
	return func(name string) string { return values[name] }
}

func TestAutomaticShards(t *testing.T) {
	const refused = ""
	for settings, want := range map[string]string{
		"":                                      refused,
		"SLURM_PROCID=0 SLURM_NTASKS=4":         refused, // a batch script, of which there is one
		"SLURM_PROCID=3 SLURM_STEP_NUM_TASKS=4": "3/4",
		"PMI_RANK=5 PMI_SIZE=8 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2": "5/8",
		"OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2":               "1/2",
		"PMI_RANK=2 PMI_SIZE=2":                                       refused,
		"PMI_SIZE=2":                                                  refused,
		"~ID=2 ~COUNT=4":                                              "2/4",
		"~ID=2":                                                       refused,
		"~ID=4 ~MIN=1 ~MAX=4 ~STEP=1 ~COUNT=4 SLURM_PROCID=0 SLURM_NTASKS=2": "3/4",
		"~ID=20 ~MIN=10 ~MAX=30 ~STEP=10 ~COUNT=3":                           "1/3",
		"~ID=2 ~MIN=2 ~MAX=2 ~STEP=1 ~COUNT=1":                               "0/1", // one task again does all that is missing
		"~ID=7 ~MIN=2 ~MAX=7 ~STEP=1 ~COUNT=2":                               "1/2",
		"~ID=1 ~MIN=0 ~MAX=7 ~STEP=1 ~COUNT=3":                               refused,
		"~ID=1 ~COUNT=4 SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=3":               "9/12",
		"~ID=1 ~COUNT=99999 PMI_RANK=0 PMI_SIZE=99999":                       refused,
	} {
		wanted, _, _ := parseShard(want, nil)
		if got, _, err := parseShard("auto", environment(settings)); (err != nil) != (want == refused) || got != wanted {
			t.Errorf("%s: got %v (%v), want %q", settings, got, err, want)
		}
	}
}

func FuzzShard(f *testing.F) {
	f.Add("3/4", "")
	f.Add("auto", "~ID=20 ~MIN=10 ~MAX=30 ~STEP=10 ~COUNT=3 PMI_RANK=1 PMI_SIZE=2")
	f.Fuzz(func(t *testing.T, text, settings string) {
		if got, _, err := parseShard(text, environment(settings)); err == nil && (got == checkpoint.Shard{} || got.Index < 0 || got.Index >= got.Count) {
			t.Errorf("got %v", got)
		}
	})
}
