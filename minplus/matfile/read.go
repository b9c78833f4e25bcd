package matfile

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/tropical/tropical/minplus"
)

const (
	bufferBytes = 1 << 16
	unknownSize = -1
)

// ReadFile reads the matrix in a file. If the name ends in .npy, .mtx or .mm,
// with or without .gz, the contents must be of that format.
func ReadFile(path string, opts Options) (*minplus.Matrix, error) {
	return readFile(path, opts, Read)
}

// Read reads one matrix, which must be all that r holds. An entry is infinity
// or a whole number in −32768…32766, and any other is an error. A literal 32767
// is out of range, except in an .npy array of int16, where it is [minplus.Inf]
// as it is in memory. No header makes the rows an edge list, unless
// opts.Edges is set. Use [ReadTable] for other weights, names and notes.
func Read(r io.Reader, opts Options) (*minplus.Matrix, error) {
	t, err := newReading(opts, true).read(r)
	if err != nil {
		return nil, err
	}
	data, err := denseData[int16](t, 0)
	if err != nil {
		return nil, err
	}
	return minplus.FromSlice(t.rows, t.cols, data)
}

// ReadTableFile is [ReadTable] for a file, whose name counts as in [ReadFile].
func ReadTableFile(path string, opts Options) (*Table, error) {
	t, err := readFile(path, opts, ReadTable)
	if err != nil {
		return nil, err
	}
	for _, note := range t.Notes {
		note.Path = path
	}
	return t, nil
}

// ReadTable reads one matrix or graph, which must be all that r holds.
//
// The vertices of an edge list, as rows and columns, stand in ascending order if
// all are integers, and otherwise in order of first appearance.
func ReadTable(r io.Reader, opts Options) (*Table, error) {
	reading := newReading(opts, false)
	t, err := reading.read(r)
	if err != nil {
		return nil, err
	}
	if reading.longInteger && t.weights.isFloat() {
		reading.note(0, "the weights do not fit 64-bit integers, and are rounded to about 16 digits")
	}
	reading.noteStandIns(t)
	t.Notes = reading.notes
	if t.Second != nil {
		t.Notes = append(t.Notes, reading.second.notes...)
	}
	return t, nil
}

func readFile[M any](path string, opts Options, read func(io.Reader, Options) (*M, error)) (*M, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if opts.Format == "" {
		// A name that tells nothing leaves it to the contents.
		opts.Format, _ = FormatOf(strings.TrimSuffix(path, ".gz"))
	}
	m, err := read(f, opts)
	if e := asError(err); e != nil {
		e.Path = path
	}
	return m, err
}

// reading is what the codecs of all formats share while they read one file.
// The way from bytes to a matrix, by source file, is:
//
//	read.go                           tell binary from text
//	npy*.go, npz.go                   the codecs for arrays; or else
//	lines.go, quotes.go, cells.go     cut text into lines and cells
//	detect*.go                        find the layout, which one codec then reads:
//	  text.go, match.go               a table
//	  edges.go, vertices.go           an edge list
//	  market.go, dimacs.go, tntp.go, phylip.go
//	doubts.go, diagnose.go            add notes and advice, and change no reading
//	value.go, decimal.go, number.go   make a number of each cell
//	weights.go, table.go              keep the numbers in a Table
//	matrix.go                         give them an element type
type reading struct {
	Options
	inf         sentinel
	int16Only   bool   // this is Read: reject any other weight where it stands
	isTrial     bool   // only the head is read, to test a piece of advice
	durations   bool   // a cell such as 00:08:30 is an entry, and not a name
	longInteger bool   // one was seen that float64 may not hold
	longest     uint64 // the greatest magnitude of an integer of up to 18 digits
	marks       markWatch
	knownSpan   *span          // of all the weights, if the codec has found it on the way
	second      *secondWeights // nil unless they are asked for
	notes       []*Error
	noted       map[string]bool // the formats of the notes
}

func newReading(opts Options, int16Only bool) *reading {
	opts.MaxEntries = cmp.Or(opts.MaxEntries, DefaultMaxEntries)
	r := &reading{Options: opts, inf: newSentinel(opts.Inf), int16Only: int16Only, noted: map[string]bool{}}
	if opts.SecondWeight != "" {
		r.second = &secondWeights{reading: newReading(Options{}, false)}
		r.second.durations = true
	}
	return r
}

// note records a doubt about a line, or with 0 about the whole file, and returns
// it so that advice can be added. Only the first of each kind is kept.
func (r *reading) note(line int, format string, args ...any) adviser {
	if r.noted[format] {
		return adviser{new(Error)}
	}
	r.noted[format] = true
	r.notes = append(r.notes, &Error{Line: line, Err: fmt.Errorf(format, args...)})
	return adviser{r.notes[len(r.notes)-1]}
}

// asError returns the *Error in err, or nil.
func asError(err error) *Error {
	e, _ := errors.AsType[*Error](err)
	return e
}

func (r *reading) read(source io.Reader) (*Table, error) {
	if err := r.checkLayout(); err != nil {
		return nil, err
	}
	t, err := r.readAnyFormat(source)
	if err != nil {
		r.adviseInf(asError(err))
		return nil, err
	}
	if r.Undirected && t.rows != t.cols {
		err := errorf("an undirected graph needs a square matrix, not %d×%d", t.rows, t.cols)
		if isText := t.order == byRows && t.DType == ""; isText && r.RowLabels == nil && t.cols > 1 && t.cols <= widestEdgeList {
			adviser{err}.advise("this is an edge list", Options{Edges: autoEdges})
		}
		return nil, err
	}
	t.mirrored = t.mirrored || r.Undirected
	t.maxEntries = r.MaxEntries
	if r.second != nil {
		if t.Second = r.second.table(t); t.Second == nil {
			return nil, errorf("a second weight needs an edge list, a TNTP network, or DIMACS arcs with a transit time")
		}
	}
	t.negated = r.Max
	return t, nil
}

// adviseInf adds the value of Options.Inf that would take e.MaybeInf for no arc.
// That option can name an empty cell and one other spelling, but no more.
func (r *reading) adviseInf(e *Error) {
	condition := "it means infinity"
	if r.Max {
		condition = "it means no arc"
	}
	switch {
	case e == nil || e.MaybeInf == "":
	case r.Inf == "":
		adviser{e}.advise(condition, Options{Inf: e.MaybeInf})
	case r.inf.empty && r.inf.text == "":
		adviser{e}.advise(condition+" too", Options{Inf: emptyCell + "," + e.MaybeInf})
	case e.MaybeInf == emptyCell:
		adviser{e}.advise(condition+" too", Options{Inf: emptyCell + "," + r.Inf})
	}
}

func (r *reading) readAnyFormat(source io.Reader) (*Table, error) {
	size := remaining(source)
	in := bufio.NewReaderSize(source, bufferBytes)
	start, err := peek(in)
	if strings.HasPrefix(start, "\x1f\x8b") {
		var unzipped io.Reader
		if unzipped, err = gzip.NewReader(in); err != nil {
			return nil, &Error{Err: err}
		}
		in, size = bufio.NewReaderSize(unzipped, bufferBytes), unknownSize
		if start, err = peek(in); err != nil {
			err = &Error{Err: err}
		}
	}
	isNPY, isZip := strings.HasPrefix(start, npyMagic), strings.HasPrefix(start, zipMagic)
	switch {
	case err != nil:
		return nil, err
	case start == "":
		return nil, errorf("the file is empty")
	case (isNPY || isZip) && r.Edges != "":
		return nil, errorf("an edge list must be text; save an array of edges with numpy.savetxt")
	case isZip:
		return r.readNPZ(in)
	case foreignBinary(start) != "":
		return nil, errorf("this is %s", foreignBinary(start))
	case isNPY, r.Format == NPY:
		return r.readNPY(in, size)
	}
	lines := newLineReader(in, start, r.SkipLines)
	t, err := r.readLines(lines)
	if lines.err != nil { // it cut the file short, and so is the true cause
		return nil, lines.err
	}
	if lines.joinedAt > 0 {
		r.note(lines.joinedAt, "a cell in quotes runs over several lines, which are read as one")
	}
	return t, err
}

func (r *reading) readLines(lines *lineReader) (t *Table, err error) {
	d := newDetector(r, lines)
	found, err := d.detect()
	if err == nil {
		t, err = found.read(r, lines)
	}
	if e := asError(err); e != nil {
		return nil, d.diagnose(e)
	}
	return t, err
}

// settleMarks ends the reading of numbers from text.
func (r *reading) settleMarks(separator byte) error {
	if r.second != nil { // both columns show which mark is decimal
		r.marks.include(&r.second.marks)
	}
	note, err := r.marks.verdict(separator)
	if err != nil {
		return err
	}
	if note != nil {
		r.notes = append(r.notes, note)
	}
	return nil
}

// peek returns enough of the input to tell its format and encoding.
func peek(in *bufio.Reader) (string, error) {
	start, err := in.Peek(16)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(start), err
}

// remaining returns the number of bytes that r holds, if it can tell.
func remaining(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case *os.File:
		info, err := r.Stat()
		if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
			break
		}
		if offset, err := r.Seek(0, io.SeekCurrent); err == nil {
			return info.Size() - offset
		}
	}
	return unknownSize
}
