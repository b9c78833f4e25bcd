package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tropical/tropical/domination"
)

// withFlags adds to a message of the library the flag or command that it calls for.
func (c *config) withFlags(err error) string {
	text := strings.ReplaceAll(err.Error(), "with method ", "with -method ")
	switch {
	case errors.Is(err, domination.ErrPruneFaster):
		return text + " (-method prune)"
	case errors.Is(err, domination.ErrGap):
		gap := domination.ErrGap.Error()
		problem, _, _ := strings.Cut(text, gap) // it is obvious that so large a graph does not fit
		if c.set || c.svg != "" {
			return problem + gap + "; -bounds prints both, with a set that attains the upper one"
		}
		return problem + gap + "; -bounds prints both"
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

// adviceForHours is what to say of a run that turns out to take hours.
func (c *config) adviceForHours() string {
	_, nIsCycle := graphs[c.graph].Cycles()
	switch {
	case c.method == "dense" || onGPU[c.backend]:
		return "-method sweep or -method prune, on the CPU, is far quicker"
	case c.checkpoint != "":
		return "if it is interrupted, the same command goes on from the checkpoint"
	case nIsCycle:
		return "with -checkpoint DIR it would survive an interruption"
	}
	return "a smaller m is much quicker"
}

// crowding warns of more threads than the CPUs that the process is allowed.
func (c *config) crowding(cpus int, getenv func(string) string) error {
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
