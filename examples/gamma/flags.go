package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/checkpoint"
	"github.com/tropical/tropical/minplus/matfile"
)

const usage = `gamma computes domination-type numbers of graphs with n columns of m vertices.

  gamma -m 12                    the formula for every n
  gamma -m 2..12                 a table of them
  gamma -m 12 -n 1000000         one value
  gamma -m 5 -n 12 -svg set.svg  a picture of a minimum set

What to compute:
  -m M, -m FROM..TO  vertices in a column: 1 or more, or 3 or more in a cycle
  -n N               columns, likewise, up to 1e15; without it, every n
  -param NAME        2dom (default), dom, total, independent or roman
  -graph NAME        cylinder P_m□C_n (default), grid P_m□P_n,
                     tube C_m□P_n or torus C_m□C_n

What to write:
  -format NAME       text (default), json, csv or latex
  -set               with -n: also a minimum set
  -svg FILE          with -n and one m: draw a minimum set
  -matrix FILE       with one m: write the transfer matrix, and compute nothing;
                     the format goes by the extension: .npy, .mtx, .csv, .txt

How:
  -method NAME       auto (default: the faster), sweep, or dense as in the paper
  -backend NAME      cpu (default), or cuda in a build with -tags cuda
  -threads N         CPU threads (default: all)

Long runs, on a cylinder or a torus (see docs/cluster.md):
  -checkpoint DIR    record finished work; the same command goes on from there
  -shard I/N         with -checkpoint: do share I of N, from 0, and print no
                     result; a call without -shard completes and prints it
  -shard auto        take I and N from a Slurm job array, srun or mpirun
  -status            with -checkpoint: say how much is done, and compute nothing
  -estimate          predict time and memory from a few stripes

  -version, -h

Results go to standard output, progress and errors to standard error.
The exit code is 0, 1 after a failure, or 2 after a wrong call.
`

var (
	rules = map[string]domination.Rule{
		"2dom": domination.TwoDomination(), "dom": domination.Domination(), "total": domination.TotalDomination(),
		"independent": domination.IndependentDomination(), "roman": domination.RomanDomination(),
	}
	graphs = map[string]domination.Graph{
		"cylinder": domination.Cylinder, "grid": domination.Grid, "tube": domination.Tube, "torus": domination.Torus,
	}
	methods = map[string]domination.Method{"auto": domination.Auto, "dense": domination.Dense, "sweep": domination.Sweep}
	onGPU   = map[string]bool{"cpu": false, "cuda": true}
)

// config is a parsed command line.
type config struct {
	firstM, lastM int
	n             int64
	hasN          bool
	param         string
	graph         string
	format        string
	set           bool
	svg, matrix   string
	method        string
	backend       string
	threads       int
	checkpoint    string
	shard         checkpoint.Shard // zero without -shard
	status        bool
	estimate      bool
	version       bool
}

func (c *config) problem(m int) domination.Problem {
	return domination.Problem{Rule: rules[c.param], Graph: graphs[c.graph], M: m}
}

func parse(args []string) (*config, error) {
	c := &config{}
	flags := flag.NewFlagSet("gamma", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	hasM := false
	flags.Func("m", "", func(text string) error {
		hasM = true
		return c.parseRange(text)
	})
	flags.Func("n", "", func(text string) (err error) {
		c.hasN = true
		c.n, err = wholeNumber(text)
		return err
	})
	choice(flags, &c.param, "param", "2dom", rules)
	choice(flags, &c.graph, "graph", "cylinder", graphs)
	choice(flags, &c.format, "format", "text", printers)
	choice(flags, &c.method, "method", "auto", methods)
	choice(flags, &c.backend, "backend", "cpu", onGPU)
	flags.BoolVar(&c.set, "set", false, "")
	path(flags, &c.svg, "svg", "file")
	path(flags, &c.matrix, "matrix", "file")
	flags.IntVar(&c.threads, "threads", 0, "")
	path(flags, &c.checkpoint, "checkpoint", "directory")
	flags.Func("shard", "", func(text string) (err error) {
		c.shard, err = parseShard(text, os.Getenv)
		return err
	})
	flags.BoolVar(&c.status, "status", false, "")
	flags.BoolVar(&c.estimate, "estimate", false, "")
	flags.BoolVar(&c.version, "version", false, "")
	switch err := flags.Parse(args); {
	case err != nil || c.version:
		return c, err
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case !hasM:
		return nil, errors.New("-m is required, as in gamma -m 2..12")
	}
	return c, cmp.Or(c.checkLongRun(), c.check())
}

// choice defines a flag whose value is one of the keys of a map.
func choice[V any](flags *flag.FlagSet, value *string, name, usual string, allowed map[string]V) {
	*value = usual
	flags.Func(name, "", func(text string) error {
		if _, ok := allowed[text]; !ok {
			return fmt.Errorf("want one of %s", strings.Join(slices.Sorted(maps.Keys(allowed)), ", "))
		}
		*value = text
		return nil
	})
}

// path refuses what an unset variable leaves in its place, nothing or the next
// flag, since that could cost a day's work.
func path(flags *flag.FlagSet, value *string, name, kind string) {
	flags.Func(name, "", func(text string) error {
		if *value = text; text == "" || text[0] == '-' {
			return fmt.Errorf("want the name of a %s; put ./ before one that begins with -", kind)
		}
		return nil
	})
}

func (c *config) parseRange(text string) error {
	from, to, isRange := strings.Cut(text, "..")
	if !isRange {
		to = from
	}
	first, firstErr := wholeNumber(from)
	last, lastErr := wholeNumber(to)
	c.firstM, c.lastM = int(first), int(last)
	switch {
	case firstErr != nil || lastErr != nil || int64(c.firstM) != first || int64(c.lastM) != last:
		return errors.New("want a whole number up to 1e15, or a range such as 2..12")
	case first > last:
		return errors.New("the range runs backwards")
	}
	return nil
}

var wholeNumberPattern = regexp.MustCompile(`^([-+]?\d+)(?:[eE](\d\d?))?$`)

// wholeNumber reads 1000000 or 1e6, exactly.
func wholeNumber(text string) (int64, error) {
	if parts := wholeNumberPattern.FindStringSubmatch(text); parts != nil {
		zeros, _ := strconv.Atoi(parts[2]) // none if there is no exponent
		if value, err := strconv.ParseInt(parts[1]+strings.Repeat("0", zeros), 10, 64); err == nil && value <= domination.MaxN {
			return value, nil
		}
	}
	return 0, errors.New("want a whole number up to 1e15")
}

func (c *config) check() error {
	oneM := c.firstM == c.lastM
	switch {
	case c.threads < 0:
		return fmt.Errorf("-threads %d: the number cannot be negative", c.threads)
	case (c.set || c.svg != "") && !c.hasN:
		return errors.New("-set and -svg need -n")
	case (c.svg != "" || c.matrix != "") && !oneM:
		return errors.New("-svg and -matrix need one m, not a range")
	case c.matrix != "" && c.hasN:
		return errors.New("-matrix writes the matrix, which does not depend on -n")
	case c.svg != "" && float64(c.firstM)*float64(c.n) > domination.MaxSVGVertices:
		return fmt.Errorf("-svg draws %d vertices at most; -set lists more", domination.MaxSVGVertices)
	case onGPU[c.backend] && (c.method == "sweep" || c.set || c.svg != ""):
		return errors.New("the sweep, which also finds the sets, runs only with -backend cpu")
	case c.matrix != "":
		_, err := matfile.FormatOf(c.matrix)
		return err
	}
	return nil
}

func (c *config) checkLongRun() error {
	_, nIsCycle := graphs[c.graph].Cycles()
	switch {
	case c.checkpoint == "" && c.status:
		return errors.New("-status needs -checkpoint")
	case c.checkpoint == "" && c.shard.Count > 0 && !c.estimate:
		return errors.New("-shard needs -checkpoint, a directory that all shards share")
	case c.checkpoint == "" && !c.estimate:
		return nil
	case c.status && c.estimate:
		return errors.New("give -status or -estimate, not both")
	case c.matrix != "":
		return errors.New("-matrix computes nothing, so there is nothing to record or estimate")
	case onGPU[c.backend]:
		return errors.New("-checkpoint and -estimate are for the sweep, which runs only with -backend cpu")
	case c.method == "dense":
		return errors.New("-checkpoint and -estimate are for the sweep; -method dense multiplies whole matrices, and has no stripes")
	case c.hasN && nIsCycle && c.n < 3: // a shard ignores n, but the call that gathers will not
		return fmt.Errorf("n = %d, but a cycle has 3 vertices or more", c.n)
	case c.estimate && c.hasN:
		return errors.New("-estimate is for the formula, which serves every n; leave out -n")
	}
	return nil
}
