package main

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/tropical/tropical/minplus/cpu"
)

//go:embed method.md
var method string

// paperSeconds is the table "Total running times" of Garzón, Martínez, Moreno
// and Puertas, by m: one core, 48 cores, a V100, and a V100 with 48 cores.
var paperSeconds = map[int][4]float64{
	7:  {13.5, 0.4, 0.2, 0.3},
	8:  {3*60 + 19, 5.4, 0.6, 0.6},
	9:  {56*60 + 43, 60 + 32, 3.9, 3.5},
	10: {17*3600 + 9*60 + 27, 25*60 + 26, 35, 32.5},
}

func (r *results) markdown() string {
	d := new(document)
	r.writeSetting(d)
	r.writeShortfalls(d)
	r.writeCells(d, "squares", "Square products", "Rates in Gpairs/s.")
	r.writeCells(d, "shapes", "Thin and other shapes", "Rates in Gpairs/s. m×k×n is an m×k matrix times a k×n one.")
	r.writeCells(d, "closure", "All-pairs shortest paths", "Times, on complete graphs.")
	r.writePipelines(d)
	d.paragraph("## Method of the comparison")
	d.WriteString(method)
	d.paragraph("- **≈ marks an extrapolation.** Where a call would take over %g s, only the first rows of the result are computed "+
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
	absent := slices.DeleteFunc([]cpu.Kernel{cpu.AVX512, cpu.AVX2, cpu.NEON}, func(k cpu.Kernel) bool { return slices.Contains(r.Kernels, k) })
	var names, overheads []string
	for _, kernel := range absent {
		names = append(names, string(kernel))
	}
	d.paragraph("This machine cannot run the kernels for %s, so they have no figures here. No GPU was used.", strings.Join(names, " and "))
	d.paragraph("A Gpair is 10⁹ add-min operations. The speed-up is the fastest peer's time divided by ours. ≈ marks an extrapolated figure.")
	for _, p := range peers {
		if seconds, ok := r.Overheads[p.name]; ok {
			overheads = append(overheads, p.title+" "+duration(seconds))
		}
	}
	if overheads != nil {
		d.paragraph("† marks a figure in which call overhead, including Python's, exceeds 5%%. That overhead, measured at n = 2, is: %s. "+
			"The C loop is repeated within C, so it has no Python overhead.", strings.Join(overheads, ", "))
	}
}

// shortfall reports whether we lose a cell, or lead by under a half.
func (c cell) shortfall() bool {
	name, lead := c.rival()
	return name != "" && lead < 1.5
}

func (r *results) writeShortfalls(d *document) {
	var rows [][]string
	compared := 0
	for _, c := range r.Cells {
		name, _ := c.rival()
		if name != "" {
			compared++
		}
		if c.shortfall() {
			p := peers[slices.IndexFunc(peers, func(p peer) bool { return p.name == name })]
			rows = append(rows, []string{c.String(), p.title + ", " + c.Peers[name].Variant, fmt.Sprint(c.Threads),
				duration(c.Ours.Seconds), r.annotated(duration(c.Peers[name].Seconds), name, c), leadText(c)})
		}
	}
	if compared == 0 {
		return
	}
	d.paragraph("## Losses and small speed-ups")
	d.paragraph("The speed-up is below 1.5× in %d of %d comparisons.", len(rows), compared)
	if rows != nil {
		d.table(2, []string{"Task", "Fastest peer", "Threads", "Ours", "Theirs", "Speed-up"}, rows)
	}
}

func leadText(c cell) string {
	name, lead := c.rival()
	text := marked(figure(lead)+"×", c.Peers[name])
	switch {
	case name == "":
		return "–"
	case lead < 1:
		return "**" + text + " (we lose)**"
	}
	return text
}

// annotated adds the marks that a peer's figure needs.
func (r *results) annotated(text, name string, c cell) string {
	if r.Overheads[name] > 0.05*c.Peers[name].Seconds {
		text += "†"
	}
	return marked(text, c.Peers[name])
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
	entrants := entrantsOf(cells)
	for _, p := range entrants {
		head = append(head, p.title)
	}
	var rows [][]string
	for _, c := range cells {
		text := func(t timing) string { return figure(gigapairs(c.Shape, t)) }
		if c.Input.closure() {
			text = func(t timing) string { return duration(t.Seconds) }
		}
		row := []string{c.Shape.String() + qualifiers[c.Input], fmt.Sprint(c.Threads), text(c.Ours)}
		for _, p := range entrants {
			entry := "–"
			if t, ok := c.Peers[p.name]; ok {
				entry = fmt.Sprintf("<sub>%s</sub> %s", t.Variant, r.annotated(text(t), p.name, c))
			}
			row = append(row, entry)
		}
		rows = append(rows, append(row, leadText(c)))
	}
	d.table(1, append(head, "Speed-up"), rows)
}

var qualifiers = map[input]string{withInf: ", 20% Inf"}

// entrantsOf lists the peers that ran in any of the cells.
func entrantsOf(cells []cell) []peer {
	return slices.DeleteFunc(slices.Clone(peers), func(p peer) bool {
		return !slices.ContainsFunc(cells, func(c cell) bool { return c.Peers[p.name].Seconds > 0 })
	})
}

func (r *results) writePipelines(d *document) {
	if len(r.Pipelines) == 0 {
		return
	}
	d.paragraph("## The paper's pipelines")
	d.paragraph("Measured on %s.", r.PipelineSetting)
	d.paragraph("The time of `domination.Solve` for the 2-domination number of P_m □ C_n. Each column is a pipeline, or way of computing it. *Sequential* and *multicore* are the dense method with the plain loop, "+
		"`cpu.Loop`, *tuned* is the dense method with the SIMD backend, and *sweep* is the sweep method. Sequential uses 1 thread, and the others use %s. A pipeline that would take over %g s is not run: "+
		"its figure (≈) is the time of one product, extrapolated from a subset of the rows, times the number of products. It leaves out the other steps.",
		threadCount(r.Pipelines[0].Threads), r.Effort.Pipeline)
	var here, there [][]string
	for _, p := range r.Pipelines {
		row, published := []string{fmt.Sprint(p.M), fmt.Sprint(p.States), fmt.Sprint(p.Products)}, []string{fmt.Sprint(p.M)}
		for i, t := range []timing{p.Sequential, p.Multicore, p.Tuned, p.Sweep} {
			row = append(row, marked(duration(t.Seconds), t))
			if seconds := paperSeconds[p.M][i]; seconds < 120 {
				published = append(published, fmt.Sprint(seconds, " s"))
			} else {
				published = append(published, duration(seconds))
			}
		}
		here, there = append(here, row), append(there, published)
	}
	d.table(0, []string{"m", "States", "Products", "Sequential", "Multicore", "Tuned", "Sweep"}, here)
	d.paragraph("Garzón, Martínez, Moreno and Puertas report these total times **on other hardware**, an AMD EPYC 7642 and an NVIDIA V100. " +
		"They compute 50 powers, where we stop at the first repeat, after the products counted above.")
	d.table(0, []string{"m", "1 core", "48 cores", "V100", "V100 and 48 cores"}, there)
}
