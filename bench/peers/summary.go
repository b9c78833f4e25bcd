package main

import (
	"cmp"
	"slices"
)

// summary is the one table of the first page: for each element type, the largest
// square product on the most threads.
func (r *results) summary() string {
	d := new(document)
	var rows [][]string
	var largest cell
	for _, e := range elements {
		cells := r.cellsOf("squares", e.name)
		if len(cells) == 0 {
			continue
		}
		largest = slices.MaxFunc(cells, func(a, b cell) int { return cmp.Or(a.Shape.Rows-b.Shape.Rows, a.Threads-b.Threads) })
		row := []string{e.name, duration(largest.Ours.Seconds)}
		for _, p := range productPeers() {
			text := "–"
			if t, ok := largest.Peers[p.name]; ok {
				text = marked(figure(t.Seconds/largest.Ours.Seconds)+"×", t)
			}
			row = append(row, text)
		}
		rows = append(rows, row)
	}
	if rows == nil {
		return ""
	}
	d.paragraph("A product of %d × %[1]d on %s, and how many times as long other programs take in the same type (≈: extrapolated from a subset of the rows).",
		largest.Shape.Rows, threadCount(largest.Threads))
	head := []string{"Type", "This library"}
	for _, p := range productPeers() {
		head = append(head, p.title)
	}
	d.table(1, head, rows)
	return d.String()
}

func productPeers() []peer {
	return slices.DeleteFunc(slices.Clone(peers), func(p peer) bool { return p.closure })
}

func (r *results) cellsOf(section, element string) []cell {
	return slices.DeleteFunc(slices.Clone(r.Cells), func(c cell) bool { return c.Section != section || elementNamed(c.Element).name != element })
}
