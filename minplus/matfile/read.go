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
)

// ReadFile reads the matrix in a file. If the name ends in .npy, .mtx or .mm,
// with or without .gz, the contents must be of that format.
func ReadFile(path string, opts Options) (*minplus.Matrix, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if opts.Format == "" {
		// A name that tells nothing leaves it to the contents.
		opts.Format, _ = FormatOf(strings.TrimSuffix(path, ".gz"))
	}
	m, err := Read(f, opts)
	if e, ok := errors.AsType[*Error](err); ok {
		e.Path = path
	}
	return m, err
}

// Read reads one matrix, which must be all that r holds.
func Read(r io.Reader, opts Options) (*minplus.Matrix, error) {
	if opts.MaxEntries == 0 {
		opts.MaxEntries = DefaultMaxEntries
	}
	size := remaining(r)
	in := bufio.NewReaderSize(r, bufferBytes)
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
	switch {
	case err != nil:
		return nil, err
	case start == "":
		return nil, errorf("the file is empty")
	case strings.HasPrefix(start, npyMagic):
		return readNPY(in, size, opts)
	case foreignFormat(start) != "":
		return nil, errorf("this is %s", foreignFormat(start))
	case opts.Format == NPY:
		return nil, errorf("not an .npy file: it does not begin with %q", npyMagic)
	}
	return readLines(newLineReader(in, start), opts)
}

func readLines(lines *lineReader, opts Options) (*minplus.Matrix, error) {
	for lines.scan() {
		if isBanner(lines.text) {
			return readMatrixMarket(lines, opts)
		}
		if !isComment(lines.text) {
			if opts.Format == MatrixMarket {
				return nil, lines.place(errorf(`a Matrix Market file begins with a line such as "%s"`, writtenBanner))
			}
			lines.unread()
			break
		}
	}
	return readText(lines, opts)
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

// foreignFormat describes the files that are most often brought by mistake.
func foreignFormat(start string) string {
	for magic, description := range map[string]string{
		"PK\x03\x04":       "a zip archive (.npz, .xlsx, .ods); save one matrix as .npy or CSV",
		"\xd0\xcf\x11\xe0": "an Excel .xls workbook; save the sheet as CSV",
		"MATLAB 5.0 MAT":   "a MATLAB .mat file; save the matrix with writematrix",
		"MATLAB 7.3 MAT":   "a MATLAB .mat file; save the matrix with writematrix",
		"\x89HDF":          "an HDF5 file; save one matrix as .npy or CSV",
		"\xfd7zXZ":         "compressed with xz; decompress it first",
		"\x28\xb5\x2f\xfd": "compressed with zstd; decompress it first",
		"BZh9":             "compressed with bzip2; decompress it first",
	} {
		if strings.HasPrefix(start, magic) {
			return description
		}
	}
	return ""
}
