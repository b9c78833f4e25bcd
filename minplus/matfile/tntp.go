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
func (d *detector) tntp() (layout, error) {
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
	return slices.Concat(tntpColumns, make([]string, width))[:width]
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

func (t *tntpLayout) read(r *reading, lines *lineReader) (*Table, error) {
	e := t.newReader(r)
	r.marks.decimal[0] = true // the format says what a point is
	var origin cell
	for lines.scan() {
		var err error
		switch l := lines.line; {
		case !isTNTPData(l):
		case !t.isTrips:
			err = e.addLine(withoutSemicolon(l))
		case tntpOrigin.Match(l.text):
			origin.text = bytes.Clone(tntpOrigin.FindSubmatch(l.text)[1])
		default:
			err = e.addTrips(l, origin)
		}
		if err != nil {
			return nil, err
		}
	}
	declared := t.metadata["NUMBER OF NODES"]
	if t.isTrips {
		declared = t.metadata["NUMBER OF ZONES"]
	}
	table, err := e.finish(int64(min(declared, maxDimension+1)))
	if err != nil {
		return nil, err
	}
	for v, name := range table.RowNames {
		id, ok := integerName(name)
		if !ok {
			return nil, errorf("%s is not the number of a node", quoted(name))
		}
		if first := t.metadata["FIRST THRU NODE"]; !t.isTrips && first > 1 && float64(id) < first {
			table.NoThrough = append(table.NoThrough, v)
		}
	}
	return table, t.checkTotals(r, table)
}

// addTrips adds the items "ZONE : TRIPS;" of a line.
func (e *edgeReader) addTrips(l line, origin cell) error {
	for offset := 0; offset < len(l.text); {
		at := tntpTrips.FindSubmatchIndex(l.text[offset:])
		if at == nil {
			return l.placeAt(cell{offset: offset}, errorf(`expected "zone : trips;", found %s`, quoted(l.text[offset:])))
		}
		part := func(k int) cell {
			return cell{text: l.text[offset+at[2*k] : offset+at[2*k+1]], offset: offset + at[2*k]}
		}
		ends, err := e.ends(l, origin, part(1))
		if err != nil {
			return err
		}
		trips, err := e.weight(l, part(2))
		if err != nil {
			return err
		}
		if err := e.arcs.add(ends, trips); err != nil {
			return l.place(err)
		}
		offset += at[1]
	}
	return nil
}

// checkTotals compares the file with its metadata, which shows if it was cut short.
func (t *tntpLayout) checkTotals(r *reading, table *Table) error {
	if links, ok := t.metadata["NUMBER OF LINKS"]; ok && !t.isTrips && links != float64(len(table.places)) {
		const message = "the metadata promised %.0f links, and there are %d"
		if links > float64(len(table.places)) {
			return errorf(message, links, len(table.places))
		}
		r.note(0, message, links, len(table.places))
	}
	if total, ok := t.metadata["TOTAL OD FLOW"]; ok && t.isTrips {
		const tolerance = 1e-3 // the items are rounded
		sum := 0.0
		for k := range table.weights.count {
			if n := table.weights.at(k); !n.isInf() {
				sum += r.inFile(n).nearestFloat()
			}
		}
		if math.Abs(sum-total) > tolerance*total {
			r.note(0, "the metadata promised %.10g trips, and there are %.10g", total, sum)
		}
	}
	return nil
}
