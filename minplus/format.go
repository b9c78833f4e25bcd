package minplus

import (
	"fmt"
	"strconv"
	"strings"
)

// String lays the matrix out in right-aligned columns, with ∞ for Inf. Beyond 24
// rows or columns it gives the size and leaves out the middle.
func (m *Matrix) String() string {
	rows, cols := shown(m.raw.Rows), shown(m.raw.Cols)
	var lines []string
	if len(rows) < m.raw.Rows || len(cols) < m.raw.Cols || len(rows) == 0 || len(cols) == 0 {
		lines = append(lines, fmt.Sprintf("%d×%d", m.raw.Rows, m.raw.Cols))
	}
	if len(cols) == 0 {
		return lines[0]
	}
	widths := make([]int, len(cols))
	for _, i := range rows {
		for n, j := range cols {
			widths[n] = max(widths[n], len([]rune(m.cell(i, j))))
		}
	}
	for _, i := range rows {
		cells := make([]string, len(cols))
		for n, j := range cols {
			cells[n] = fmt.Sprintf("%*s", widths[n], m.cell(i, j))
		}
		lines = append(lines, "["+strings.Join(cells, " ")+"]")
	}
	return strings.Join(lines, "\n")
}

// elided stands for the indices that String leaves out.
const elided = -1

func shown(n int) []int {
	const most, ends = 24, 5
	var indices []int
	for i := 0; i < n; i++ {
		if n > most && i == ends {
			indices, i = append(indices, elided), n-ends
		}
		indices = append(indices, i)
	}
	return indices
}

func (m *Matrix) cell(i, j int) string {
	switch {
	case i == elided || j == elided:
		return "…"
	case m.At(i, j) == Inf:
		return "∞"
	}
	return strconv.Itoa(int(m.At(i, j)))
}
