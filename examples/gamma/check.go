package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/minplus/matfile"
)

// check refuses flags that do not go together, so that none is silently ignored.
func (c *config) check() error {
	return cmp.Or(c.checkProof(), c.checkLongRun(), c.checkFiles(), c.checkBackend())
}

// checkProof checks -m all, -certificate and -bounds.
func (c *config) checkProof() error {
	printsNoResult := c.estimate || c.status || c.isShard()
	saysHowToCompute := c.method != "auto" || onGPU[c.backend] || c.checkpoint != "" || printsNoResult
	switch {
	case c.allM && c.graph == "tube":
		return errors.New("a tube is a cylinder with m and n exchanged; give -m all with -graph cylinder")
	case c.allM && (c.hasN || c.needsSet() || c.matrix != ""):
		return errors.New("-m all gives a formula in m and n; -n, -set, -svg and -matrix need a number for m")
	case c.allM && c.format == "csv":
		return errors.New("-m all is written as text, json or latex")
	case c.certificate != "" && (c.matrix != "" || c.graph == "tube" && !c.hasN):
		return errors.New("a certificate gives neither a matrix nor the formula of a tube; leave out -certificate")
	case (c.allM || c.certificate != "") && saysHowToCompute:
		return errors.New("-m all and -certificate check a proof; leave out -method, -backend and the flags for long runs")
	case c.bounds && printsNoResult:
		return errors.New("-estimate, -status and -shard print no result; leave out -bounds")
	case c.bounds && c.matrix != "":
		return errors.New("-matrix computes nothing, so there is nothing to bound; leave out -bounds")
	}
	return nil
}

// checkLongRun checks -checkpoint, -shard, -status and -estimate.
func (c *config) checkLongRun() error {
	switch {
	case c.checkpoint == "" && c.status:
		return errors.New("-status needs -checkpoint DIR, or just the directory")
	case c.checkpoint == "" && c.isShard() && !c.estimate:
		return errors.New("-shard needs -checkpoint, a directory that all shards share")
	case c.checkpoint == "" && !c.estimate:
		return nil // it is not a long run
	case c.status && c.estimate:
		return errors.New("give -status or -estimate, not both")
	case c.matrix != "":
		return errors.New("-matrix computes nothing, so there is nothing to record or estimate")
	case onGPU[c.backend]:
		return errors.New("-checkpoint and -estimate are for the sweep and pruning, which run only with -backend cpu")
	case c.method == "dense":
		return errors.New("-checkpoint and -estimate are for the sweep and pruning; -method dense multiplies whole matrices")
	case c.method == "prune" && c.isShard():
		return errors.New("-method prune runs in one process; leave out -shard")
	case c.hasN && c.nIsCycle() && c.firstN < 3: // a shard ignores n, but the call that gathers will not
		return fmt.Errorf("n = %d, but a cycle has 3 vertices or more", c.firstN)
	case c.estimate && c.needsSet():
		return errors.New("-estimate writes no set; leave out -set and -svg")
	case c.estimate && c.isShard() && !c.nIsCycle():
		return fmt.Errorf("a %s is computed with one vector, in one process; leave out -shard", c.graph)
	}
	return nil
}

// checkBackend checks -threads and -backend.
func (c *config) checkBackend() error {
	switch {
	case c.threads < 0:
		return fmt.Errorf("-threads %d: the number cannot be negative", c.threads)
	case onGPU[c.backend] && (c.method == "sweep" || c.method == "prune"):
		return fmt.Errorf("-method %s runs only with -backend cpu", c.method)
	case onGPU[c.backend] && c.needsSet():
		return errors.New("sets are found only with -backend cpu")
	}
	return nil
}

// otherPictures are the extensions that promise a format other than SVG.
var otherPictures = strings.Fields(".avif .bmp .emf .eps .gif .heic .ico .jpeg .jpg .pdf .png .ps .svgz .tex .tif .tiff .tikz .webp")

// checkFiles checks -set, -svg and -matrix.
func (c *config) checkFiles() error {
	switch extension := filepath.Ext(c.svg); {
	case c.needsSet() && !c.hasN:
		return errors.New("-set and -svg need -n")
	case (c.svg != "" || c.matrix != "") && c.firstM != c.lastM:
		return errors.New("-svg and -matrix need one m, not a range")
	case c.matrix != "" && c.hasN:
		return errors.New("-matrix writes the matrix, which does not depend on -n")
	case c.svg != "" && c.firstN != c.lastN:
		return errors.New("-svg needs one n, not a range")
	case c.svg != "" && float64(c.firstM)*float64(c.firstN) > domination.MaxSVGVertices:
		return fmt.Errorf("-svg draws %d vertices at most; -set lists more", domination.MaxSVGVertices)
	case slices.Contains(otherPictures, strings.ToLower(extension)):
		return fmt.Errorf("-svg writes SVG, not %s: name the file %q, and convert it with a tool such as rsvg-convert",
			extension, strings.TrimSuffix(c.svg, extension)+".svg")
	}
	_, err := matfile.FormatOf(c.matrix)
	return err
}
