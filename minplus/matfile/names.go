package matfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// nameAt returns a name or, if there are none, the index.
func nameAt(names []string, i int) string {
	if names == nil {
		return strconv.Itoa(i)
	}
	return names[i]
}

// resized returns the names cut to length n, or padded with empty ones.
func resized(names []string, n int) []string { return slices.Concat(names, make([]string, n))[:n] }

// indexOf maps each name to the first place at which it stands.
func indexOf(names []string) map[string]int {
	index := make(map[string]int, len(names))
	for i, name := range slices.Backward(names) {
		index[name] = i
	}
	return index
}

func areDistinct(names []string) bool { return len(indexOf(names)) == len(names) }

// integerName returns the value of a name such as 7, 007 or 7.0. A name such as
// 2E5 is a code, and not a number.
func integerName(name string) (int64, bool) {
	if name == "" || name[0] > '9' { // so most words avoid the cost of an error
		return 0, false
	}
	if n, err := strconv.ParseInt(name, 10, 64); err == nil || !strings.Contains(name, ".") {
		return n, err == nil
	}
	return parseInteger([]byte(name))
}

func areIntegers(names []string) bool {
	return every(names, func(name string) bool { _, ok := integerName(name); return ok })
}

func compareIntegers(a, b string) int {
	x, _ := integerName(a)
	y, _ := integerName(b)
	return cmp.Compare(x, y)
}

// countsFrom reports whether the names are first, first + 1, ….
func countsFrom(names []string, first int64) bool {
	for i, name := range names {
		if n, ok := integerName(name); !ok || n != first+int64(i) {
			return false
		}
	}
	return true
}

// isNumbering reports whether the names are 0, 1, 2, … or 1, 2, 3, ….
func isNumbering(names []string) bool { return countsFrom(names, 0) || countsFrom(names, 1) }

// looseName is what is left of a name after a program has respelled it. R, for
// one, turns the columns "New York" and 10 into New.York and X10.
func looseName(name string) string {
	name = norm.NFKC.String(name)
	if n, ok := integerName(strings.TrimPrefix(name, "X")); ok {
		return strconv.FormatInt(n, 10)
	}
	if _, isNumber := parseDecimal([]byte(name)); isNumber {
		return name
	}
	return cmp.Or(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name), name)
}

// pair returns, for each name of b, the place in a of the same name, or −1. Names
// that have no exact match are compared loosely, where that singles one out.
func pair(a, b []string) (placeInA []int, shared int) {
	placeInA = make([]int, len(b))
	exact, taken := indexOf(a), make([]bool, len(a))
	for j, name := range b {
		i, ok := exact[name]
		if !ok || taken[i] || name == "" {
			placeInA[j] = -1
			continue
		}
		placeInA[j], taken[i] = i, true
		shared++
	}
	if shared == min(len(a), len(b)) {
		return placeInA, shared
	}
	inA, inB := map[string][]int{}, map[string][]int{}
	for i, name := range a {
		if !taken[i] && name != "" {
			inA[looseName(name)] = append(inA[looseName(name)], i)
		}
	}
	for j, name := range b {
		if placeInA[j] < 0 {
			inB[looseName(name)] = append(inB[looseName(name)], j)
		}
	}
	for name, js := range inB {
		if is := inA[name]; len(is) == 1 && len(js) == 1 {
			placeInA[js[0]] = is[0]
			shared++
		}
	}
	return placeInA, shared
}

// comparison is the evidence that two lists name the rows and the columns of one
// table. Entries that only look like names seldom match so well.
type comparison struct {
	shared        int  // names in both
	distinct      bool // neither list repeats a name
	same          bool // they are the same two or more names, in any order
	sortedOverlap bool // both are ascending integers, with some in common
}

func compareNames(rows, cols []string) (c comparison) {
	_, c.shared = pair(rows, cols)
	c.distinct = areDistinct(rows) && areDistinct(cols)
	c.same = c.distinct && c.shared == len(rows) && c.shared == len(cols) && c.shared > 1
	c.sortedOverlap = c.distinct && c.shared > 0 && ascends(rows) && ascends(cols)
	return c
}

func ascends(names []string) bool {
	return areIntegers(names) && slices.IsSortedFunc(names, compareIntegers)
}

// listOf quotes the first few names, for a message.
func listOf(names []string) string {
	const shown = 3
	var items []string
	for _, name := range names[:min(len(names), shown)] {
		items = append(items, quoted(name))
	}
	if len(names) > shown {
		items = append(items, "and "+strconv.Itoa(len(names)-shown)+" more")
	}
	return cmp.Or(strings.Join(items, ", "), "none")
}
