package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tropical/tropical/domination"
)

// explain returns the message of an error or a warning, with the flag or command that would help.
func (c *config) explain(err error) string {
	text := strings.ReplaceAll(err.Error(), "with method ", "with -method ")
	isRecording := c.checkpoint != "" && !c.estimate && !c.status
	switch {
	case errors.Is(err, context.Canceled) && isRecording:
		return "interrupted; run the same command again to resume from the checkpoint"
	case errors.Is(err, context.Canceled):
		return "interrupted"
	case errors.Is(err, domination.ErrPruneFaster):
		return text + " (-method prune)"
	case errors.Is(err, domination.ErrGap):
		// The rest of the message says that the matrix does not fit in memory, which is obvious.
		problem, _, _ := strings.Cut(text, domination.ErrGap.Error())
		text = problem + domination.ErrGap.Error() + "; -bounds prints both"
		if c.needsSet() {
			text += ", with a set that attains the upper one"
		}
	case errors.Is(err, domination.ErrNoCertificate):
		text += fmt.Sprintf("; certify -param %s -graph %s -o FILE searches for one, to use with -certificate FILE", c.param, c.graph)
		if c.allM {
			text += "; or give a number for -m"
		} else if !c.hasN {
			text += "; or give -n"
		}
	}
	return text
}

// adviceForLongRun is what to say of a run that turns out to take hours.
func (c *config) adviceForLongRun() string {
	switch {
	case c.method == "dense" || onGPU[c.backend]:
		return "-method sweep or -method prune, on the CPU, is far quicker"
	case c.checkpoint != "":
		return "if it is interrupted, the same command resumes from the checkpoint"
	case c.nIsCycle():
		return "with -checkpoint DIR it would survive an interruption"
	}
	return "a smaller m is much quicker"
}

// tooManyThreads returns a warning if -threads exceeds the CPUs that the process may use.
func (c *config) tooManyThreads(cpus int, getenv func(string) string) error {
	if c.threads <= cpus || c.status || c.estimate { // an estimate may be for another machine
		return nil
	}
	remedy := "more threads gain nothing and take memory"
	switch {
	case getenv("OMPI_COMM_WORLD_SIZE") != "":
		remedy = fmt.Sprintf("give mpirun --map-by slot:PE=%d", c.threads)
	case getenv("SLURM_JOB_ID") != "":
		remedy = fmt.Sprintf("ask Slurm for --cpus-per-task=%d", c.threads)
	}
	return fmt.Errorf("-threads %d, but this process may use only %d of the CPUs; %s", c.threads, cpus, remedy)
}
