package matfile

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strings"
)

// A TNTP file, the format of the Transportation Networks collection, begins with
// metadata such as "<NUMBER OF NODES> 416". Comments begin with ~. A network then
// has a line "FROM TO CAPACITY LENGTH FREE_FLOW_TIME … ;" for each link, usually
// under a comment that names the columns. A trip table has a line "Origin ZONE"
// for each zone, followed by items "ZONE : TRIPS;".

var (
	tntpMetadata = regexp.MustCompile(`^\s*<([A-Za-z ]+)>\s*(\S*)`)
	tntpStart    = regexp.MustCompile(`(?i)^\s*(<(NUMBER OF [A-Z]+|FIRST THRU NODE|TOTAL OD FLOW|END OF METADATA)>|\d+\s+\d+\s[^;]*;\s*$)`)
	tntpOrigin   = regexp.MustCompile(`(?i)^\s*origin\s+(\S+)\s*$`)
	tntpTrips    = regexp.MustCompile(`^\s*([^\s:;]+)\s*:\s*([^\s:;]+)\s*;?\s*`)
	freeFlowTime = regexp.MustCompile(`(?i)^(free.?flow.?time|fftt?|ftime)`)
	tntpColumns  = []string{"init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"}
)

func isTNTPComment(l line) bool { return bytes.HasPrefix(bytes.TrimSpace(l.text), []byte("~")) }

func isTNTPData(l line) bool {
	return l.isContent() && !isTNTPComment(l) && !tntpMetadata.Match(l.text)
}

// withoutSemicolon drops the semicolon that ends a line.
func withoutSemicolon(l line) line { return line{l.number, bytes.TrimRight(l.text, "; \t")} }

// tntpLayout is the layout of a network or a trip table.
type tntpLayout struct {
	edgeLayout
	metadata map[string]float64
	isTrips  bool
}

// tntp recognises metadata, or a link under a comment.
func (d *detector) tntp() (layout, *Error) {
	first := slices.IndexFunc(d.content, func(l line) bool { return !isTNTPComment(l) })
	if first < 0 || !tntpStart.Match(d.content[first].text) || first == 0 && isTNTPData(d.content[0]) {
		return nil, nil
	}
	data := slices.IndexFunc(d.content, isTNTPData)
	if data < 0 {
		return nil, errorf("the TNTP file has no links or trips")
	}
	t := &tntpLayout{metadata: map[string]float64{}, isTrips: tntpOrigin.Match(d.content[data].text)}
	e := d.newEdgeDetector()
	e.separator, e.width = blanks, len(split(nil, withoutSemicolon(d.content[data]).text, blanks))
	if e.width < 2 {
		return nil, d.content[data].place(errorf("expected a TNTP link or origin, found %s", quoted(d.content[data].text)))
	}
	header := tntpHeader(nil, e.width)
	for _, l := range d.content[:data] {
		if match := tntpMetadata.FindSubmatch(l.text); match == nil {
			header, e.headerAt = tntpHeader(withoutSemicolon(l).text, e.width), l
		} else if value, ok := parseDecimal(match[2]); ok {
			t.metadata[strings.ToUpper(string(match[1]))] = value.float()
		}
	}
	if !t.isTrips {
		if err := e.chooseTNTPColumns(header, withoutSemicolon(d.content[data])); err != nil {
			return nil, e.headerAt.place(err)
		}
		e.unread = e.unreadColumns()
	}
	t.edgeLayout = e.edgeLayout
	return t, nil
}

// tntpHeader returns the names in a comment if it has one for each column, and
// otherwise the standard names. Between tabs, a name may have spaces in it.
func tntpHeader(comment []byte, width int) []string {
	for _, separator := range []byte{'\t', blanks} {
		cells := split(nil, bytes.TrimLeft(comment, "~ \t"), separator)
		if len(cells) == width && !numberLike.Match(cells[0].text) {
			return namesOf(cells)
		}
	}
	return resized(tntpColumns, width)
}

func (e *edgeDetector) chooseTNTPColumns(header []string, firstLink line) *Error {
	e.header, e.rows = header, []line{firstLink}
	weight := slices.IndexFunc(header, freeFlowTime.MatchString)
	if e.Edges != "" && e.Edges != autoEdges || weight < 0 {
		e.endsAreKnown = true
		return e.chooseColumns()
	}
	e.weightAt = weight
	e.note(e.headerAt.number, "the weights are taken from the column %s", quoted(header[weight])).
		advise("that is right", e.withWeight(weight))
	return e.chooseSecond()
}

func (t *tntpLayout) read(r *reading) {
	r.marks.point.isDecimal = true // the format says so
	e := t.newReader(r)
	var origin cell
	for r.scanTo(isTNTPData) {
		switch {
		case !t.isTrips:
			e.addLine(withoutSemicolon(r.line))
		case tntpOrigin.Match(r.line.text):
			origin.text = bytes.Clone(tntpOrigin.FindSubmatch(r.line.text)[1])
		default:
			e.addTrips(origin)
		}
	}
	declared, firstThrough := t.metadata["NUMBER OF NODES"], t.metadata["FIRST THRU NODE"]
	if t.isTrips {
		declared, firstThrough = t.metadata["NUMBER OF ZONES"], 0
	}
	if e.finish(int64(min(declared, maxDimension+1))); r.err != nil {
		return
	}
	for v, name := range r.table.RowNames {
		if id, ok := integerName(name); !ok {
			r.failf("%s is not the number of a node", quoted(name))
		} else if firstThrough > 1 && float64(id) < firstThrough {
			r.table.NoThrough = append(r.table.NoThrough, v)
		}
	}
	t.checkTotals(r)
}

// addTrips adds the items "ZONE : TRIPS;" of the current line.
func (e *edgeReader) addTrips(origin cell) {
	text := e.line.text
	for offset := 0; offset < len(text) && e.err == nil; {
		at := tntpTrips.FindSubmatchIndex(text[offset:])
		if at == nil {
			e.failAt(cell{offset: offset}, errorf(`expected "zone : trips;", found %s`, quoted(text[offset:])))
			return
		}
		group := func(k int) cell { // of the match
			return cell{text: text[offset+at[2*k] : offset+at[2*k+1]], offset: offset + at[2*k]}
		}
		e.addArc(place{e.vertex(origin), e.vertex(group(1))}, e.weight(group(2)))
		offset += at[1]
	}
}

// checkTotals compares the file with its metadata, which shows if it was cut short.
func (t *tntpLayout) checkTotals(r *reading) {
	if links, ok := t.metadata["NUMBER OF LINKS"]; ok && !t.isTrips {
		const message = "the metadata promised %.0f links, and there are %d"
		if found := r.table.weights.count; float64(found) < links {
			r.failf(message, links, found)
		} else if float64(found) > links {
			r.note(0, message, links, found)
		}
	}
	if total, ok := t.metadata["TOTAL OD FLOW"]; ok && t.isTrips {
		const tolerance = 1e-3 // the items are rounded
		sum := 0.0
		for _, n := range r.table.entries() {
			sum += r.inFile(n).nearestFloat()
		}
		if math.Abs(sum-total) > tolerance*total {
			r.note(0, "the metadata promised %.10g trips, and there are %.10g", total, sum)
		}
	}
}
