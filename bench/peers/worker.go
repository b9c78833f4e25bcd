package main

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/tropical/tropical/bench/internal/harness"
)

//go:embed worker/*.py worker/loops.c worker/requirements.txt
var workerFiles embed.FS

//go:embed worker/requirements.txt
var requirements []byte

// Without the last two flags, GCC may not vectorise a minimum of floats.
const compilerFlags = "-O3 -march=native -fopenmp -ffinite-math-only -fno-signed-zeros"

// installation says where the peers that are not written in Go are installed.
type installation struct {
	python   string // the interpreter of a virtual environment
	scripts  string // the directory with worker.py and the compiled C loops
	versions []string
}

// install sets up a virtual environment in the user's cache, unless it is up to
// date. It puts the scripts and the compiled C loops under scratch.
func install(scratch string, withC bool) (*installation, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	if err := os.CopyFS(scratch, workerFiles); err != nil {
		return nil, err
	}
	venv := filepath.Join(cache, "tropical", "peers")
	in := &installation{python: filepath.Join(venv, "bin", "python"), scripts: filepath.Join(scratch, "worker")}
	if err := in.installPackages(venv); err != nil {
		return nil, fmt.Errorf("installing the peers, which needs Python 3.11 or later with venv: %w", err)
	}
	python, err := harness.Text(in.python, "--version")
	in.versions = []string{python}
	for pin := range strings.FieldsSeq(string(requirements)) {
		in.versions = append(in.versions, strings.Replace(pin, "==", " ", 1))
	}
	if err == nil && withC {
		err = in.compileLoops()
	}
	return in, err
}

func (in *installation) installPackages(venv string) error {
	stamp := filepath.Join(venv, "installed.txt")
	if installed, err := os.ReadFile(stamp); err == nil && bytes.Equal(installed, requirements) {
		return nil
	}
	log.Print("installing the peers in ", venv)
	if _, err := harness.Text("python3", "-m", "venv", "--clear", venv); err != nil {
		return err
	}
	list := filepath.Join(in.scripts, "requirements.txt")
	if _, err := harness.Text(in.python, "-m", "pip", "install", "--quiet", "--only-binary", ":all:", "-r", list); err != nil {
		return err
	}
	return os.WriteFile(stamp, requirements, 0o600)
}

func (in *installation) compileLoops() error {
	for _, e := range elements {
		args := append(strings.Fields(compilerFlags), "-DELEMENT="+e.cType, "-DLARGEST="+e.cLargest, "-shared", "-fPIC",
			"-o", filepath.Join(in.scripts, e.name+".so"), filepath.Join(in.scripts, "loops.c"))
		if _, err := harness.Text("gcc", args...); err != nil {
			return fmt.Errorf("compiling the C loops (leave c out of -peers to do without): %w", err)
		}
	}
	version, err := harness.Text("gcc", "-dumpfullversion")
	in.versions = append(in.versions, "gcc "+version)
	return err
}

// worker is a peer in a process of its own, which runs worker.py. The process first lists
// its variants, and then answers each request with an [outcome], all in JSON.
type worker struct {
	*harness.Process
	answers *json.Decoder
	names   []string
}

func (in *installation) start(peer string, threads int) (*worker, error) {
	env := []string{
		fmt.Sprint("OMP_NUM_THREADS=", threads), fmt.Sprint("RAYON_NUM_THREADS=", threads),
		// A peer that allocates its result gets back pages that are mapped already.
		"MALLOC_MMAP_MAX_=0", "MALLOC_TRIM_THRESHOLD_=2000000000",
	}
	process, err := harness.Start(env, in.python, filepath.Join(in.scripts, "worker.py"), strings.ReplaceAll(peer, "-", "_"))
	if err != nil {
		return nil, err
	}
	w := &worker{Process: process, answers: json.NewDecoder(process)}
	if err := w.answers.Decode(&w.names); err != nil {
		return nil, fmt.Errorf("starting %s: %w", peer, errors.Join(err, w.Close()))
	}
	return w, nil
}

func (w *worker) variants() []string { return w.names }

func (w *worker) run(t *task, part shape, variant string, budget float64) (got outcome, err error) {
	type block struct {
		Path               string
		Stride, Rows, Cols int
	}
	request := map[string]any{
		"A": block{t.files[0], t.Depth, part.Rows, part.Depth}, "B": block{t.files[1], t.Cols, part.Depth, part.Cols},
		"Element": t.element.name, "Scale": t.element.scale, "Variant": variant, "Budget": budget,
	}
	if err = errors.Join(json.NewEncoder(w).Encode(request), w.Flush()); err == nil {
		err = w.answers.Decode(&got)
	}
	if err != nil {
		return got, fmt.Errorf("the worker stopped: %w", err)
	}
	return got, nil
}
