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
)

// parameter is a rule, and how the command writes it.
type parameter struct {
	rule  domination.Rule
	latex string // the symbol
	marks string // a character for each label
}

var (
	parameters = map[string]parameter{
		"2dom":         {domination.TwoDomination(), `\gamma_2`, ".#"},
		"dom":          {domination.Domination(), `\gamma`, ".#"},
		"total":        {domination.TotalDomination(), `\gamma_t`, ".#"},
		"independent":  {domination.IndependentDomination(), `i`, ".#"},
		"roman":        {domination.RomanDomination(), `\gamma_R`, ".12"},
		"italian":      {domination.ItalianDomination(), `\gamma_I`, ".12"},
		"double-roman": {domination.DoubleRomanDomination(), `\gamma_{dR}`, ".123"},
		"rainbow":      {domination.TwoRainbowDomination(), `\gamma_{r2}`, ".12#"},
	}
	graphs = map[string]domination.Graph{
		"cylinder": domination.Cylinder, "grid": domination.Grid, "tube": domination.Tube, "torus": domination.Torus,
	}
	methods = map[string]domination.Method{
		"auto": domination.Auto, "dense": domination.Dense, "sweep": domination.Sweep, "prune": domination.Prune,
	}
	onGPU = map[string]bool{"cpu": false, "cuda": true}
)

// config is a parsed command line.
type config struct {
	firstM, lastM int
	firstN, lastN int64
	hasM, hasN    bool
	allM          bool
	bounds        bool
	certificate   string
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
	autoShard     bool
	status        bool
	estimate      bool
	version       bool
}

func (c *config) problem(m int) domination.Problem {
	return domination.Problem{Rule: parameters[c.param].rule, Graph: graphs[c.graph], M: m}
}

func parse(args []string) (*config, error) {
	c := &config{}
	flags := flag.NewFlagSet("gamma", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Func("m", "", c.parseM)
	flags.Func("n", "", func(text string) (err error) {
		c.hasN = true
		c.firstN, c.lastN, err = parseRange(text)
		return err
	})
	choice(flags, &c.param, "param", "2dom", parameters)
	choice(flags, &c.graph, "graph", "cylinder", graphs)
	choice(flags, &c.format, "format", "text", printers)
	choice(flags, &c.method, "method", "auto", methods)
	choice(flags, &c.backend, "backend", "cpu", onGPU)
	flags.BoolVar(&c.set, "set", false, "")
	flags.BoolVar(&c.bounds, "bounds", false, "")
	path(flags, &c.certificate, "certificate", "file")
	path(flags, &c.svg, "svg", "file")
	path(flags, &c.matrix, "matrix", "file")
	flags.IntVar(&c.threads, "threads", 0, "")
	path(flags, &c.checkpoint, "checkpoint", "directory")
	flags.Func("shard", "", func(text string) (err error) {
		c.autoShard = strings.EqualFold(text, "auto")
		c.shard, err = parseShard(strings.ToLower(text), os.Getenv)
		return err
	})
	flags.BoolVar(&c.status, "status", false, "")
	flags.BoolVar(&c.estimate, "estimate", false, "")
	flags.BoolVar(&c.version, "version", false, "")
	err := flags.Parse(args)
	if err == nil && c.status && c.checkpoint == "" && flags.NArg() > 0 { // gamma -status DIR
		err = flags.Parse(append([]string{"-checkpoint"}, flags.Args()...))
	}
	switch {
	case err != nil || c.version:
		return c, err
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case !c.hasM && !c.status:
		return nil, errors.New("-m is required, as in gamma -m 2..12")
	}
	return c, cmp.Or(c.checkProof(), c.checkLongRun(), c.check(), c.checkFiles())
}

// choice defines a flag whose value is one of the keys of a map, in any letter case.
func choice[V any](flags *flag.FlagSet, value *string, name, fallback string, allowed map[string]V) {
	*value = fallback
	flags.Func(name, "", func(text string) error {
		text = strings.ToLower(text)
		if _, ok := allowed[text]; !ok {
			return fmt.Errorf("want one of %s", strings.Join(slices.Sorted(maps.Keys(allowed)), ", "))
		}
		*value = text
		return nil
	})
}

// path defines a flag whose value is a file name. It refuses an empty value or one that looks
// like a flag. An unset shell variable leaves those, and the mistake could cost a day's work.
func path(flags *flag.FlagSet, value *string, name, kind string) {
	flags.Func(name, "", func(text string) error {
		if *value = text; text == "" || text[0] == '-' {
			return fmt.Errorf("want the name of a %s; put ./ before one that begins with -", kind)
		}
		return nil
	})
}

func (c *config) parseM(text string) error {
	c.hasM, c.allM = true, strings.EqualFold(text, "all")
	if c.allM {
		return nil
	}
	first, last, err := parseRange(text)
	c.firstM, c.lastM = int(first), int(last)
	if err == nil && (int64(c.firstM) != first || int64(c.lastM) != last) {
		return fmt.Errorf("want a number that fits this machine's %d bits", strconv.IntSize)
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
		err = errors.New("want a whole number up to 1e15, or a range such as 3..12")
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
	return 0, errors.New("want a whole number up to 1e15")
}
