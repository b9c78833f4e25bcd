package main

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/tropical/tropical/bench/internal/harness"
)

//go:embed peer/routingkit.cpp
var driver []byte

// buildRoutingKit returns the program that times RoutingKit, and keeps it in the user's
// cache. RoutingKit's source comes inside a Rust crate, which cargo fetches.
func buildRoutingKit() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	program := filepath.Join(cache, "tropical", fmt.Sprintf("routingkit-%.8x", sha256.Sum256(driver)))
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}
	log.Print("building RoutingKit, which needs cargo, g++ and METIS")
	if _, err := harness.Text("cargo", "info", "routingkit-cch@0.1.4"); err != nil {
		return "", err
	}
	home, _ := os.UserHomeDir()
	pattern := filepath.Join(cmp.Or(os.Getenv("CARGO_HOME"), filepath.Join(home, ".cargo")), "registry/src/*/routingkit-cch-0.1.4/RoutingKit")
	roots, _ := filepath.Glob(pattern)
	if len(roots) == 0 {
		return "", fmt.Errorf("cargo left nothing at %s", pattern)
	}
	args := strings.Fields("-std=c++17 -O3 -DNDEBUG -march=native -w -include cstdint -x c++ -")
	for _, name := range strings.Fields("contraction_hierarchy customizable_contraction_hierarchy bit_vector bit_select id_mapper graph_util timer") {
		args = append(args, filepath.Join(roots[0], "src", name+".cpp"))
	}
	if err := os.MkdirAll(filepath.Dir(program), 0o755); err != nil {
		return "", err
	}
	_, err = harness.Run(driver, "g++", append(args, "-I", filepath.Join(roots[0], "include"), "-lmetis", "-o", program)...)
	return program, err
}

// routingKit is the running program; peer/routingkit.cpp describes its input and output.
type routingKit struct{ *harness.Process }

func startRoutingKit(s *service) (r routingKit, err error) {
	program, err := buildRoutingKit()
	if err != nil {
		return r, err
	}
	if r.Process, err = harness.Start(nil, program); err != nil {
		return r, err
	}
	fmt.Fprintln(r, s.arcs.Raw().Rows, s.arcs.NumEntries())
	for arc := range s.arcs.All() {
		fmt.Fprintln(r, arc.Row, arc.Col, arc.Value)
	}
	fmt.Fprintln(r, len(s.sources))
	for i := range s.sources {
		fmt.Fprintln(r, s.sources[i], s.targets[i])
	}
	return r, nil
}

// time is a [router].
func (r routingKit) time(j job) (seconds float64, sum int64, err error) {
	fmt.Fprintln(r, j.peer, j.count, j.repeats)
	if err = r.Flush(); err == nil {
		_, err = fmt.Fscanln(r, &seconds, &sum)
	}
	return seconds, sum, err
}
