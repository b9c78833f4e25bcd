package matfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tropical/tropical/internal/ints"
)

// This file decides which columns of an edge list hold the two ends of an arc, its weight,
// and the second weight if one is asked for. In a list from networkx, the weights are not
// columns but values in a dictionary, and their keys take the place of the columns' names.

// The values of Options.Edges that leave the two ends to the detector.
const (
	autoEdges       = "auto"
	unweightedEdges = "unweighted"
)

// The usual names of the columns of an edge list.
const (
	fromWords = `from|source|src|origin|orig`
	toWords   = `to|target|tgt|dst|dest|destination`
	idSuffix  = `([ _.-]?(node|vertex|stop|station|zone|city|airport))?([ _.-]?(id|name|code))?`
)

var (
	fromWord = regexp.MustCompile(`(?i)^((` + fromWords + `)` + idSuffix + `|start[ _]?(node|vertex|stop|station|id)([ _]?id)?|(node|vertex)[ _]?1|init[ _]node)$`)
	toWord   = regexp.MustCompile(`(?i)^((` + toWords + `)` + idSuffix + `|end[ _]?(node|vertex|stop|station|id)([ _]?id)?|(node|vertex)[ _]?2|term[ _]node)$`)
	// weightWord may be followed by a unit: "length (m)", "time_s".
	weightWord = regexp.MustCompile(`(?i)^([a-z]+[ _])*(weights?|wt?|cost|length|len|distance|dist|time|duration|value|km|miles|met(er|re)s|minutes|seconds|hours)([ _.(\[].*)?$`)
	// otherWord matches the columns that hold numbers but no weight.
	otherWord = regexp.MustCompile(`(?i)^(|key|index|unnamed: 0|(.*[ _])?(id|type)|timestamp|year|date)$`)
	// textWord matches the columns that only describe an arc.
	textWord = regexp.MustCompile(`(?i)^(|key|index|(.*[ _])?(id|name|label|type))$`)

	// vagueEnds name the ends in some edge lists, and vertices in some matrices.
	vagueEnds = [][2]string{{"u", "v"}, {"i", "j"}, {"row", "col"}, {"start", "end"}, {"tail", "head"}}
)

// findEnds returns the columns of the two ends, or −1, and whether their names
// are sure signs of an edge list.
func findEnds(names []string) (from, to int, sure bool) {
	from, to = slices.IndexFunc(names, fromWord.MatchString), slices.IndexFunc(names, toWord.MatchString)
	if from >= 0 && to >= 0 {
		return from, to, true
	}
	for _, ends := range vagueEnds {
		if from, to = findName(names, ends[0]), findName(names, ends[1]); from >= 0 && to == from+1 {
			return from, to, false
		}
	}
	// "Station1,Station2" are the ends, if a weight follows and no Station3.
	for k := range min(len(names)-1, widestEdgeList) {
		stem, isFirst := strings.CutSuffix(names[k], "1")
		if isFirst && len(stem) > 1 && names[k+1] == stem+"2" && !slices.Contains(names, stem+"3") && namesWeight(names[k+2:]) {
			return k, k + 1, false
		}
	}
	return -1, -1, false
}

// namesWeight reports whether a header has a column that can hardly be a vertex.
func namesWeight(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return len(name) > 1 && weightWord.MatchString(name) })
}

// findName prefers a name in the same case.
func findName(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(name, other) })
}

// askedColumns returns the parts of Options.Edges, if it names columns.
func (r *reading) askedColumns() []string {
	if r.Edges == "" || r.Edges == autoEdges || r.Edges == unweightedEdges {
		return nil
	}
	return SplitNames(r.Edges)
}

// chooseColumns settles which columns hold the ends and the weights, from the
// options, the header if there is one, and the first rows.
func (e *edgeDetector) chooseColumns() *Error {
	e.typeAt, e.directedAt = findName(e.header, "type"), findName(e.header, "directed")
	if e.dictionary {
		e.findKeys()
	}
	if err := e.chooseSecond(); err != nil {
		return err
	}
	if asked := e.askedColumns(); asked != nil {
		return e.takeColumns(asked)
	}
	if from, to, _ := findEnds(e.header); from >= 0 {
		e.from, e.to, e.endsAreKnown = from, to, true
	} else if e.width > 2 && len(e.header) > 0 && e.header[0] == "" { // the index of pandas
		e.from, e.to, e.endsAreKnown = 1, 2, true
	}
	isNumeric := e.columnsWith(numberLike.Match)
	candidates := filter(e.otherColumns(), func(k int) bool { return isNumeric[k] || weightWord.MatchString(nameAt(e.header, k)) })
	switch {
	case e.Edges == unweightedEdges:
	case e.dictionary:
		return e.chooseKey()
	case !e.endsAreKnown && e.width > 3 && !slices.Equal(candidates, []int{2}):
		return misfitf("there are %d columns, and no header says which are the ends and the weight", e.width)
	case e.header != nil:
		return e.chooseWeightColumn(candidates)
	case e.width > 2 && e.secondAt != 2:
		e.weightAt = 2
	}
	return nil
}

// otherColumns returns the columns that have no other use than as the weight.
func (e *edgeDetector) otherColumns() []int {
	used := []int{e.from, e.to, e.secondAt, e.directedAt}
	return slices.DeleteFunc(ints.UpTo[int](e.width), func(k int) bool { return slices.Contains(used, k) })
}

// columnsWith reports for each column whether one of its first cells passes a test.
func (e *edgeDetector) columnsWith(test func(text []byte) bool) []bool {
	passes := make([]bool, e.width)
	for _, l := range e.rows {
		cells, _ := e.cut(e.reading, nil, l)
		for k, c := range cells[:min(len(cells), e.width)] {
			passes[k] = passes[k] || test(c.text)
		}
	}
	return passes
}

// unreadColumns returns the value of Table.UnreadColumns, once the columns are chosen.
func (e *edgeDetector) unreadColumns() (unread []string) {
	if e.dictionary { // a second weight can then come only from a key
		return filter(e.keys, func(key string) bool {
			isWeight := e.key != nil && e.key.String() == keyPattern(key).String()
			return !isWeight && !otherWord.MatchString(key)
		})
	}
	// Naming a column searches the header, so without a limit the time would be quadratic.
	const mostListed = 100
	isNumeric := e.columnsWith(func(text []byte) bool { return e.isWeight(respell(text)) })
	for _, k := range e.otherColumns() {
		isUnread := k != e.weightAt && isNumeric[k] && !otherWord.MatchString(nameAt(e.header, k))
		if isUnread && len(unread) < mostListed {
			unread = append(unread, e.columnName(k))
		}
	}
	return unread
}

// columnName returns the name of column k if that would find it again, and
// otherwise its number, counted from 1.
func (e *edgeDetector) columnName(k int) string {
	if e.header != nil && e.header[k] != "" {
		if found, _ := e.findColumn(e.header[k]); found == k {
			return e.header[k]
		}
	}
	return strconv.Itoa(k + 1)
}

// chooseWeightColumn picks the weight by the header. If there is none, it adds a note on
// any column that is not plainly a description, since the user may have meant that one.
func (e *edgeDetector) chooseWeightColumn(candidates []int) (err *Error) {
	if e.weightAt, err = e.chooseWeight(e.header, candidates); e.weightAt >= 0 || err != nil {
		return err
	}
	for _, k := range e.otherColumns() {
		holdsNumbers := slices.Contains(candidates, k)
		isCode := holdsNumbers && strings.HasSuffix(strings.ToLower(e.header[k]), "type")
		if isCode || !textWord.MatchString(e.header[k]) {
			note := e.note(e.headerAt.number, "each arc is given the weight 1").advise("that is right", e.withWeight(-1))
			if holdsNumbers && !isCode {
				note.advise(quoted(e.header[k])+" is the weight", e.withWeight(k))
			}
		}
	}
	return nil
}

// chooseWeight picks one of the candidates by its name, or −1 if there is none. It prefers
// the name weight, then a name such as cost, and then any that is not an id, a date or a type.
func (e *edgeDetector) chooseWeight(names []string, candidates []int) (int, *Error) {
	where := func(fits func(name string) bool) []int {
		return filter(candidates, func(k int) bool { return fits(names[k]) })
	}
	chosen := where(func(name string) bool { return strings.EqualFold(name, "weight") })
	if len(chosen) == 0 {
		chosen = where(weightWord.MatchString)
	}
	unknown := where(func(name string) bool { return !otherWord.MatchString(name) })
	if len(chosen) == 0 {
		chosen = unknown
	}
	switch {
	case len(chosen) > 1:
		err := errorf("several columns may be the weight")
		for _, k := range chosen[:min(len(chosen), 3)] {
			adviser{err}.advise("it is "+quoted(names[k]), e.withWeight(k))
		}
		return -1, err.advise("none is", e.withWeight(-1))
	case len(chosen) == 0:
		return -1, nil
	}
	name := names[chosen[0]]
	if !weightWord.MatchString(name) {
		e.withoutWeights = e.withWeight(-1)
	}
	if !weightWord.MatchString(name) || len(unknown) > 1 && !strings.EqualFold(name, "weight") {
		e.note(e.headerAt.number, "the weights are taken from the column %s", quoted(name)).advise("that is right", e.withWeight(chosen[0]))
	}
	return chosen[0], nil
}

// withWeight returns the options that state the two ends and, unless it is −1, the
// column or dictionary key of the weight.
func (e *edgeDetector) withWeight(weight int) Options {
	columns := Quote(e.columnName(e.from)) + "," + Quote(e.columnName(e.to))
	switch {
	case weight >= 0 && e.dictionary:
		columns += "," + Quote(e.keys[weight])
	case weight >= 0:
		columns += "," + Quote(e.columnName(weight))
	}
	return Options{Edges: columns}
}

// findColumn returns the column with a name, or with a number counted from 1.
func (e *edgeDetector) findColumn(name string) (int, *Error) {
	n, err := strconv.Atoi(name)
	switch i := findName(e.header, name); {
	case err == nil && (n < 1 || n > e.width):
		return -1, errorf("there is no column %d: the edge list has %d, counted from 1", n, e.width)
	case err == nil:
		return n - 1, nil
	case e.header == nil:
		return -1, errorf("no header has a column %s; columns can be given by number, from 1", quoted(name))
	case i < 0:
		return -1, errorf("there is no column %s; the header has %s", quoted(name), listOf(e.header))
	default:
		return i, nil
	}
}

// takeColumns follows Options.Edges.
func (e *edgeDetector) takeColumns(asked []string) (err *Error) {
	if len(asked) != 2 && len(asked) != 3 {
		return errorf("give the columns of the two ends and of the weight, if any, such as 1,2,3; not %s", quoted(e.Edges))
	}
	if e.dictionary && len(asked) == 3 {
		if asked[2] == "3" {
			err = e.chooseKey()
		} else {
			e.key, err = e.findKey(asked[2])
		}
		asked = asked[:2]
	}
	columns := []int{-1, -1, -1}
	for k := 0; k < len(asked) && err == nil; k++ {
		if columns[k], err = e.findColumn(asked[k]); err == nil && slices.Contains(columns[:k], columns[k]) {
			err = errorf("the column %s is given twice", quoted(asked[k]))
		}
	}
	e.from, e.to, e.weightAt = columns[0], columns[1], columns[2]
	if slices.Contains(columns, e.directedAt) {
		e.directedAt = -1
	}
	return err
}

// chooseSecond follows Options.SecondWeight.
func (e *edgeDetector) chooseSecond() (err *Error) {
	switch {
	case e.second == nil:
	case e.dictionary:
		e.secondKey, err = e.findKey(e.SecondWeight)
	default:
		e.secondAt, err = e.findColumn(e.SecondWeight)
	}
	return err
}

// attribute matches a key of a Python dictionary that has a number for its value.
var attribute = regexp.MustCompile(`[{,] ?'([^']*)': (?:np\.\w+\()?[-+]?(?:[\d.]|inf|nan)`)

// findKeys lists the attributes that networkx has written with numbers for values.
func (e *edgeDetector) findKeys() {
	for _, l := range e.rows {
		for _, match := range attribute.FindAllSubmatch(l.text, maxQuoted) {
			if key := string(match[1]); !slices.Contains(e.keys, key) && (e.second == nil || key != e.SecondWeight) {
				e.keys = append(e.keys, key)
			}
		}
	}
}

// chooseKey finds the weight among those attributes.
func (e *edgeDetector) chooseKey() *Error {
	k, err := e.chooseWeight(e.keys, ints.UpTo[int](len(e.keys)))
	if e.key, e.unweighted = keyPattern("weight"), k < 0; k >= 0 {
		e.key = keyPattern(e.keys[k])
	}
	return err
}

func (e *edgeDetector) findKey(name string) (*regexp.Regexp, *Error) {
	key := keyPattern(name)
	if !slices.ContainsFunc(e.rows, func(l line) bool { return key.Match(l.text) }) {
		return nil, errorf("the first arcs have no attribute %s", quoted(name))
	}
	return key, nil
}

func keyPattern(key string) *regexp.Regexp {
	return regexp.MustCompile(`[{,] ?'` + regexp.QuoteMeta(strings.ToValidUTF8(key, "?")) + `': (?:np\.\w+\()?'?([^,})']*)`)
}
