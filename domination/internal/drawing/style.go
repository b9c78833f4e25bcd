package drawing

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Label is what a picture knows of a label. The name may be empty.
type Label struct {
	Name string
	Cost int
}

// style is how the vertices with one label look.
type style struct {
	radius                   int
	fill, outline, lettering colour
	mark                     string
}

type colour struct{ red, green, blue uint8 }

func (c colour) String() string { return fmt.Sprintf("#%02x%02x%02x", c.red, c.green, c.blue) }

// pale mixes the colour with white, two parts to three.
func (c colour) pale() colour {
	mix := func(level uint8) uint8 { return uint8((2*int(level) + 3*255) / 5) }
	return colour{mix(c.red), mix(c.green), mix(c.blue)}
}

var (
	black, grey, white = colour{26, 26, 26}, colour{196, 196, 196}, colour{255, 255, 255}
	// These are light enough for black lettering, and from Okabe and Ito's set for
	// readers who are colour-blind.
	hues = []colour{{86, 180, 233}, {230, 159, 0}, {0, 158, 115}, {240, 228, 66}, {204, 121, 167}, {213, 94, 0}}
)

func (s style) pale() style {
	return style{s.radius, s.fill.pale(), s.outline.pale(), s.lettering.pale(), s.mark}
}

// stylesOf gives no two labels the same look, even in print without colour.
// A label that costs nothing is small and white, the one whose cost is farthest from 0
// is black, and the others are grey. Labels of equal cost get different hues instead.
func stylesOf(labels []Label) []style {
	sharing, heaviest := map[int]int{}, 0 // how many labels have each cost
	for _, label := range labels {
		sharing[label.Cost]++
		if cmp.Or(abs(label.Cost)-abs(heaviest), label.Cost-heaviest) > 0 {
			heaviest = label.Cost
		}
	}
	styles, hued := make([]style, len(labels)), 0
	for i, mark := range marksOf(labels) {
		look := style{radius: 8, fill: grey, outline: black, lettering: black, mark: mark}
		switch cost := labels[i].Cost; {
		case cost == 0 && mark == "":
			look.radius, look.fill = 5, white
		case sharing[cost] > 1:
			look.fill = hues[hued%len(hues)]
			hued++
		case cost == 0:
			look.fill = white
		case cost == heaviest:
			look.fill, look.lettering = black, white
		}
		if length := utf8.RuneCountInString(mark); length > 1 {
			look.radius = min(4+3*length, pitch/2-1)
		}
		styles[i] = look
	}
	return styles
}

// marksOf returns the text on each label: its name, or else its cost. Labels that
// would read the same get a letter each, as in 1a and 1b. A cost is left out if the fill
// already shows it: 0, and that of the members of a plain set.
func marksOf(labels []Label) []string {
	plainSet := len(labels) == 2 && abs(labels[0].Cost)+abs(labels[1].Cost) == 1
	marks, uses := make([]string, len(labels)), map[string]int{}
	for i, label := range labels {
		marks[i] = cmp.Or(strings.TrimSpace(label.Name), strings.Replace(strconv.Itoa(label.Cost), "-", "−", 1))
		uses[marks[i]]++
	}
	for i, mark := range marks {
		switch {
		case uses[mark] > 1:
			for k := 0; marks[i] == mark; k++ {
				if lettered := mark + letters(k); !slices.Contains(marks, lettered) {
					marks[i] = lettered
				}
			}
		case labels[i].Name == "" && (plainSet || labels[i].Cost == 0):
			marks[i] = ""
		}
	}
	return marks
}

// letters counts a, b, …, z, aa, ab, … from 0.
func letters(k int) string {
	last := string(rune('a' + k%26))
	if k < 26 {
		return last
	}
	return letters(k/26-1) + last
}

func abs(x int) int { return max(x, -x) }
