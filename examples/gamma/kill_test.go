//go:build unix

package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tropical/tropical/minplus/checkpoint"
)

// TestMain lets the tests start this program as gamma itself.
func TestMain(m *testing.M) {
	if os.Getenv("BE_GAMMA") != "" {
		main()
	}
	m.Run()
}

type process struct {
	*exec.Cmd
	stdout, stderr strings.Builder
}

func start(t *testing.T, command ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), command[0], command[1:]...)}
	p.Env, p.Stdout, p.Stderr = append(os.Environ(), "BE_GAMMA=1"), &p.stdout, &p.stderr
	if err := p.Start(); errors.Is(err, syscall.ENOEXEC) {
		t.Skip("this program runs in an emulator, and cannot start itself")
	} else if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestManyKillsAtRandomMoments(t *testing.T) {
	const problem = "-m 9"
	wanted := 5
	if long() {
		wanted = 50
	}
	want, random := output(t, problem), rand.New(rand.NewPCG(7, 50))
	dir, before, kills, midway := t.TempDir(), 0, 0, 0
	// The span adapts to the machine, so that a kill often finds work in progress.
	for span := 20 * time.Millisecond; kills < wanted || midway < wanted/5; {
		args := fmt.Sprintf("%s -threads %d", problem, 1+random.IntN(3))
		sharded := random.IntN(3) == 0
		if sharded {
			args += fmt.Sprintf(" -shard %d/2", random.IntN(2))
		}
		p := start(t, append([]string{os.Args[0], "-checkpoint", dir}, strings.Fields(args)...)...)
		time.Sleep(time.Duration(random.Float64() * float64(span)))
		_ = p.Process.Kill() // it may have ended
		_ = p.Wait()
		done, stripes := recorded(t, problem, dir)
		printed, killed := p.stdout.String(), !p.ProcessState.Exited()
		if done < before || (printed != "" && (printed != want || sharded || done < stripes)) || p.ProcessState.ExitCode() > 0 {
			t.Fatalf("gamma %s went from %d to %d stripes, with %q and %q", args, before, done, printed, &p.stderr)
		}
		switch {
		case !killed:
			span -= span / 4
		case done == before:
			kills, span = kills+1, span+span/8
		default:
			kills, midway = kills+1, midway+1
		}
		if before = done; done == stripes {
			expectResult(t, problem, dir, want)
			dir, before = t.TempDir(), 0
		}
	}
	expectResult(t, problem, dir, want)
}

func expectResult(t *testing.T, problem, dir, want string) {
	t.Helper()
	if got := output(t, problem+" -checkpoint", dir); got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
}

func TestASignalEndsTheRunInOrder(t *testing.T) {
	dir, before := t.TempDir(), 0
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		p := start(t, os.Args[0], "-m", "11", "-threads", "1", "-checkpoint", dir)
		seen := before
		for deadline := time.Now().Add(time.Minute); seen == before && time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
			seen, _ = recorded(t, "-m 11", dir)
		}
		_ = p.Process.Signal(signal)
		_ = p.Wait()
		done, _ := recorded(t, "-m 11", dir)
		if p.ProcessState.ExitCode() != 1 || p.stdout.Len() > 0 || !strings.Contains(p.stderr.String(), "again to resume") || done < seen || done == before {
			t.Errorf("%v: %v with %d stripes, %q and %q", signal, p.ProcessState, done, &p.stdout, &p.stderr)
		}
		before = done
	}
}

// A limit on the size of files tears a write just as a full disk does.
func TestAFullDiskIsAnErrorAndLosesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "full")
	for _, blocks := range []string{"0", "2"} {
		p := start(t, "sh", "-c", `ulimit -f "$0" && exec "$@"`, blocks, os.Args[0], "-m", "9", "-checkpoint", dir)
		_ = p.Wait()
		done, _ := recorded(t, "-m 9", dir)
		says := "cannot write the checkpoint"
		if done > 0 {
			says += fmt.Sprintf(", which keeps the %d stripes", done)
		}
		if p.ProcessState.ExitCode() != 1 || p.stdout.Len() > 0 || !strings.Contains(p.stderr.String(), says) || (done == 0) != (blocks == "0") {
			t.Errorf("%s blocks: %v with %d stripes, %q and %q", blocks, p.ProcessState, done, &p.stdout, &p.stderr)
		}
	}
	if _, stdout, stderr := gamma(t.Context(), "-m", "9", "-checkpoint", dir); stdout != output(t, "-m 9") || strings.Contains(stderr, "damaged") {
		t.Errorf("got %q and %q", stdout, stderr)
	}
}

func TestAPruningSurvivesKills(t *testing.T) {
	const problem = "-m 9 -param dom -method prune -format json"
	want, random := output(t, problem), rand.New(rand.NewPCG(7, 51))
	dir, before, midway := t.TempDir(), 0, 0
	// The span adapts to the machine, so that a kill often finds work in progress.
	for span := 20 * time.Millisecond; midway < map[bool]int{false: 2, true: 5}[long()]; {
		p := start(t, append([]string{os.Args[0], "-checkpoint", dir}, strings.Fields(problem)...)...)
		time.Sleep(time.Duration(random.Float64() * float64(span)))
		_ = p.Process.Kill() // it may have ended
		_ = p.Wait()
		rows, finished, err := checkpoint.Followed(dir)
		if printed := p.stdout.String(); err != nil || rows < before || (printed != "" && printed != want) || p.ProcessState.ExitCode() > 0 {
			t.Fatalf("from %d to %d rows (%v), with %q and %q", before, rows, err, printed, &p.stderr)
		}
		switch {
		case finished:
			expectResult(t, problem, dir, want)
			dir, rows, span = t.TempDir(), 0, span-span/4
		case rows == before:
			span += span / 4
		default:
			midway++
		}
		before = rows
	}
	expectResult(t, problem, dir, want)
}
