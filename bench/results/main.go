// Command results adds rows to the tables of docs/results.md. From the top of the
// repository:
//
//	go run ./bench/results -param roman                 the missing rows, while they are quick
//	go run ./bench/results -param roman -m 19           one row, however long it takes
//	go run ./bench/results -param italian -graph torus -m 3 -to 6 -sweep
//
// Each row is a run of gamma in a process of its own, checked against verified
// sets, and is written to the page as soon as it is finished. A formula that
// differs from the one on the page is an error.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/tropical/tropical/domination"
	"github.com/tropical/tropical/internal/problems"
)

// graphs has the values of gamma's -graph for which the page has tables.
var graphs = map[string]domination.Graph{"cylinder": domination.Cylinder, "torus": domination.Torus}

// study is what the flags ask for.
type study struct {
	param, graph string
	first, last  int
	limit        time.Duration
	sweep        bool
	threads      int
	page         string

	dir string // holds the built gamma and its checkpoints
}

func main() {
	var s study
	flag.StringVar(&s.param, "param", "", "the parameter, as gamma names it")
	flag.StringVar(&s.graph, "graph", "cylinder", "cylinder or torus")
	flag.IntVar(&s.first, "m", 0, "compute this row, even if the page has it")
	flag.IntVar(&s.last, "to", 0, "and those up to this one")
	flag.DurationVar(&s.limit, "limit", time.Minute, "without -m, start no row that should take more CPU time")
	flag.BoolVar(&s.sweep, "sweep", false, "also sweep, to check the formula and to find n0, a and b")
	flag.IntVar(&s.threads, "threads", 0, "as for gamma")
	flag.StringVar(&s.page, "o", "docs/results.md", "the page that holds the tables")
	flag.Parse()
	_, knownRule := problems.Parameters[s.param]
	_, knownGraph := graphs[s.graph]
	if !knownRule || !knownGraph || (s.first == 0 && s.last != 0) || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := s.run(ctx)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func (s *study) problem(m int) domination.Problem {
	return domination.Problem{Rule: problems.Parameters[s.param].Rule, Graph: graphs[s.graph], M: m}
}

func (s *study) table() table { return table{s.page, s.param + "-" + s.graph} }

func (s *study) run(ctx context.Context) (err error) {
	if _, _, err := s.table().read(); err != nil { // fail now, not after the work
		return err
	}
	if s.dir, err = os.MkdirTemp("", "results"); err != nil {
		return err
	}
	defer os.RemoveAll(s.dir)
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", s.gamma(), "./examples/gamma").CombinedOutput(); err != nil {
		return fmt.Errorf("building gamma: %w: %s", err, out)
	}
	if s.first == 0 {
		return s.addQuickRows(ctx)
	}
	for m := s.first; m <= max(s.first, s.last); m++ {
		if err := s.add(ctx, m); err != nil {
			return err
		}
	}
	return nil
}

func (s *study) gamma() string { return filepath.Join(s.dir, "gamma.exe") }

// addQuickRows adds rows after the last one, while each is predicted to stay within the limit.
// The prediction assumes that the time is proportional to the number of states.
func (s *study) addQuickRows(ctx context.Context) error {
	for {
		rows, _, err := s.table().read()
		if err != nil {
			return err
		}
		last := row{}
		if len(rows) > 0 {
			last = rows[len(rows)-1]
		} else if s.graph == "torus" {
			last.m = 2
		}
		next, err := domination.NewTransfer(ctx, s.problem(last.m+1))
		if err != nil {
			return err
		}
		if last.seconds*float64(next.States())/float64(max(1, last.states)) > s.limit.Seconds() {
			return nil
		}
		if err := s.add(ctx, last.m+1); err != nil {
			return err
		}
	}
}

func (s *study) add(ctx context.Context, m int) error {
	r, err := s.compute(ctx, m)
	if err == nil {
		err = s.table().put(r)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.problem(m).Name(0), err)
	}
	log.Printf("%s: %d states, %.1f s, %s", s.problem(m).Name(0), r.states, r.seconds, r.memory)
	return nil
}
