// Package matfile reads and writes matrices as NumPy .npy, Matrix Market, and
// text or CSV.
//
// Reading is exact. An entry is a whole number in −32768…32766 or infinity;
// a fraction, a NaN or a number out of range is an [*Error] that says where it
// stands. A literal 32767 is out of range, except in an .npy array of int16,
// where it is [minplus.Inf] as it is in memory.
//
// The format of what is read is told from its contents, which may be compressed
// with gzip. Text may be UTF-8, UTF-16 or UTF-32, with any line ends; separated
// by blanks, tabs, commas, semicolons or bars; and have comments, a title, a
// header row and row labels, all of which are skipped. The project's
// docs/files.md gives the rules in full.
package matfile

import (
	"fmt"
	"path/filepath"
	"strings"
)

// Format is a kind of file.
type Format string

// The formats. For reading, Text, CSV and TSV are the same.
const (
	Text         Format = "txt" // rows of entries separated by spaces
	CSV          Format = "csv" // by commas
	TSV          Format = "tsv" // by tabs
	MatrixMarket Format = "mtx" // written as a list of the finite entries
	NPY          Format = "npy" // written as float32, which holds every entry and Inf
)

// DefaultMaxEntries limits what is read to 262,144 × 262,144 entries, which take
// 137 GB. The memory available is a limit too.
const DefaultMaxEntries = 1 << 36

const (
	maxDimension = 1<<31 - 1
	maxLineBytes = 64 << 20
)

// Options adjusts reading and writing. The zero value is ready to use.
type Options struct {
	// Format is the format to write; if empty, that of the file's extension,
	// or Text. In reading, NPY and MatrixMarket reject any other contents.
	Format Format

	// Inf is what stands for infinity in the file, beside inf, Infinity and ∞.
	// In reading it is a number ("9999", "1e30", "-1"), a word ("NA", "nan",
	// "-"), or "empty" for an empty cell.
	//
	// In writing it must be an integer that no finite entry equals. An .npy
	// file is then int16, or int64 if the integer needs it. Matrix Market has
	// no use for it.
	Inf string

	// MaxEntries is the most rows × columns to read; 0 means
	// [DefaultMaxEntries]. Set it for input that you do not trust: a few bytes
	// of Matrix Market can describe a matrix that fills the memory.
	MaxEntries int64
}

// FormatOf returns the format that [WriteFile] chooses for path: .npy; .mtx or
// .mm; .csv; .tsv; and Text for .txt, .dat or no extension. Case is ignored.
func FormatOf(path string) (Format, error) {
	switch ext := strings.ToLower(filepath.Ext(path)); ext {
	case "", ".txt", ".dat":
		return Text, nil
	case ".mm":
		return MatrixMarket, nil
	case ".csv", ".tsv", ".mtx", ".npy":
		return Format(ext[1:]), nil
	default:
		return "", fmt.Errorf("%s: no format has the extension %s; use .npy, .mtx, .csv, .tsv or .txt", path, ext)
	}
}

// Error says what is wrong with the contents of a file, and where.
type Error struct {
	// Path is empty unless the file was read by [ReadFile].
	Path string
	// Line and Column count from 1, and Column in characters. They are 0 where
	// they do not apply; for an .npy file the message names the entry.
	Line, Column int
	// MaybeInf, if not empty, is a rejected entry that might stand for
	// infinity, as [Options.Inf] would take it.
	MaybeInf string
	// Err is the cause. It matches [minplus.ErrOverflow] for a number out of
	// range, and [minplus.ErrMemory] for a matrix that is too large.
	Err error
}

// Error gives the place and the cause.
func (e *Error) Error() string {
	var place string
	if e.Path != "" {
		place = e.Path + ": "
	}
	switch {
	case e.Column > 0:
		place += fmt.Sprintf("line %d, column %d: ", e.Line, e.Column)
	case e.Line > 0:
		place += fmt.Sprintf("line %d: ", e.Line)
	}
	return place + e.Err.Error()
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

func errorf(format string, args ...any) *Error {
	return &Error{Err: fmt.Errorf(format, args...)}
}

// matching has a message of its own, and matches kind under errors.Is.
type matching struct {
	error
	kind error
}

func (m matching) Unwrap() error { return m.kind }
