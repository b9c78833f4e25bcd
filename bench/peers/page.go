package main

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tropical/tropical/bench/internal/harness"
)

const (
	pageName   = "performance.md"
	tablesName = "performance-tables.md"
)

// readPage returns the page that holds the summary, or a new one if dir has none.
func readPage(dir string) (harness.Page, error) {
	page, err := harness.ReadPage(filepath.Join(dir, pageName), "peers")
	if errors.Is(err, fs.ErrNotExist) {
		page.Before, page.After = "# Performance\n\n", "\n"
		return page, nil
	}
	return page, err
}

// write writes the plots, the page of tables, and the summary on the main page.
func (r *results) write(dir string) error {
	page, err := readPage(dir)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(dir, "img"), 0o755); err != nil {
		return err
	}
	for _, p := range r.plots() {
		if err := os.WriteFile(filepath.Join(dir, "img", p.file), []byte(p.svg()), 0o644); err != nil {
			return err
		}
	}
	if err := os.WriteFile(filepath.Join(dir, tablesName), []byte(r.markdown()), 0o644); err != nil {
		return err
	}
	page.Generated = "\n\n" + r.summary()
	return page.Write()
}

// summary returns the table of the main page: for each element type, the largest
// square product on the most threads.
func (r *results) summary() string {
	productPeers := filter(peers, func(p peer) bool { return !p.closure })
	var rows []string
	var largest cell
	for _, e := range elements {
		cells := r.cellsOf("squares", e.name)
		if len(cells) == 0 {
			continue
		}
		largest = slices.MaxFunc(cells, func(a, b cell) int { return cmp.Or(a.Shape.Rows-b.Shape.Rows, a.Threads-b.Threads) })
		row := []string{e.name, harness.Duration(largest.Ours.Seconds)}
		for _, p := range productPeers {
			text := "–"
			if t, ok := largest.Peers[p.name]; ok {
				text = marked(harness.Figure(t.Seconds/largest.Ours.Seconds)+"×", t)
			}
			row = append(row, text)
		}
		rows = append(rows, harness.Row(row...))
	}
	if rows == nil {
		return ""
	}
	head := []string{"Type", "This library"}
	for _, p := range productPeers {
		head = append(head, p.title)
	}
	d := new(document)
	d.paragraph("The table gives our time for a %d × %[1]d product on %s, and how many times as long other programs take with the same element type. "+
		"≈ marks a figure that is extrapolated from a subset of the rows.",
		largest.Shape.Rows, threadCount(largest.Threads))
	d.table(1, head, rows)
	return d.String()
}
