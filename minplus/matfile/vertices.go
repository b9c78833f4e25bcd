package matfile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// vertexSet gathers the vertices of an edge list. While the file is read, an arc
// holds a key for each end. Most ids are small integers, which are their own keys
// and need no table; any other name has the key −1 − its place in names.
type vertexSet struct {
	names    []string
	keys     map[string]int32
	greatest int32 // of the keys
}

// vertexBytes is about what a vertex costs, beyond the text of its name.
const vertexBytes = 80

func isNamed(key int32) bool { return key < 0 }

func (s *vertexSet) has(c cell) bool {
	_, ok := s.keys[c.name()]
	return ok
}

// key returns the key of the vertex in a cell, and adds the vertex if it is new.
func (s *vertexSet) key(c cell) (int32, *Error) {
	if n, ok := shortInteger(c.text); ok && n <= math.MaxInt32 && (c.text[0] != '0' || len(c.text) == 1) {
		s.greatest = max(s.greatest, int32(n))
		return int32(n), nil
	}
	if key, ok := s.keys[string(c.text)]; ok && !c.quoted {
		return key, nil
	}
	name := c.name()
	if n, ok := integerName(name); ok && strings.Contains(name, ".") { // a column of floats
		return s.key(cell{text: strconv.AppendInt(nil, n, 10)})
	}
	if key, ok := s.keys[name]; ok {
		return key, nil
	}
	if len(s.names) == cap(s.names) {
		if err := checkMemory(vertexBytes*float64(len(s.names)), "after %d vertices", len(s.names)); err != nil {
			return 0, err
		}
	}
	if len(s.names) == maxDimension {
		return 0, tooLarge("the vertices are beyond the limit of %d", maxDimension)
	}
	key := int32(-1 - len(s.names))
	s.keys[name] = key
	s.names = append(s.names, name)
	return key, nil
}

// number replaces the keys in arcs by indices, and returns the name for each.
// They ascend if all are integers, and otherwise follow their first appearance.
// If every key is within 1…declared, all of those are vertices.
func (s *vertexSet) number(arcs []place, declared int32) ([]string, *Error) {
	isUndeclared := func(arc place) bool { return min(arc.row, arc.col) < 1 || max(arc.row, arc.col) > declared }
	if !slices.ContainsFunc(arcs, isUndeclared) {
		for k, arc := range arcs {
			arcs[k] = place{arc.row - 1, arc.col - 1}
		}
		return numberedNames(int(declared))
	}
	index := s.newIndex(len(arcs))
	var keys []int32 // in order of first appearance
	for _, arc := range arcs {
		for _, key := range [...]int32{arc.row, arc.col} {
			if index.get(key) == 0 {
				index.set(key, 1)
				keys = append(keys, key)
			}
		}
	}
	if err := checkMemory(vertexBytes*float64(len(keys)), "%d vertices", len(keys)); err != nil {
		return nil, err
	}
	s.sortIfIntegers(keys)
	names := make([]string, len(keys))
	for v, key := range keys {
		index.set(key, int32(v))
		if isNamed(key) {
			names[v] = s.names[-1-key]
		} else {
			names[v] = strconv.Itoa(int(key))
		}
	}
	for k, arc := range arcs {
		arcs[k] = place{index.get(arc.row), index.get(arc.col)}
	}
	return names, nil
}

// numberedNames returns the names 1 to n.
func numberedNames(n int) ([]string, *Error) {
	const nameBytes = 32
	if err := checkMemory(nameBytes*float64(n), "%d vertices", n); err != nil {
		return nil, err
	}
	return generate(n, func(v int) string { return strconv.Itoa(v + 1) }), nil
}

// sortIfIntegers sorts the keys by the value of their names, if all are integers.
// Those that are not their own keys, such as −3 or 007, are among s.names.
func (s *vertexSet) sortIfIntegers(keys []int32) {
	if len(s.names) == 0 {
		slices.Sort(keys)
		return
	}
	values := make([]int64, len(s.names))
	for i, name := range s.names {
		var ok bool
		if values[i], ok = integerName(name); !ok {
			return
		}
	}
	value := func(key int32) int64 {
		if isNamed(key) {
			return values[-1-key]
		}
		return int64(key)
	}
	slices.SortFunc(keys, func(a, b int32) int { return cmp.Or(cmp.Compare(value(a), value(b)), cmp.Compare(b, a)) })
}

// keyIndex maps keys to numbers, 0 at first. It is a slice as far as that takes
// memory in proportion to the arcs, and a map beyond.
type keyIndex struct {
	named int // the slice starts at the key −named
	near  []int32
	far   map[int32]int32
}

func (s *vertexSet) newIndex(arcs int) keyIndex {
	return keyIndex{len(s.names), make([]int32, len(s.names)+1+min(int(s.greatest), 4*arcs)), map[int32]int32{}}
}

func (x keyIndex) get(key int32) int32 {
	if int(key) < len(x.near)-x.named {
		return x.near[int(key)+x.named]
	}
	return x.far[key]
}

func (x keyIndex) set(key, value int32) {
	if int(key) < len(x.near)-x.named {
		x.near[int(key)+x.named] = value
	} else {
		x.far[key] = value
	}
}
