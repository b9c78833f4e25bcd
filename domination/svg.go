package domination

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// MaxSVGVertices is the most vertices that [Labelling.WriteSVG] draws.
const MaxSVGVertices = 1_000_000

// The picture's measures, in pixels.
const (
	pitch, radius = 32, 8
	captionSize   = 17
	ink, paleInk  = "#1a1a1a", "#a6a6a6"
)

// WriteSVG draws a valid labelling, with the graph unrolled. The caption gives its
// cost, as the parameter's value if it comes from [Witness]. Vertices that cost something are
// filled; if costs other than 1 occur, each shows its own, and only the greatest
// is black. An edge that wraps round is dashed, and ends at a pale copy of the
// vertex on the far side.
func (l *Labelling) WriteSVG(w io.Writer) error {
	if len(l.Labels) > MaxSVGVertices {
		return fmt.Errorf("%w: %d vertices are too many to draw; the limit is %d", ErrInvalid, len(l.Labels), MaxSVGVertices)
	}
	cost, err := l.Verify()
	if err != nil {
		return err
	}
	p := newPicture(l, w)
	if l.least != nil && *l.least == cost {
		p.draw(fmt.Sprintf("%s = %d", l.Problem.Name(int64(l.N)), cost))
	} else {
		p.draw(fmt.Sprintf("%s, cost %d", l.Problem.graphName(int64(l.N)), cost))
	}
	return p.out.Flush()
}

type picture struct {
	*Labelling
	out *bufio.Writer
	// How many rows and columns of copies stand on each side: 0 or 1.
	extraRows, extraCols int
	left                 int // the x of column 0
	greatest             int // cost
	numbered             bool
}

func newPicture(l *Labelling, w io.Writer) *picture {
	p := &picture{Labelling: l, out: bufio.NewWriter(w)}
	if l.Problem.Graph.ring() {
		p.extraRows = 1
	}
	if l.Problem.Graph.closed() {
		p.extraCols = 1
	}
	for _, label := range l.Problem.rule().Labels {
		p.greatest, p.numbered = max(p.greatest, label.Cost), p.numbered || (label.Cost != 0 && label.Cost != 1)
	}
	return p
}

func (p *picture) printf(format string, args ...any) { fmt.Fprintf(p.out, format+"\n", args...) }

func (p *picture) x(col int) int { return p.left + col*pitch }
func (p *picture) y(row int) int { return pitch*5/4 + (row+p.extraRows)*pitch }

func (p *picture) draw(caption string) {
	m := p.Problem.M
	span := (p.N - 1 + 2*p.extraCols) * pitch
	width, height := max(span+3*pitch, len([]rune(caption))*captionSize*3/5), p.y(m+p.extraRows)+pitch
	p.left = (width-span)/2 + p.extraCols*pitch
	p.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="serif" text-anchor="middle" xml:space="preserve">`, width, height)
	p.printf(`<title>%s</title>`, escaped(caption))
	p.printf(`<rect width="%d" height="%d" fill="white"/>`, width, height)
	p.drawEdges()
	p.drawVertices()
	p.drawIndices()
	p.printf(`<text x="%d" y="%d" font-size="%d" fill="%s">%s</text>`, width/2, height-pitch*3/4, captionSize, ink, subscripted(escaped(caption)))
	p.printf(`</svg>`)
}

func (p *picture) drawEdges() {
	m := p.Problem.M
	var solid, dashed strings.Builder
	for row := range m {
		fmt.Fprintf(&solid, "M%d %dH%d", p.x(0), p.y(row), p.x(p.N-1))
		if p.extraCols > 0 {
			fmt.Fprintf(&dashed, "M%d %dh-%dM%d %[2]dh%[3]d", p.x(0), p.y(row), pitch, p.x(p.N-1))
		}
	}
	for col := range p.N {
		fmt.Fprintf(&solid, "M%d %dV%d", p.x(col), p.y(0), p.y(m-1))
		if p.extraRows > 0 {
			fmt.Fprintf(&dashed, "M%d %dv-%dM%[1]d %[4]dv%[3]d", p.x(col), p.y(0), pitch, p.y(m-1))
		}
	}
	p.printf(`<path d="%s" stroke="%s" fill="none"/>`, solid.String(), ink)
	if dashed.Len() > 0 {
		p.printf(`<path d="%s" stroke="%s" stroke-dasharray="3 2" fill="none"/>`, dashed.String(), ink)
	}
}

func (p *picture) drawVertices() {
	m, labels := p.Problem.M, p.Problem.rule().Labels
	p.printf(`<g font-family="sans-serif" font-size="11" font-weight="bold">`)
	for col := -p.extraCols; col < p.N+p.extraCols; col++ {
		for row := -p.extraRows; row < m+p.extraRows; row++ {
			realRow, realCol := (row+m)%m, (col+p.N)%p.N
			switch cost := labels[p.At(realRow, realCol)].Cost; {
			case row == realRow && col == realCol:
				p.drawVertex(row, col, cost, ink, "#c4c4c4")
			case row == realRow || col == realCol:
				p.drawVertex(row, col, cost, paleInk, "#ececec")
			}
		}
	}
	p.printf(`</g>`)
}

func (p *picture) drawVertex(row, col, cost int, dark, light string) {
	size, fill, digits := radius, light, dark
	switch cost {
	case 0:
		size, fill = radius*2/3, "white"
	case p.greatest:
		fill, digits = dark, "white"
	}
	p.printf(`<circle cx="%d" cy="%d" r="%d" fill="%s" stroke="%s"/>`, p.x(col), p.y(row), size, fill, dark)
	if p.numbered && cost != 0 {
		p.printf(`<text x="%d" y="%d" fill="%s">%d</text>`, p.x(col), p.y(row)+4, digits, cost)
	}
}

// drawIndices numbers the rows and columns; a copy has its original's number.
func (p *picture) drawIndices() {
	m := p.Problem.M
	p.printf(`<g font-size="10" fill="#666">`)
	for col := -p.extraCols; col < p.N+p.extraCols; col++ {
		p.printf(`<text x="%d" y="%d">%d</text>`, p.x(col), p.y(-p.extraRows)-2*radius, (col+p.N)%p.N)
	}
	for row := -p.extraRows; row < m+p.extraRows; row++ {
		p.printf(`<text x="%d" y="%d" text-anchor="end">%d</text>`, p.x(-p.extraCols)-2*radius, p.y(row)+3, (row+m)%m)
	}
	p.printf(`</g>`)
}

func escaped(text string) string {
	var safe strings.Builder
	_ = xml.EscapeText(&safe, []byte(text)) // a Builder cannot fail
	return safe.String()
}

// subscripts matches the lengths of the factors, and the index of γ2, γt and γR.
var subscripts = regexp.MustCompile(`(?:([PC])_(\d+)|^(γ)([2tR]))([^PC]*)`)

func subscripted(text string) string {
	return subscripts.ReplaceAllString(text, `$1$3<tspan dy="4" font-size="12">$2$4</tspan><tspan dy="-4">$5</tspan>`)
}
