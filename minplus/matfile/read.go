package matfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/tropical/tropical/minplus"
)

const (
	bufferBytes = 1 << 16
	unknownSize = -1
	gzipMagic   = "\x1f\x8b"
)

// ReadFile reads the matrix in a file. If the name ends in .npy, .mtx or .mm,
// with or without .gz, the contents must be of that format.
func ReadFile(path string, opts Options) (*minplus.Matrix, error) {
	return readFile(path, opts, Read)
}

// Read reads one matrix, which must be all that r holds. An entry is infinity
// or a whole number in −32768…32766, and any other is an error. A literal 32767
// is out of range, except in an .npy array of int16, where it is [minplus.Inf]
// as it is in memory. Read never detects an edge list from its header: set
// opts.Edges. Use [ReadTable] for other weights, names and notes.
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

// ReadTableFile is [ReadTable] for a file. As with [ReadFile], a name that ends in
// .npy, .mtx or .mm requires that format.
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
		// If the extension is unknown, the contents decide.
		opts.Format, _ = FormatOf(strings.TrimSuffix(path, ".gz"))
	}
	m, err := read(f, opts)
	if e, ok := errors.AsType[*Error](err); ok {
		e.Path = path
	}
	return m, err
}

// read reads the whole source, and applies the options that concern every format.
func (r *reading) read(source io.Reader) (*Table, error) {
	if err := r.checkLayout(); err != nil {
		return nil, err
	}
	size := remaining(source)
	in := bufio.NewReaderSize(source, bufferBytes)
	start, err := peek(in)
	if err != nil && !strings.HasPrefix(start, gzipMagic) { // the source has failed, not its contents
		return nil, err
	}
	if r.readAnyFormat(in, start, size); r.err != nil {
		r.adviseInf(r.err)
		return nil, r.err
	}
	t := r.table
	t.finish()
	if r.Undirected && t.rows != t.cols {
		err := errorf("an undirected graph needs a square matrix, not %d×%d", t.rows, t.cols)
		isTextTable := t.order == byRows && t.DType == ""
		if isTextTable && r.RowLabels == nil && t.cols > 1 && t.cols <= widestEdgeList {
			return nil, err.advise("this is an edge list", Options{Edges: autoEdges})
		}
		return nil, err
	}
	t.mirrored = t.mirrored || r.Undirected
	t.maxEntries = r.MaxEntries
	if r.second != nil {
		seconds := r.second.table.weights
		if t.order != listed || seconds.count != t.weights.count {
			return nil, errorf("a second weight needs an edge list, a TNTP network, or DIMACS arcs with a transit time")
		}
		t.Second = new(*t)
		t.Second.weights = seconds
		t.Second.finish()
	}
	t.negated = r.Max
	return t, nil
}

// readAnyFormat decompresses the input if need be, and tells arrays from text by
// start, its first bytes.
func (r *reading) readAnyFormat(in *bufio.Reader, start string, size int64) {
	var err error
	if strings.HasPrefix(start, gzipMagic) {
		var unzipped io.Reader
		if unzipped, err = gzip.NewReader(in); err == nil {
			in, size = bufio.NewReaderSize(unzipped, bufferBytes), unknownSize
			start, err = peek(in)
		}
	}
	isNPY, isZip := strings.HasPrefix(start, npyMagic), strings.HasPrefix(start, zipMagic)
	switch {
	case err != nil:
		r.check(&Error{Err: err})
	case start == "":
		r.failf("the file is empty")
	case (isNPY || isZip) && r.Edges != "":
		r.failf("an edge list must be text; save an array of edges with numpy.savetxt")
	case isZip:
		r.readNPZ(in)
	case foreignBinary(start) != "":
		r.failf("this is %s", foreignBinary(start))
	case isNPY, r.Format == NPY:
		r.readNPY(in, size)
	default:
		r.readText(newLineReader(in, start, r.SkipLines))
	}
}

// readText detects the layout, and has its codec read the lines.
func (r *reading) readText(lines *lineReader) {
	d := newDetector(r, lines)
	var found layout
	if found, r.err = d.detect(); r.err == nil {
		found.read(r)
	}
	switch {
	case lines.err != nil: // it cut the file short, and so is the true cause of any error
		r.err = lines.err
	case r.err != nil:
		r.err = d.diagnose(r.err)
	case lines.joinedAt > 0:
		r.note(lines.joinedAt, "a cell in quotes runs over several lines, which are read as one")
	}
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
