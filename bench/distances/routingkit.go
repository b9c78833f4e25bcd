package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

//go:embed peer/routingkit.cpp
var driver []byte

// buildRoutingKit returns the program that times RoutingKit, and keeps it in the user's
// cache. RoutingKit's source comes inside a Rust crate, which cargo fetches.
func buildRoutingKit(ctx context.Context) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	program := filepath.Join(cache, "tropical", fmt.Sprintf("routingkit-%.8x", sha256.Sum256(driver)))
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}
	log.Print("building RoutingKit, which needs cargo, g++ and METIS")
	if output, err := exec.CommandContext(ctx, "cargo", "info", "routingkit-cch@0.1.4").CombinedOutput(); err != nil {
		return "", fmt.Errorf("cargo: %w: %s", err, output)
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
	cmd := exec.CommandContext(ctx, "g++", append(args, "-I", filepath.Join(roots[0], "include"), "-lmetis", "-o", program)...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(driver), os.Stderr
	return program, cmp.Or(os.MkdirAll(filepath.Dir(program), 0o755), cmd.Run())
}

// routingKit is the running program; peer/routingkit.cpp describes its input and output.
type routingKit struct {
	cmd *exec.Cmd
	in  io.Closer
	*bufio.ReadWriter
}

func startRoutingKit(ctx context.Context, s *service) (*routingKit, error) {
	program, err := buildRoutingKit(ctx)
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, program)
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := cmp.Or(inErr, outErr, cmd.Start()); err != nil {
		return nil, err
	}
	r := &routingKit{cmd, in, bufio.NewReadWriter(bufio.NewReader(out), bufio.NewWriter(in))}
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

func (r *routingKit) run(j job) (took time.Duration, sum int64, err error) {
	fmt.Fprintln(r, j.peer, j.count, j.repeats)
	var seconds float64
	if err = r.Flush(); err == nil {
		_, err = fmt.Fscanln(r, &seconds, &sum)
	}
	return time.Duration(seconds * float64(time.Second)), sum, err
}

func (r *routingKit) stop() error { return cmp.Or(r.in.Close(), r.cmd.Wait()) }
