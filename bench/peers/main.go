// Command peers measures this library beside other programs, checks that their
// results agree, and writes docs/performance-tables.md, and the plots and the
// first table of docs/performance.md:
//
//	go run ./bench/peers                          the complete study
//	go run ./bench/peers -quick                   a rough one, to a temporary directory
//	go run ./bench/peers -only shapes -peers c    a subset, likewise
//	go run ./bench/peers -cells 'int16, n = 64'   the cells whose names match, likewise
//	go run ./bench/peers -cells float32 -update   a subset, merged into the saved study
//	go run ./bench/peers -redraw bench/peers/results.json
//
// It needs Linux, gcc and Python 3.11 or later. The first run installs pinned
// packages from PyPI in tropical/peers under the user's cache directory.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/bench/internal/harness"
)

const module = "github.com/tropical/tropical"

func main() {
	log.SetFlags(log.Ltime)
	opts, err := parseFlags(os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(2)
	}
	if err := opts.run(); err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(1)
	}
}

type options struct {
	plan
	complete, update bool
	out, redraw      string
}

func parseFlags(args []string) (o options, err error) {
	var names []string
	for _, p := range peers {
		names = append(names, p.name)
	}
	flags := flag.NewFlagSet("peers", flag.ExitOnError)
	quick := flags.Bool("quick", false, "time briefly, and by default only up to n = 256 and m = 7")
	only := flags.String("only", strings.Join(sections, ","), "the `sections` to measure")
	chosen := flags.String("peers", strings.Join(names, ","), "the `peers` to run")
	match := flags.String("cells", "", "measure only the cells whose names match this `regexp`, and no pipelines")
	flags.BoolVar(&o.update, "update", false, "merge the measurements into the saved results, in the checkout or under -out")
	threads := flags.String("threads", "1,2", "the `numbers` of threads")
	flags.IntVar(&o.maxN, "max-n", 4096, "skip cells with more work than a product of order `n`")
	flags.IntVar(&o.maxM, "max-m", 10, "the largest `m` of the pipelines, from 7 to 10")
	flags.StringVar(&o.out, "out", "", "write to this `directory` (default: docs for the complete study, else a temporary one)")
	flags.StringVar(&o.redraw, "redraw", "", "measure nothing, and write from the results in this `file`")
	if err := flags.Parse(args); err != nil {
		return o, err
	}
	given := map[string]bool{}
	flags.Visit(func(f *flag.Flag) { given[f.Name] = true })
	subsetFlags := []string{"only", "cells", "peers", "threads", "max-n", "max-m"}
	o.complete = !*quick && !slices.ContainsFunc(subsetFlags, func(name string) bool { return given[name] })
	o.effort = thorough
	if *quick {
		o.effort = rough
		if !given["max-n"] {
			o.maxN = 256
		}
		if !given["max-m"] {
			o.maxM = 7
		}
	}
	switch {
	case flags.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case o.update && *quick:
		return o, errors.New("-update would save the rough figures of -quick")
	case o.maxN < 16:
		return o, fmt.Errorf("-max-n %d: the study starts at 16", o.maxN)
	case o.maxM < 7 || o.maxM > 10:
		return o, fmt.Errorf("-max-m %d: the study covers 7 to 10", o.maxM)
	}
	for word := range strings.SplitSeq(*threads, ",") {
		count, err := strconv.Atoi(word)
		if err != nil || count < 1 || slices.Contains(o.threads, count) {
			return o, fmt.Errorf("-threads %s: give different positive numbers, as in 1,2", *threads)
		}
		o.threads = append(o.threads, count)
	}
	if o.sections, err = choose("only", *only, sections); err != nil {
		return o, err
	}
	if o.match, err = regexp.Compile(*match); err != nil {
		return o, fmt.Errorf("-cells: %w", err)
	}
	if given["cells"] {
		o.sections = slices.DeleteFunc(o.sections, func(name string) bool { return name == "pipelines" })
	}
	o.peers, err = choose("peers", *chosen, names)
	return o, err
}

func choose(flagName, list string, known []string) ([]string, error) {
	words := strings.FieldsFunc(list, func(r rune) bool { return r == ',' })
	for _, word := range words {
		if !slices.Contains(known, word) {
			return nil, fmt.Errorf("-%s: there is no %q; there are %s", flagName, word, strings.Join(known, ", "))
		}
	}
	return words, nil
}

func (o options) run() error {
	var r *results
	var err error
	if o.redraw != "" {
		if r, err = loadResults(o.redraw); err != nil {
			return err
		}
		o.complete = r.Complete
	}
	dir, saved, err := o.destination()
	if err != nil {
		return err
	}
	if _, err := readPage(dir); err != nil { // fail now, not after the work
		return err
	}
	var earlier *results
	if o.update {
		if earlier, err = loadResults(saved); err != nil {
			return err
		}
	}
	if r == nil {
		if r, err = o.measure(o.complete); err != nil {
			return keepUnfinished(r, err)
		}
		if o.update {
			if err := earlier.update(r); err != nil {
				return keepUnfinished(r, err)
			}
			r = earlier
		}
		if err := r.save(saved); err != nil {
			return keepUnfinished(r, err)
		}
		log.Print("saved ", saved)
	}
	if err := r.write(dir); err != nil {
		return err
	}
	fmt.Println(filepath.Join(dir, tablesName))
	return nil
}

// destination returns the directory of the page, and the file for the results.
func (o options) destination() (dir, saved string, err error) {
	switch {
	case o.out != "":
		dir, err = o.out, os.MkdirAll(o.out, 0o755)
	case !o.complete && !o.update:
		dir, err = os.MkdirTemp("", "tropical-peers")
	default:
		root, err := harness.Text("go", "list", "-m", "-f", "{{.Dir}}", module)
		if err != nil {
			return "", "", fmt.Errorf("run this in the checkout, or give -out: %w", err)
		}
		return filepath.Join(root, "docs"), filepath.Join(root, "bench", "peers", "results.json"), nil
	}
	return dir, filepath.Join(dir, "results.json"), err
}

// keepUnfinished saves what was measured before a failure.
func keepUnfinished(r *results, cause error) error {
	if r == nil || len(r.Cells) == 0 {
		return cause
	}
	dir, err := os.MkdirTemp("", "tropical-peers")
	if err != nil {
		return errors.Join(cause, err)
	}
	r.Complete = false
	path := filepath.Join(dir, "results.json")
	log.Print("the results so far are in ", path)
	return errors.Join(cause, r.save(path))
}
