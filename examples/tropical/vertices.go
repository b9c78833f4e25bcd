// This file turns the words of -from, -to, -no-through, a file of pairs or a demand table
// into the indices of vertices.
//
// An edge list knows its vertices only by name (Table.ByID), even if the names are numbers.
// A matrix has indices, counted from 0, and may have names too. In a matrix a number is
// always an index: "10" is the eleventh vertex, and "label:10" is the one named 10.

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

// ambiguous stands in job.vertexNamed for a name that several vertices have.
const ambiguous = -1

// findVertices sets j.noThrough, j.sources and j.targets from the flags.
func (j *job) findVertices() (err error) {
	if rows, cols := j.a.Dims(); rows != cols {
		return nil // the computation will report the shape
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

// indexNames fills j.vertexNamed. A vertex has the name of its row. Its column may have
// another name, if the file's rows and columns were paired by position, and then either
// is accepted. If a row and a different column have the same name, the row wins.
func (j *job) indexNames() {
	j.vertexNamed = make(map[string]int, len(j.a.RowNames))
	for v, name := range j.a.ColNames {
		j.vertexNamed[name] = v
	}
	for v, name := range j.a.RowNames {
		other, seen := j.vertexNamed[name]
		isRepeated := seen && (other == ambiguous || other != v && j.a.RowNames[other] == name)
		if isRepeated {
			v = ambiguous
		}
		j.vertexNamed[name] = v
	}
}

// findNoThrough combines the vertices of -no-through with those that the file declares.
func (j *job) findNoThrough() (err error) {
	if j.noThroughList != "" {
		j.noThrough, err = j.findList(j.noThroughList)
	}
	j.noThrough = append(j.noThrough, j.a.NoThrough...)
	if len(j.a.NoThrough) > 0 && !j.findsRoutes() {
		j.note("the file has %d zones that a path may not pass through, but this result treats them as ordinary vertices", len(j.a.NoThrough))
	}
	return err
}

// findPairs reads the file of -pairs.
func (j *job) findPairs() error {
	table, err := j.read(j.pairsFile, matfile.Options{Edges: "unweighted"}, func(matfile.Options) string {
		return "give the file just two columns, under a first line that names them from and to"
	})
	if err != nil {
		return err
	}
	pairs, err := matfile.Arcs[int16](table, 0)
	if err != nil {
		return err
	}
	// The ends are vertices of the file of pairs. Replace each by that of the graph.
	j.sources, j.targets = ends(pairs)
	for k := range pairs {
		for _, end := range []*int{&j.sources[k], &j.targets[k]} {
			if *end, err = j.find(nameOrIndex(table.RowNames, *end)); err != nil {
				return fmt.Errorf("%s: pair %d: %w", j.pairsFile, k+1, err)
			}
		}
	}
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

// splitList returns the items of a list, which commas or line breaks separate, without
// their quotes. A name with a comma in it needs no quotes if it is the whole list.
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
	_, ok := j.vertexNamed[name]
	return ok
}

// appendItem appends one vertex, or each of a range.
func (j *job) appendItem(vertices []int, item string) ([]int, error) {
	bare, isLabel := strings.CutPrefix(item, labelPrefix)
	from, to, _ := strings.Cut(bare, "..")
	first, firstErr := strconv.ParseInt(from, 10, 64)
	last, lastErr := strconv.ParseInt(to, 10, 64)
	if isRange := firstErr == nil && lastErr == nil && !j.hasName(item); !isRange {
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

// find returns the index of the vertex that a word stands for. Once a word has
// been looked up as a name, results are printed with names too.
func (j *job) find(word string) (int, error) {
	i, err := strconv.Atoi(word)
	if err == nil && i >= 0 && !j.a.ByID {
		return j.findIndex(i, word)
	}
	if len(j.vertexNamed) == 0 {
		return 0, fmt.Errorf("there is no vertex %s: %w", quoted(word), errNoNames)
	}
	j.byName = true
	bare := strings.TrimPrefix(word, labelPrefix)
	// In a table that we wrote, a name that looks like a spreadsheet formula has an
	// apostrophe before it.
	spellings := []string{word, bare, strings.TrimPrefix(word, "'")}
	if err == nil {
		spellings = append(spellings, strconv.Itoa(i)) // 7 for 007
	}
	for _, name := range spellings {
		if v, ok := j.vertexNamed[name]; ok && v == ambiguous {
			return 0, fmt.Errorf("several vertices are named %s", quoted(name))
		} else if ok {
			return v, nil
		}
	}
	for _, name := range slices.Concat(j.a.RowNames, j.a.ColNames) {
		if strings.EqualFold(name, bare) {
			return 0, fmt.Errorf("there is no vertex %s, but there is %s", quoted(bare), quoted(name))
		}
	}
	n, _ := j.a.Dims()
	return 0, fmt.Errorf("there is no vertex %s among the %d of the file, the first of which is %s", quoted(bare), n, quoted(j.nameOf(0)))
}

// findIndex checks the index i, which was written as word. If the word is also the name
// of another vertex, the user may have meant that one, and is told how to name it.
func (j *job) findIndex(i int, word string) (int, error) {
	n, _ := j.a.Dims()
	v, isName := j.vertexNamed[word]
	advice := ""
	if isName {
		advice = fmt.Sprintf("; for the vertex named %s, write %s%[1]s", word, labelPrefix)
	}
	if i >= n {
		return 0, fmt.Errorf("there is no vertex %d: the matrix has %d, counted from 0%s", i, n, advice)
	}
	if isName && v != i && !j.warned {
		j.warned = true
		j.note("%d is read as an index, counted from 0, which is the vertex named %s%s", i, quoted(j.nameOf(i)), advice)
	}
	return i, nil
}
