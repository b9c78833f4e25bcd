package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tropical/tropical/bench/internal/harness"
)

// table is the part of a page between two marks. The page is the only store of its rows.
type table struct{ page, name string }

const heading = "| m | formula | states | n0, a, b | CPU time | memory |\n|--:|---|--:|--:|--:|--:|\n"

type row struct {
	m       int
	formula string
	states  int
	period  string // empty unless the row has been swept
	seconds float64
	memory  string
}

func (r row) String() string {
	return fmt.Sprintf("| %d | %s | %d | %s | %.1f s | %s |\n", r.m, r.formula, r.states, r.period, r.seconds, r.memory)
}

func parseRow(line string) (r row, err error) {
	cells := strings.Split(strings.Trim(line, "| \r\n"), " | ")
	if len(cells) != 6 {
		return r, fmt.Errorf("%q has %d cells, not 6", line, len(cells))
	}
	r.formula, r.period, r.memory = cells[1], cells[3], cells[5]
	_, err = fmt.Sscan(cells[0]+" "+cells[2]+" "+cells[4], &r.m, &r.states, &r.seconds)
	return r, err
}

// read returns the rows, and the page that holds them.
func (t table) read() (rows []row, page harness.Page, err error) {
	if page, err = harness.ReadPage(t.page, t.name); err != nil {
		return nil, page, err
	}
	body := strings.TrimPrefix(page.Generated, "\n")
	for line := range strings.Lines(strings.TrimPrefix(body, heading)) {
		r, err := parseRow(line)
		if err != nil {
			return nil, page, fmt.Errorf("%s, table %s: %w", t.page, t.name, err)
		}
		rows = append(rows, r)
	}
	return rows, page, nil
}

// put adds a row. If the page has that row already, the results must agree, and only the
// measurements are replaced.
func (t table) put(r row) error {
	rows, page, err := t.read()
	if err != nil {
		return err
	}
	i, found := slices.BinarySearchFunc(rows, r.m, func(r row, m int) int { return r.m - m })
	if !found {
		rows = slices.Insert(rows, i, r)
	}
	old := rows[i]
	r.period = cmp.Or(r.period, old.period)
	if r.formula != old.formula || r.states != old.states || r.period != cmp.Or(old.period, r.period) {
		return fmt.Errorf("the page has\n%vbut the run gives\n%v", old, r)
	}
	rows[i] = r
	page.Generated = "\n" + heading
	for _, r := range rows {
		page.Generated += r.String()
	}
	return page.Write()
}
