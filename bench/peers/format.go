package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// figure gives three significant digits, and never an exponent.
func figure(x float64) string {
	if x <= 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(x*1.0005)))), 64)
}

func duration(seconds float64) string {
	for _, unit := range []struct {
		name       string
		from, size float64
	}{{"h", 7200, 3600}, {"min", 120, 60}, {"s", 1, 1}, {"ms", 1e-3, 1e-3}, {"µs", 1e-6, 1e-6}} {
		if seconds >= unit.from {
			return figure(seconds/unit.size) + " " + unit.name
		}
	}
	return figure(seconds*1e9) + " ns"
}

func threadCount(n int) string {
	if n == 1 {
		return "1 thread"
	}
	return fmt.Sprint(n, " threads")
}

// gigapairs returns the rate of a task in 10⁹ pairs a second.
func gigapairs(s shape, t timing) float64 { return s.pairs() / t.Seconds / 1e9 }

// marked adds the sign of an extrapolated figure.
func marked(text string, t timing) string {
	if t.extrapolated() {
		return "≈" + text
	}
	return text
}

// document is Markdown under construction.
type document struct{ strings.Builder }

func (d *document) paragraph(format string, args ...any) { fmt.Fprintf(d, format+"\n\n", args...) }

// table aligns the first textColumns to the left, and the rest to the right.
func (d *document) table(textColumns int, head []string, rows [][]string) {
	fmt.Fprintf(d, "| %s |\n|%s%s\n", strings.Join(head, " | "),
		strings.Repeat("---|", textColumns), strings.Repeat("--:|", len(head)-textColumns))
	for _, row := range rows {
		fmt.Fprintf(d, "| %s |\n", strings.Join(row, " | "))
	}
	d.WriteString("\n")
}
