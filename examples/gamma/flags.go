package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/examples/internal/cli"
	"github.com/tropical/tropical/internal/problems"
	"github.com/tropical/tropical/minplus/checkpoint"
)

var (
	methods = map[string]domination.Method{
		"auto": domination.Auto, "dense": domination.Dense, "sweep": domination.Sweep, "prune": domination.Prune,
	}
	onGPU = map[string]bool{"cpu": false, "cuda": true}
)

// config is a parsed command line. Most fields have the name of their flag.
type config struct {
	firstM, lastM int
	firstN, lastN int64
	hasM, hasN    bool
	allM          bool

	param, graph, format, method, backend string // in lower case
	certificate, svg, matrix, checkpoint  string // paths
	bounds, set, status, estimate         bool

	threads int
	shard   checkpoint.Shard // zero without -shard
	launch  launch           // zero without -shard auto
}

func (c *config) parameter() problems.Parameter { return problems.Parameters[c.param] }

func (c *config) problem(m int) domination.Problem {
	return domination.Problem{Rule: c.parameter().Rule, Graph: problems.Graphs[c.graph], M: m}
}

func (c *config) needsSet() bool { return c.set || c.svg != "" }
func (c *config) isShard() bool  { return c.shard.Count > 0 }

// nIsCycle reports whether the last column of the graph is joined to the first.
func (c *config) nIsCycle() bool { return c.graph == "cylinder" || c.graph == "torus" }

func parse(args []string) (*config, error) {
	c := &config{param: "2dom", graph: "cylinder", format: "text", method: "auto", backend: "cpu"}
	flags := cli.NewFlagSet()
	flags.Func("m", "", c.parseM)
	flags.Func("n", "", func(text string) (err error) {
		c.hasN = true
		c.firstN, c.lastN, err = parseRange(text)
		return err
	})
	flags.Func("param", "", cli.Choice(&c.param, problems.Parameters))
	flags.Func("graph", "", cli.Choice(&c.graph, problems.Graphs))
	flags.Func("format", "", cli.Choice(&c.format, printers))
	flags.Func("method", "", cli.Choice(&c.method, methods))
	flags.Func("backend", "", cli.Choice(&c.backend, onGPU))
	flags.Func("certificate", "", cli.Path(&c.certificate, "file"))
	flags.Func("svg", "", cli.Path(&c.svg, "file"))
	flags.Func("matrix", "", cli.Path(&c.matrix, "file"))
	flags.Func("checkpoint", "", cli.Path(&c.checkpoint, "directory"))
	flags.Func("shard", "", func(text string) (err error) {
		c.shard, c.launch, err = parseShard(text, os.Getenv)
		return err
	})
	flags.IntVar(&c.threads, "threads", 0, "")
	flags.BoolVar(&c.set, "set", false, "")
	flags.BoolVar(&c.bounds, "bounds", false, "")
	flags.BoolVar(&c.status, "status", false, "")
	flags.BoolVar(&c.estimate, "estimate", false, "")
	version := flags.Bool("version", false, "")

	err := flags.Parse(args)
	if err == nil && c.status && c.checkpoint == "" && flags.NArg() > 0 { // gamma -status DIR
		err = flags.Parse(append([]string{"-checkpoint"}, flags.Args()...))
	}
	switch {
	case err != nil:
		return nil, err
	case *version:
		return nil, cli.ErrVersion
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case !c.hasM && !c.status:
		return nil, errors.New("-m is required, as in gamma -m 2..12")
	}
	return c, c.check()
}

func (c *config) parseM(text string) error {
	c.hasM, c.allM = true, strings.EqualFold(text, "all")
	if c.allM {
		return nil
	}
	first, last, err := parseRange(text)
	c.firstM, c.lastM = int(first), int(last)
	if err == nil && (int64(c.firstM) != first || int64(c.lastM) != last) {
		return fmt.Errorf("must fit this machine's %d-bit integers", strconv.IntSize)
	}
	return err
}

// parseRange reads FROM..TO, or one number as both.
func parseRange(text string) (first, last int64, err error) {
	from, to, isRange := strings.Cut(text, "..")
	if !isRange {
		to = from
	}
	first, firstErr := wholeNumber(from)
	last, lastErr := wholeNumber(to)
	switch {
	case firstErr != nil || lastErr != nil:
		err = errors.New("must be a whole number up to 1e15, or a range such as 3..12")
	case first > last:
		err = errors.New("the range runs backwards")
	}
	return first, last, err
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
	return 0, errors.New("must be a whole number up to 1e15")
}
