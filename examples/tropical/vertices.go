package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/minplus/matfile"
)

// labelPrefix marks a number as a name where it would be an index.
const labelPrefix = "label:"

var errNoNames = errors.New("the file has no names, so a vertex is a whole number, 0 or more")

// ambiguous is the index of a name that several vertices have.
const ambiguous = -1

// findVertices resolves the vertices that the flags name.
func (j *job) findVertices() (err error) {
	if rows, cols := j.a.Dims(); rows != cols { // the library reports the shape
		return nil
	}
	if j.from != "" || j.pairsFile != "" || j.noThroughList != "" || j.demand != nil {
		j.indexNames()
	}
	if err := j.findNoThrough(); err != nil {
		return err
	}
	if j.pairsFile != "" {
		return j.findPairs()
	}
	findEnds := j.findList
	if j.name == "path" {
		findEnds = j.findOne
	}
	if j.from != "" {
		j.sources, err = findEnds(j.from)
	}
	if j.to != "" && err == nil {
		j.targets, err = findEnds(j.to)
	}
	return err
}

func (j *job) indexNames() {
	// A column has a name of its own only where it was paired with a row in order.
	j.index = make(map[string]int, len(j.a.RowNames))
	for v, name := range j.a.ColNames {
		j.index[name] = v
	}
	for v, name := range j.a.RowNames {
		if first, seen := j.index[name]; seen && first != v && j.a.RowNames[max(first, 0)] == name {
			v = ambiguous
		}
		j.index[name] = v
	}
}

// findNoThrough joins the vertices of -no-through to those that the file declares.
func (j *job) findNoThrough() (err error) {
	if j.noThroughList != "" {
		j.noThrough, err = j.findList(j.noThroughList)
	}
	j.noThrough = append(j.noThrough, j.a.NoThrough...)
	isRespected := slices.Contains(commands[j.name].takes, "no-through") && !j.bottleneck
	if len(j.a.NoThrough) > 0 && !isRespected {
		note(j.stderr, "the file has %d zones that a path may not pass through, but this result treats them as ordinary vertices", len(j.a.NoThrough))
	}
	return err
}

// findPairs reads the file of -pairs.
func (j *job) findPairs() error {
	table, err := j.readWith(j.pairsFile, matfile.Options{Edges: "unweighted"}, func(matfile.Options) string {
		return "give the file just two columns, under a first line that names them from and to"
	})
	if err != nil {
		return err
	}
	if j.pairs, err = matfile.Arcs[int16](table, 0); err != nil {
		return err
	}
	for k := range j.pairs {
		pair := &j.pairs[k]
		for _, end := range []*int{&pair.Row, &pair.Col} {
			word := strconv.Itoa(*end)
			if table.RowNames != nil {
				word = table.RowNames[*end]
			}
			if *end, err = j.find(word); err != nil {
				return fmt.Errorf("%s: pair %d: %w", j.pairsFile, k+1, err)
			}
		}
	}
	j.sources, j.targets = ends(j.pairs)
	return nil
}

// findOne reads one vertex, whose name may have a comma in it.
func (j *job) findOne(text string) ([]int, error) {
	if items := j.splitList(text); len(items) == 1 {
		text = items[0]
	}
	v, err := j.find(text)
	return []int{v}, err
}

// findList reads a list such as 3,17,20..29.
func (j *job) findList(list string) (vertices []int, err error) {
	for _, item := range j.splitList(list) {
		if vertices, err = j.appendItem(vertices, item); err != nil {
			return nil, err
		}
	}
	return vertices, nil
}

// splitList returns the items of a list, without their quotes. A name with a comma
// in it stands alone, or in quotes as it is printed.
func (j *job) splitList(list string) (items []string) {
	for line := range strings.Lines(list) {
		if strings.TrimSpace(line) != "" {
			items = append(items, matfile.SplitNames(line)...)
		}
	}
	isOneName := len(items) == 1 && j.hasName(items[0])
	if !isOneName && (j.hasName(list) || len(items) == 0) {
		return []string{list}
	}
	return items
}

func (j *job) hasName(name string) bool {
	_, ok := j.index[name]
	return ok
}

// appendItem appends one vertex, or each of a range.
func (j *job) appendItem(vertices []int, item string) ([]int, error) {
	bare, isLabel := strings.CutPrefix(item, labelPrefix)
	from, to, _ := strings.Cut(bare, "..")
	first, firstErr := strconv.ParseInt(from, 10, 64)
	last, lastErr := strconv.ParseInt(to, 10, 64)
	if j.hasName(item) || firstErr != nil || lastErr != nil {
		v, err := j.find(item)
		return append(vertices, v), err
	}
	if first > last {
		return nil, fmt.Errorf("the range %s runs backwards", item)
	}
	for n := first; ; n++ {
		word := strconv.FormatInt(n, 10)
		if isLabel {
			word = labelPrefix + word
		}
		v, err := j.find(word)
		if vertices = append(vertices, v); err != nil || n == last {
			return vertices, err
		}
	}
}

// find returns the index of the vertex that a word of the call stands for.
func (j *job) find(word string) (int, error) {
	i, err := strconv.Atoi(word)
	if err == nil && i >= 0 && !j.a.ByID {
		return j.findIndex(i, word)
	}
	if len(j.index) == 0 {
		return 0, fmt.Errorf("there is no vertex %s: %w", quoted(word), errNoNames)
	}
	j.byName = true
	bare := strings.TrimPrefix(word, labelPrefix)
	// A table of results has an apostrophe before a name that looks like a formula.
	spellings := []string{word, bare, strings.TrimPrefix(word, "'")}
	if err == nil {
		spellings = append(spellings, strconv.Itoa(i)) // 7 for 007
	}
	for _, name := range spellings {
		if v, ok := j.index[name]; ok && v == ambiguous {
			return 0, fmt.Errorf("several vertices are named %s", quoted(name))
		} else if ok {
			return v, nil
		}
	}
	for name := range j.index {
		if strings.EqualFold(name, bare) {
			return 0, fmt.Errorf("there is no vertex %s, but there is %s", quoted(bare), quoted(name))
		}
	}
	n, _ := j.a.Dims()
	return 0, fmt.Errorf("there is no vertex %s among the %d of the file, the first of which is %s", quoted(bare), n, quoted(j.namesOf([]int{0})[0]))
}

func (j *job) findIndex(i int, word string) (int, error) {
	n, _ := j.a.Dims()
	v, isName := j.index[word]
	advice := ""
	if isName {
		advice = fmt.Sprintf("; for the vertex named %s, write %s%[1]s", word, labelPrefix)
	}
	if i >= n {
		return 0, fmt.Errorf("there is no vertex %d: the matrix has %d, counted from 0%s", i, n, advice)
	}
	if isName && v != i && !j.warned {
		j.warned = true
		note(j.stderr, "%d is read as an index, counted from 0, which is the vertex named %s%s", i, quoted(j.namesOf([]int{i})[0]), advice)
	}
	return i, nil
}
