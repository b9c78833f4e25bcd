// Command results writes the tables of docs/results.md. From the top of the
// repository:
//
//	go run ./bench/results                 every parameter: about half an hour
//	go run ./bench/results -param roman    one table
//
// It runs gamma on ever taller cylinders, each in a process of its own, and
// checks each formula against verified sets.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tropical/tropical/domination"
)

// parameter is one table. Rows up to required are computed however long they take.
type parameter struct {
	flag     string
	rule     domination.Rule
	required int
}

var parameters = []parameter{
	{"2dom", domination.TwoDomination(), 14},
	{"dom", domination.Domination(), 0},
	{"total", domination.TotalDomination(), 0},
	{"independent", domination.IndependentDomination(), 0},
	{"roman", domination.RomanDomination(), 0},
}

func main() {
	only := flag.String("param", "", "write only this parameter's table")
	limit := flag.Duration("limit", 5*time.Minute, "the most time for a row")
	page := flag.String("o", "docs/results.md", "the page whose tables are replaced")
	flag.Parse()
	chosen := slices.DeleteFunc(parameters, func(p parameter) bool { return *only != "" && p.flag != *only })
	if len(chosen) == 0 || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, chosen, *limit, *page)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, chosen []parameter, limit time.Duration, page string) error {
	for _, p := range chosen { // fail now, not after the work
		if _, err := pageWith(page, p.flag, ""); err != nil {
			return err
		}
	}
	dir, err := os.MkdirTemp("", "results")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	g := gamma{binary: filepath.Join(dir, "gamma.exe"), dir: dir}
	if out, err := exec.CommandContext(ctx, "go", "build", "-o", g.binary, "./examples/gamma").CombinedOutput(); err != nil {
		return fmt.Errorf("building gamma: %w: %s", err, out)
	}
	for _, p := range chosen {
		table, err := g.table(ctx, p, limit)
		if err != nil {
			return err
		}
		text, err := pageWith(page, p.flag, table)
		if err != nil {
			return err
		}
		if err := os.WriteFile(page, []byte(text), 0o666); err != nil {
			return err
		}
	}
	return nil
}

// table adds rows until one takes longer than the limit, or is sure to.
func (g gamma) table(ctx context.Context, p parameter, limit time.Duration) (string, error) {
	var table strings.Builder
	fmt.Fprintf(&table, "| m | %s(P_m □ C_n) | states | n0 | a | b | time | memory |\n|--:|---|--:|--:|--:|--:|--:|--:|\n", p.rule.Symbol)
	var last row
	for m := 1; ; m++ {
		allowed := limit
		if m <= p.required {
			allowed = 24 * time.Hour
		}
		transfer, err := domination.NewTransfer(ctx, domination.Problem{Rule: p.rule, M: m})
		if err != nil {
			return "", err
		}
		// The work grows at least as the square of the states.
		if growth := float64(transfer.States()) / float64(max(1, last.States)); last.took.Seconds()*growth*growth > allowed.Seconds() {
			return table.String(), nil
		}
		last, err = g.row(ctx, p, m, allowed)
		if errors.Is(err, context.DeadlineExceeded) {
			return table.String(), nil
		}
		if err != nil {
			return "", fmt.Errorf("%s, m = %d: %w", p.flag, m, err)
		}
		log.Println(p.flag, last)
		fmt.Fprintln(&table, last)
	}
}

// pageWith returns the page with new text between the marks of one table.
func pageWith(page, name, table string) (string, error) {
	text, err := os.ReadFile(page)
	if err != nil {
		return "", err
	}
	begin, end := "<!-- "+name+":begin -->\n", "<!-- "+name+":end -->\n"
	before, rest, _ := strings.Cut(string(text), begin)
	_, after, ok := strings.Cut(rest, end)
	if !ok {
		return "", fmt.Errorf("%s has no marks for the table %s", page, name)
	}
	return before + begin + table + end + after, nil
}
