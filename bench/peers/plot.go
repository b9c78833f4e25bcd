package main

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strconv"
	"strings"
)

// plot is a line chart of some value against n, on logarithmic axes.
type plot struct {
	file, title, unit string
	tick              func(float64) string
	lines             []line
}

type line struct {
	name, colour string
	points       []point
}

type point struct {
	n, value float64
	hollow   bool
}

// The colours are from Okabe and Ito's palette, which colour-blind readers can tell apart.
const blue, orange, purple, green = "#0072b2", "#d55e00", "#b5598c", "#008a64"

func (r *results) plots() []plot {
	var plots []plot
	for _, element := range []string{"float32", "int16"} {
		product := plot{
			file: "perf-product-" + element + ".svg", unit: "10⁹ add-and-min pairs a second; higher is better",
			tick:  func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 32) },
			title: "(min,+) product of n×n matrices, " + element,
		}
		plots = append(plots, product.of(r.cellsOf("squares", element), gigapairs))
	}
	closure := plot{file: "perf-closure.svg", title: "All-pairs shortest paths, complete graph, float64", unit: "time; lower is better", tick: timeTick}
	plots = append(plots, closure.of(r.cellsOf("closure", "float64"), func(_ shape, t timing) float64 { return t.Seconds }))
	return filter(plots, func(p plot) bool { return len(p.lines[0].points) >= 2 })
}

// of returns the plot with a line for each program, ours first. It shows those of the cells
// that have the most threads.
func (p plot) of(cells []cell, value func(shape, timing) float64) plot {
	threads := 0
	for _, c := range cells {
		threads = max(threads, c.Threads)
	}
	cells = filter(cells, func(c cell) bool { return c.Threads == threads })
	p.title += ", " + threadCount(threads)
	addLine := func(name, colour string, timingIn func(cell) timing) {
		l := line{name: name, colour: colour}
		for _, c := range cells {
			if t := timingIn(c); t.Seconds > 0 {
				l.points = append(l.points, point{float64(c.Shape.Rows), value(c.Shape, t), t.extrapolated()})
			}
		}
		p.lines = append(p.lines, l)
	}
	addLine("this library", blue, func(c cell) timing { return c.Ours })
	for _, other := range peersIn(cells...) {
		addLine(other.title, other.colour, func(c cell) timing { return c.Peers[other.name] })
	}
	return p
}

func timeTick(seconds float64) string {
	switch {
	case seconds < 0.9e-3:
		return fmt.Sprintf("%.3g µs", seconds*1e6)
	case seconds < 0.9:
		return fmt.Sprintf("%.3g ms", seconds*1e3)
	}
	return fmt.Sprintf("%.0f s", seconds)
}

// The picture, and the edges of the axes within it.
const (
	width, height            = 720, 400
	left, right, top, bottom = 72.0, 590.0, 68.0, 346.0
)

// logScale maps low…high to from…to.
func logScale(low, high, from, to float64) func(float64) float64 {
	return func(v float64) float64 { return from + (to-from)*math.Log(v/low)/math.Log(high/low) }
}

// svg draws the plot on a white background, so that it can be read on a dark page too.
func (p plot) svg() string {
	var b strings.Builder
	text := func(x, y float64, attributes, content string) {
		fmt.Fprintf(&b, "<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(content))
	}
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#444">
<title>%s</title>
<rect width="%[1]d" height="%[2]d" rx="8" fill="#fff"/>
`, width, height, html.EscapeString(p.title))
	text(20, 28, `font-size="16" font-weight="bold" fill="#111"`, p.title)
	text(20, 48, "", p.unit)

	least, greatest, anyHollow := math.Inf(1), 0.0, false
	for _, l := range p.lines {
		for _, pt := range l.points {
			least, greatest, anyHollow = min(least, pt.value), max(greatest, pt.value), anyHollow || pt.hollow
		}
	}
	sizes := p.lines[0].points
	x := logScale(sizes[0].n, sizes[len(sizes)-1].n, left+10, right-10)
	ticks := valueTicks(least, greatest)
	y := logScale(ticks[0], ticks[len(ticks)-1], bottom, top)
	for _, v := range ticks {
		fmt.Fprintf(&b, "<path d=\"M%g %.1fH%g\" stroke=\"#e2e2e2\"/>\n", left, y(v), right)
		text(left-8, y(v)+4, `text-anchor="end"`, p.tick(v))
	}
	for _, pt := range sizes {
		text(x(pt.n), bottom+20, `text-anchor="middle"`, fmt.Sprint(pt.n))
	}
	text((left+right)/2, bottom+41, `text-anchor="middle" font-style="italic"`, "n")
	if anyHollow {
		text(width-16, bottom+41, `text-anchor="end" font-size="11"`, "hollow points are extrapolated")
	}

	end := func(l line) float64 { return y(l.points[len(l.points)-1].value) }
	labelY := 0.0
	for _, l := range slices.SortedFunc(slices.Values(p.lines), func(a, b line) int { return int(100 * (end(a) - end(b))) }) {
		l.draw(&b, x, y)
		labelY = max(end(l)+4, labelY+16)
		text(right+4, labelY, fmt.Sprintf(`font-weight="bold" fill="%s"`, l.colour), l.name)
	}
	return b.String() + "</svg>\n"
}

func (l line) draw(b *strings.Builder, x, y func(float64) float64) {
	var path []string
	for _, pt := range l.points {
		path = append(path, fmt.Sprintf("%.1f,%.1f", x(pt.n), y(pt.value)))
	}
	fmt.Fprintf(b, "<g stroke=\"%s\" stroke-width=\"2\">\n<polyline points=\"%s\" fill=\"none\"/>\n", l.colour, strings.Join(path, " "))
	for _, pt := range l.points {
		fill := l.colour
		if pt.hollow {
			fill = "#fff"
		}
		fmt.Fprintf(b, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\" fill=\"%s\"/>\n", x(pt.n), y(pt.value), fill)
	}
	b.WriteString("</g>\n")
}

// valueTicks returns round values, from one below least to one above greatest.
func valueTicks(least, greatest float64) []float64 {
	steps := []float64{1, 2, 5}
	if greatest/least > 2000 {
		steps = steps[:1]
	}
	var ticks []float64
	for exponent := int(math.Floor(math.Log10(least))) - 1; ; exponent++ {
		for _, step := range steps {
			v := step * math.Pow10(exponent)
			if v < least {
				ticks = ticks[:0]
			}
			if ticks = append(ticks, v); v > greatest {
				return ticks
			}
		}
	}
}
