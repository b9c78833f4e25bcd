package algebra

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/tropical/tropical/internal/ints"
	"github.com/tropical/tropical/minplus/raw"
)

// String lays m out in right-aligned columns, with ∞ for Inf.
func String[T raw.Element](m raw.MatrixOf[T]) string {
	return Layout(m.Rows, m.Cols, func(i, j int) string {
		if v := m.Row(i)[j]; v != raw.InfOf[T]() {
			return fmt.Sprint(v)
		}
		return "∞"
	})
}

// Layout puts the entries of a matrix in right-aligned columns. Beyond 24 rows or
// columns it gives the size and leaves out the middle.
func Layout(height, width int, entry func(i, j int) string) string {
	rows, cols := shown(height), shown(width)
	size := fmt.Sprintf("%d×%d", height, width)
	if len(rows) == 0 || len(cols) == 0 {
		return size
	}
	var text strings.Builder
	if len(rows) < height || len(cols) < width {
		fmt.Fprintln(&text, size)
	}
	table := tabwriter.NewWriter(&text, 0, 0, 0, ' ', tabwriter.AlignRight)
	for _, i := range rows {
		cells := slices.Repeat([]string{"…"}, len(cols))
		for n, j := range cols {
			if i != elided && j != elided {
				cells[n] = entry(i, j)
			}
		}
		fmt.Fprintf(table, "[\t%s\t]\n", strings.Join(cells, "\t "))
	}
	table.Flush()
	return strings.TrimSuffix(text.String(), "\n")
}

// elided stands for the indices that String leaves out.
const elided = -1

// shown returns the indices of the rows or columns to print, out of n.
func shown(n int) []int {
	if n > 24 {
		return []int{0, 1, 2, 3, 4, elided, n - 5, n - 4, n - 3, n - 2, n - 1}
	}
	return ints.UpTo[int](n)
}
