package main

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/tropical/tropical/bench/internal/harness"
	"github.com/tropical/tropical/minplus/cpu"
)

//go:embed method.md
var method string

// pipelines introduces the table of pipelines. Its arguments are a number of threads, and the
// limit on a run in seconds.
const pipelines = `This section times the library's [worked application](domination.md), from a 2022 paper by Garzón, Martínez, Moreno and Puertas.
For each height m of a cylinder, the task is to compute the powers of one matrix until they become periodic. *States* is the number of rows of that matrix,
and *products* is how many powers that takes. A *pipeline* is a way of computing them:

- *Sequential* multiplies dense matrices with a plain loop, on one thread.
- *Multicore* does the same on %s. The pipelines below use as many.
- *Tuned* multiplies dense matrices with the library's SIMD kernels.
- *Sweep* never stores the dense matrix, and multiplies rows by its sparse factors.

A pipeline is run only if it is predicted to take at most %g s, although it may then take a little longer. Otherwise its figure (≈) is
the time of one product, extrapolated from a subset of the rows, times the number of products. That leaves out the tests for a repeat.`

// paperTimes is the table "Total running times" of Garzón, Martínez, Moreno and
// Puertas, by m: one core, 48 cores, a V100, and a V100 with 48 cores. Times of over
// two minutes are rounded to three digits.
var paperTimes = map[int]string{
	7:  harness.Row("7", "13.5 s", "0.4 s", "0.2 s", "0.3 s"),
	8:  harness.Row("8", "3.32 min", "5.4 s", "0.6 s", "0.6 s"),
	9:  harness.Row("9", "56.7 min", "92 s", "3.9 s", "3.5 s"),
	10: harness.Row("10", "17.2 h", "25.4 min", "35 s", "32.5 s"),
}

// document is Markdown under construction.
type document struct{ strings.Builder }

func (d *document) paragraph(format string, args ...any) { fmt.Fprintf(d, format+"\n\n", args...) }

// table writes rows made by [harness.Row], under a heading.
func (d *document) table(textColumns int, head, rows []string) {
	d.WriteString(harness.Heading(textColumns, head...) + strings.Join(rows, "") + "\n")
}

func threadCount(n int) string {
	if n == 1 {
		return "1 thread"
	}
	return fmt.Sprint(n, " threads")
}

// gigapairs returns the rate of a task in 10⁹ pairs a second.
func gigapairs(s shape, t timing) float64 { return s.pairs() / t.Seconds / 1e9 }

// marked puts ≈ before the text of an extrapolated figure.
func marked(text string, t timing) string {
	if t.extrapolated() {
		return "≈" + text
	}
	return text
}

// markdown returns the page with the full tables.
func (r *results) markdown() string {
	d := new(document)
	r.writeSetting(d)
	r.writeShortfalls(d)
	r.writeCells(d, "squares", "Square products", "Rates in Gpairs/s.")
	r.writeCells(d, "shapes", "Thin and other shapes", "Rates in Gpairs/s.")
	r.writeCells(d, "closure", "All-pairs shortest paths", "Times, on complete graphs.")
	r.writePipelines(d)
	d.paragraph("## Method of the comparison")
	d.WriteString(method)
	d.paragraph("- **≈ marks an extrapolation.** Where a peer's call would take over %g s, only the first rows of the result are computed "+
		"(for Floyd–Warshall, a subgraph), and the time is scaled by the operation count. That overstates any cost paid once per call, such as packing B.",
		r.Effort.Longest)
	return d.String()
}

func (r *results) writeSetting(d *document) {
	d.paragraph("# Performance: the full tables")
	if !r.Complete {
		d.paragraph("**This is a quick or partial run, not the complete study.**")
	}
	d.paragraph("Measured by `go run ./bench/peers` on %s: %s, with our %s kernel. Versions: %s.",
		r.Date, r.Machine, r.Kernels[0], strings.Join(r.Versions, ", "))
	var absent, overheads []string
	for _, kernel := range []cpu.Kernel{cpu.AVX512, cpu.AVX2, cpu.NEON} {
		if !slices.Contains(r.Kernels, kernel) {
			absent = append(absent, string(kernel))
		}
	}
	d.paragraph("That machine cannot run the kernels for %s, so they are not compared with the peers. No GPU was used. "+
		"The last study, of [pipelines](#the-papers-pipelines), names its own machine, which may be another.", strings.Join(absent, " and "))
	d.paragraph("The speed of a shared machine drifts during a run, so compare only figures within one row. " +
		"The speed-up is the fastest peer's time divided by ours. A Gpair is 10⁹ add-min operations. ≈ marks an extrapolated figure, and – a peer that was not run.")
	d.paragraph("The task m×k×n is an m×k matrix times a k×n one. Words such as *ikj bands* name a peer's fastest setting; " +
		"the [method](#method-of-the-comparison) explains them.")
	for _, p := range peers {
		if seconds, ok := r.Overheads[p.name]; ok {
			overheads = append(overheads, p.title+" "+harness.Duration(seconds))
		}
	}
	if overheads != nil {
		d.paragraph("† marks a figure in which call overhead, including Python's, exceeds 5%%. That overhead, measured at n = 2, is: %s. "+
			"The C loop is repeated within C, so it has no Python overhead.", strings.Join(overheads, ", "))
	}
}

// shortfall reports whether some peer ran, and we are less than 1.5 times as fast as the fastest.
func (c cell) shortfall() bool {
	_, speedUp := c.fastestPeer()
	return speedUp > 0 && speedUp < 1.5
}

func (r *results) writeShortfalls(d *document) {
	compared := filter(r.Cells, func(c cell) bool { return len(c.Peers) > 0 })
	if len(compared) == 0 {
		return
	}
	var rows []string
	for _, c := range filter(compared, cell.shortfall) {
		p, _ := c.fastestPeer()
		theirs := c.Peers[p.name]
		rows = append(rows, harness.Row(c.String(), p.title+", "+theirs.Variant, fmt.Sprint(c.Threads),
			harness.Duration(c.Ours.Seconds), r.annotated(harness.Duration(theirs.Seconds), p, theirs), c.speedUpText()))
	}
	d.paragraph("## Losses and small speed-ups")
	d.paragraph("The speed-up is below 1.5× in %d of %d comparisons.", len(rows), len(compared))
	if rows != nil {
		d.table(2, []string{"Task", "Fastest peer", "Threads", "Ours", "Theirs", "Speed-up"}, rows)
	}
}

func (c cell) speedUpText() string {
	p, speedUp := c.fastestPeer()
	text := marked(harness.Figure(speedUp)+"×", c.Peers[p.name])
	switch {
	case speedUp == 0:
		return "–"
	case speedUp < 1:
		return "**" + text + " (we lose)**"
	}
	return text
}

// annotated adds to the text of a peer's timing the marks that it needs: † and ≈.
func (r *results) annotated(text string, p peer, t timing) string {
	if r.Overheads[p.name] > 0.05*t.Seconds {
		text += "†"
	}
	return marked(text, t)
}

func (r *results) writeCells(d *document, section, title, legend string) {
	if !slices.ContainsFunc(r.Cells, func(c cell) bool { return c.Section == section }) {
		return
	}
	d.paragraph("## %s", title)
	d.paragraph("%s The small print names each peer's [fastest setting](#method-of-the-comparison).", legend)
	for _, e := range elements {
		if cells := r.cellsOf(section, e.name); len(cells) > 0 {
			d.paragraph("### %s", e.name)
			r.writeTable(d, cells)
		}
	}
}

func (r *results) writeTable(d *document, cells []cell) {
	slices.SortStableFunc(cells, func(a, b cell) int { return a.Threads - b.Threads })
	head := []string{"Task", "Threads", "Ours"}
	entrants := peersIn(cells...)
	for _, p := range entrants {
		head = append(head, p.title)
	}
	var rows []string
	for _, c := range cells {
		text := func(t timing) string { return harness.Figure(gigapairs(c.Shape, t)) }
		if c.Input.closure() {
			text = func(t timing) string { return harness.Duration(t.Seconds) }
		}
		row := []string{c.Shape.String() + qualifiers[c.Input], fmt.Sprint(c.Threads), text(c.Ours)}
		for _, p := range entrants {
			entry := "–"
			if t, ok := c.Peers[p.name]; ok {
				entry = fmt.Sprintf("<sub>%s</sub> %s", t.Variant, r.annotated(text(t), p, t))
			}
			row = append(row, entry)
		}
		rows = append(rows, harness.Row(append(row, c.speedUpText())...))
	}
	d.table(1, append(head, "Speed-up"), rows)
}

var qualifiers = map[input]string{withInf: ", 20% Inf"}

// times returns the text of the four times, in the order of the table.
func (p pipelineRow) times() (texts []string) {
	for _, t := range []timing{p.Sequential, p.Multicore, p.Tuned, p.Sweep} {
		texts = append(texts, marked(harness.Duration(t.Seconds), t))
	}
	return texts
}

func (r *results) writePipelines(d *document) {
	if len(r.Pipelines) == 0 {
		return
	}
	d.paragraph("## The paper's pipelines")
	d.paragraph("Measured on %s.", r.PipelineSetting)
	d.paragraph(pipelines, threadCount(r.Pipelines[0].Threads), r.Effort.Pipeline)
	var here, there []string
	for _, p := range r.Pipelines {
		sizes := []string{fmt.Sprint(p.M), fmt.Sprint(p.States), fmt.Sprint(p.Products)}
		here, there = append(here, harness.Row(append(sizes, p.times()...)...)), append(there, paperTimes[p.M])
	}
	d.table(0, []string{"m", "States", "Products", "Sequential", "Multicore", "Tuned", "Sweep"}, here)
	d.paragraph("The authors report these total times **on other hardware**, an AMD EPYC 7642 and an NVIDIA V100. " +
		"They compute 50 powers, where we stop at the first repeat, after the products counted above.")
	d.table(0, []string{"m", "1 core", "48 cores", "V100", "V100 and 48 cores"}, there)
}
